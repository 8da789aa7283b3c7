"""Which module a name means at some place in a file, and how sure that is.

A file is a script: what is in scope depends on what ran before. Its timeline lists the events that matter to that,
with those of loaded files in their place.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from enum import Enum, IntEnum, auto
from itertools import takewhile
from pathlib import Path, PurePath
from typing import NamedTuple

from abacist.languages.pact.library.standard_contracts import standard_path
from abacist.languages.pact.syntax.definitions import SCRIPT, UNREADABLE, Declaration
from abacist.languages.pact.syntax.lexer import DEFINITION_KEYWORDS, WORD, parts_of, string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.languages.pact.syntax.scanner import Enclosure
from abacist.semantics.files import File, Unit
from abacist.semantics.language import Key
from abacist.semantics.queries import query
from abacist.semantics.spelling import similar_names
from abacist.semantics.symbols import Choose
from abacist.syntax.cutting import Piece
from abacist.syntax.tree import Node, Parse

# The namespaces of keys. A module's members, and its other forms, have one for each module name.
MODULES, MEMBERS, DIRECTIVES, EVENTS, LOADS = "modules", "members", "directives", "events", "loads"
EVERY_FILE = "every file"  # A name that all files provide. It has a space, so it cannot be a module's name.

_MAX_EVENTS = 50_000  # If each file loads the next one twice, the timeline grows exponentially.
_MAX_PROVIDERS = 3  # How many files are opened in search of a module with the right namespace.
_PROVIDED = re.compile(rf'\(\s*(?:(?:module|interface)\s+({WORD})|load\s+"([^"\r\n]*)")')


class Doubt(IntEnum):
    """Why a finding may not hold, from the least doubt to the greatest. Of several, the greatest counts."""

    NONE = auto()  # A mismatch is an error.
    # With any of the next six, it is a warning.
    IF_ANY = auto()  # It holds for the items of a list or table, which may have none.
    IF_TAKEN = auto()  # It holds for one branch of a choice.
    ANNOTATED = auto()  # It rests on an annotation that the dialect does not enforce.
    UPGRADED = auto()  # It holds for the rows that this version of a module writes.
    DECLARED = auto()  # It rests on a declared result type.
    LIKELY = auto()  # It rests on a module that was found by its name.
    GUESSED = auto()  # It is not reported.


class EventKind(Enum):
    MODULE = auto()
    USE = auto()
    DEFINITION = auto()
    NAMESPACE = auto()
    LOAD = auto()
    UNKNOWN = auto()  # A `load` that cannot be followed, which may have defined anything.
    COMMIT = auto()
    ROLLBACK = auto()


_EVENT_NATIVES = {
    "load": EventKind.LOAD,
    "namespace": EventKind.NAMESPACE,
    "commit-tx": EventKind.COMMIT,
    "rollback-tx": EventKind.ROLLBACK,
}


class Event(NamedTuple):
    kind: EventKind
    unit: Unit
    name: str | None = ""  # Of the module, definition, namespace or file. None if it is computed.


class Version(NamedTuple):
    """One definition of a module."""

    place: int  # The index of its event in the timeline.
    header: Unit
    namespace: str | None  # Empty if the file sets none, and None if it is computed.
    undone: int | None = None  # The place of the `rollback-tx` that takes it back.


class Timeline(NamedTuple):
    events: tuple[Event, ...]
    units: tuple[Unit, ...]  # The units of this file that have events.
    places: tuple[int, ...]  # The index of each unit's first event, and then the number of events.
    namespaces: tuple[str | None, ...]  # The current one at each place.
    versions: dict[str, list[Version]]
    definitions: dict[str, list[int]]  # The places of the top-level ones, which a script may have thousands of.
    others: tuple[int, ...]  # The places of all other events.

    def place_of(self, unit: Unit) -> int:
        return self.places[bisect_left(self.units, True, key=lambda other: not other.precedes(unit))]


class Module(NamedTuple):
    header: Unit
    doubt: Doubt = Doubt.NONE

    @property
    def name(self) -> str:
        return enclosure_of(self.header).name

    @property
    def is_interface(self) -> bool:
        return enclosure_of(self.header).keyword == "interface"

    def members(self, name: str) -> list[Unit]:
        return self._own(self.header.file.find((MEMBERS, self.name), name))

    def directives(self, keyword: str) -> list[Unit]:
        return self._own(self.header.file.find((DIRECTIVES, self.name), keyword))

    def similar_members(self, name: str) -> Iterable[str]:
        names = similar_names(self.header.file, (MEMBERS, self.name), name)
        return names if self._is_only_version else filter(self.members, names)

    def all_members(self, choose: Choose = sorted) -> Iterator[tuple[str, Unit]]:
        for name in choose(self.header.file.names((MEMBERS, self.name))):
            if units := self.members(name):
                yield name, units[0]

    @property
    def _is_only_version(self) -> bool:
        return len(self.header.file.find(MODULES, self.name)) == 1

    def _own(self, units: tuple[Unit, ...]) -> list[Unit]:
        if not units or self._is_only_version:
            return list(units)
        following = units[bisect_left(units, True, key=self.header.precedes) :]
        return list(takewhile(lambda unit: header_of(unit) is self.header, following))


def declared_keys(piece: Piece, parse: Parse) -> Iterator[Key]:
    tree, enclosure = parse.tree, piece.context
    if not isinstance(enclosure, Enclosure):
        if isinstance(tree, Declaration):
            if any(_events_in(tree, piece.text)):
                yield EVENTS, ""
            yield from ((LOADS, loader_name(path)) for path in _loads_in(tree, piece.text))
    elif piece.kind.endswith("header"):
        yield from ((MODULES, enclosure.name), (EVENTS, ""))
    elif not isinstance(tree, Declaration):
        yield (DIRECTIVES, enclosure.name), UNREADABLE
    elif tree.kind in ("use", "implements", "bless"):
        yield (DIRECTIVES, enclosure.name), tree.kind
    elif tree.kind in (*DEFINITION_KEYWORDS, UNREADABLE):
        if tree.name:
            yield (MEMBERS, enclosure.name), tree.name.text
        else:
            yield (DIRECTIVES, enclosure.name), UNREADABLE


def provided_names(text: str) -> list[str]:
    return [EVERY_FILE, *(found[1] or loader_name(found[2]) for found in _PROVIDED.finditer(text))]


def loader_name(path: str) -> str:
    """The name under which the files that load `path` are found. It has a space, so it cannot be a module's name."""
    return f"load {PurePath(path).name}"


def is_contract(file: File) -> bool:
    """Whether it is a `.pact` file, which has none of the REPL's forms."""
    return file.path is not None and is_contract_path(file.path)


def is_contract_path(path: PurePath) -> bool:
    return path.suffix.lower() == ".pact"


def enclosure_of(unit: Unit) -> Enclosure:
    context = unit.context
    return context if isinstance(context, Enclosure) else Enclosure("", "")


def header_of(unit: Unit) -> Unit | None:
    """The header of the module that a unit is in, or is."""
    if not isinstance(unit.context, Enclosure):
        return None
    headers = unit.file.find(MODULES, unit.context.name)
    count = bisect_left(headers, True, key=unit.precedes)
    return headers[count - 1] if count else None


def dotted(token: Node) -> str:
    """A name without the spaces that may stand around its dots."""
    return ".".join(part.text for part in parts_of(token))


def without_namespace(name: str) -> str:
    return name.rpartition(".")[2]


def load_file(file: File, path: str) -> File | None:
    return file.load(Path(path)) if path and "\0" not in path else None


@query(on_cycle=None)
def _timeline(file: File) -> Timeline | None:
    return _make_timeline(file, follows_loads=True)


@query()
def timeline_of(file: File) -> Timeline:
    return _timeline(file) or _make_timeline(file, follows_loads=False)


def loads_itself(file: File, loaded: File) -> bool:
    return _timeline(file) is None and _timeline(loaded) is None


@query()
def find_module(anchor: Unit, written: str) -> Module | None:
    """What a module's name means in a top-level form, or in the module whose header is `anchor`."""
    namespace, _, name = written.rpartition(".")
    file = anchor.file
    timeline = timeline_of(file)
    place = timeline.place_of(anchor)
    current = timeline.namespaces[place]
    is_own = name == enclosure_of(anchor).name
    # A contract that sets no namespace may be deployed in any, and its bare name may then mean a module outside it.
    if is_own and namespace == current and (namespace or not is_contract(file)):
        return Module(anchor)
    earlier = [
        version
        for version in reversed(timeline.versions.get(name, ()))
        if version.place < place and (version.undone is None or version.undone >= place)
    ]
    for wanted in (namespace,) if namespace else ("", current):
        if is_own and (wanted == current or not current):
            return Module(anchor, Doubt.LIKELY if not namespace or current == namespace else Doubt.GUESSED)
        if found := next((version for version in earlier if version.namespace == wanted), None):
            return Module(found.header)
    if found := next((version for version in earlier if not version.namespace), None):
        return Module(found.header, Doubt.LIKELY)
    return _provided(file, namespace, name) or standard_module(file, written, current)


def standard_module(file: File, written: str, namespace: str | None) -> Module | None:
    """The built-in contract of this name. The deployed one may differ, so only another built-in one is sure of it."""
    path = standard_path(written, namespace)
    declarations = file.load(path) if path else None
    headers = declarations.find(MODULES, without_namespace(written)) if declarations else ()
    return Module(headers[0], Doubt.NONE if file.is_built_in else Doubt.LIKELY) if headers else None


def _provided(file: File, namespace: str, name: str) -> Module | None:
    """The module of this name elsewhere in the project. Where several files have one, the nearest is a guess."""
    here = file.path
    paths = [path for path in file.providers(name) if path != here]
    if here is None or not paths:
        return None
    paths.sort(key=lambda path: (path.suffix != ".pact", -len(set(path.parents) & set(here.parents))))
    for path in paths[:_MAX_PROVIDERS]:
        other = file.load(path)
        for header in reversed(other.find(MODULES, name) if other else ()):
            declared = _own_namespace(header)
            if not (declared and namespace and declared != namespace):
                return Module(header, Doubt.LIKELY if len(paths) == 1 else Doubt.GUESSED)
    return None


@query()
def _own_namespace(header: Unit) -> str | None:
    timeline = timeline_of(header.file)
    return timeline.namespaces[timeline.place_of(header)]


def _make_timeline(file: File, follows_loads: bool) -> Timeline:
    units = file.find(EVENTS, "")
    events: list[Event] = []
    places = []
    for unit in units:
        places.append(len(events))
        for event in _events_of(unit):
            if event.kind is not EventKind.LOAD:
                events.append(event)
                continue
            loaded = load_file(file, event.name or "") if follows_loads else None
            inner = _timeline(loaded) if loaded else None
            is_followed = inner is not None and len(events) + len(inner.events) <= _MAX_EVENTS
            events += inner.events if inner and is_followed else [Event(EventKind.UNKNOWN, unit)]
    return _index_events(events, units, places)


def _index_events(events: list[Event], units: tuple[Unit, ...], places: list[int]) -> Timeline:
    namespaces: list[str | None] = [""]
    versions: dict[str, list[Version]] = {}
    definitions: dict[str, list[int]] = {}
    pending: list[tuple[list[Version], int]] = []
    for place, (kind, unit, name) in enumerate(events):
        namespace = name if kind is EventKind.NAMESPACE else namespaces[-1]
        if kind is EventKind.MODULE:
            known = versions.setdefault(name or "", [])
            pending.append((known, len(known)))
            known.append(Version(place, unit, namespace))
        elif kind is EventKind.DEFINITION:
            definitions.setdefault(name or "", []).append(place)
        elif kind in (EventKind.COMMIT, EventKind.ROLLBACK):
            if kind is EventKind.ROLLBACK:
                for known, index in pending:
                    known[index] = known[index]._replace(undone=place)
            namespace, pending = "", []
        namespaces.append(namespace)
    others = tuple(place for place, event in enumerate(events) if event.kind is not EventKind.DEFINITION)
    return Timeline(tuple(events), units, (*places, len(events)), tuple(namespaces), versions, definitions, others)


@query()
def _events_of(unit: Unit) -> tuple[Event, ...]:
    if isinstance(unit.context, Enclosure):
        return (Event(EventKind.MODULE, unit, unit.context.name),)
    tree = unit.tree
    found = _events_in(tree, unit.text) if isinstance(tree, Declaration) else ()
    return tuple(Event(kind, unit, name) for kind, name in found)


@query()
def written_loads(unit: Unit) -> tuple[str, ...]:
    """The paths of the `load` forms in a unit, whether or not they are sure to run."""
    return _loads_in(unit.tree, unit.text)


def _loads_in(tree: Node, text: str) -> tuple[str, ...]:
    calls = (node for node in tree.walk() if _head(node) == "load") if "load" in text else ()
    return tuple(filter(None, map(_first_string, calls)))


def _events_in(tree: Declaration, text: str) -> Iterator[tuple[EventKind, str | None]]:
    if tree.kind == "use":
        yield EventKind.USE, ""
    elif tree.kind in DEFINITION_KEYWORDS and tree.name:
        yield EventKind.DEFINITION, tree.name.text
    elif tree.kind == SCRIPT and any(native in text for native in _EVENT_NATIVES):  # Searching the text is quick.
        yield from _events_in_script(tree)


def _events_in_script(tree: Declaration) -> Iterator[tuple[EventKind, str | None]]:
    for form in tree.body:
        if _head(form) == "expect-failure":
            continue
        for node in form.walk():
            kind = _EVENT_NATIVES.get(_head(node))
            if kind is EventKind.LOAD:
                # A `load` inside another form may not run, so it is not followed.
                yield kind, _first_string(node) if node is form else None
            elif kind is EventKind.NAMESPACE:
                yield kind, _first_string(node)
            elif kind is not None:
                yield kind, ""


def _first_string(call: Node) -> str | None:
    """The first argument of a call, if that is a string literal."""
    arguments = call.children[1:]
    return string_of(arguments[0]) if arguments and arguments[0].kind in STRINGS else None


def _head(node: Node) -> str:
    return node.children[0].text if node.kind == "call" else ""
