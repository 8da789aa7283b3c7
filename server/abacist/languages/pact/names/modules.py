"""Modules and their members, and the keys and names by which they are found."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum, auto
from itertools import chain, takewhile
from pathlib import Path, PurePath
from typing import NamedTuple

from abacist.languages.pact.library.standard_contracts import standard_path
from abacist.languages.pact.names.events import events_in, loads_in
from abacist.languages.pact.syntax.definitions import SCRIPT, UNREADABLE, Declaration
from abacist.languages.pact.syntax.lexer import DEFINITION_KEYWORDS, LINE_COMMENT, OPEN_STRING, WORD, parts_of
from abacist.languages.pact.syntax.scanner import Enclosure
from abacist.semantics.files import File, Unit
from abacist.semantics.language import Key
from abacist.semantics.notation import PATH_PREFIX
from abacist.semantics.spelling import similar_names
from abacist.semantics.symbols import Choose
from abacist.syntax.cutting import Piece
from abacist.syntax.tree import Node, Parse

# The namespaces of keys. A module's members, and its other forms, have one for each module name.
MODULES, MEMBERS, DIRECTIVES, EVENTS, LOADS = "modules", "members", "directives", "events", "loads"
EFFECTS = "effects"  # Nothing looks these up. They make a change to an event count as a change of provided names.
SCRIPT_FORMS = "script forms"  # The expressions at the top level.
# Provided names. Each has a space, so it cannot be a module's name.
EVERY_FILE = "every file"
DEFINES_BEFORE_LOAD = "defines before a load"

_PROVIDED = re.compile(rf'\(\s*(?:(?:module|interface)\s+({WORD})|load\s+"([^"\r\n\0]*)")')
_DEFINITION = re.compile(r"\(\s*(?:module|interface|defun|defconst)\s")
# Comments and the names of transactions. Other strings are matched too, so that their text is not taken for these.
_REMARK = re.compile(rf'{LINE_COMMENT}|\(begin-tx\s+{OPEN_STRING}"|({OPEN_STRING}")')


class Doubt(IntEnum):
    """Why a finding may not hold, from the least doubt to the greatest. Of several, the greatest counts."""

    NONE = auto()  # A mismatch is an error.
    # With any of the next seven, it is a warning.
    IF_ANY = auto()  # It holds for the items of a list or table, which may have none.
    IF_TAKEN = auto()  # It holds for one branch of a choice.
    ANNOTATED = auto()  # It rests on an annotation that the dialect does not enforce.
    UPGRADED = auto()  # It holds for the rows that this version of a module writes.
    DECLARED = auto()  # It rests on a declared result type.
    DISPUTED = auto()  # It holds for one of the modules that different entries load under one name.
    LIKELY = auto()  # It rests on a module that was found by its name.
    GUESSED = auto()  # It is not reported.


class Module(NamedTuple):
    header: Unit
    doubt: Doubt = Doubt.NONE
    others: tuple[Unit, ...] = ()  # The headers of the modules that other entries load in its place.

    @property
    def is_settled(self) -> bool:
        """Whether the project's files say which module or modules this is."""
        return self.doubt <= Doubt.DISPUTED

    @property
    def versions(self) -> list["Module"]:
        """This module, and each of the others."""
        return [Module(header, self.doubt) for header in (self.header, *self.others)]

    @property
    def name(self) -> str:
        return enclosure_of(self.header).name

    @property
    def is_interface(self) -> bool:
        return enclosure_of(self.header).keyword == "interface"

    def members(self, name: str) -> list[Unit]:
        units = self.header.file.find((MEMBERS, self.name), name)
        return self._own(units) if units else []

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
            if events := list(events_in(tree, piece.text)):
                yield EVENTS, ""
                if tree.kind not in DEFINITION_KEYWORDS:
                    yield EFFECTS, piece.text if tree.kind == "use" else repr(events)
            yield from ((LOADS, path) for path in loads_in(tree, piece.text))
            if tree.kind == SCRIPT:
                yield SCRIPT_FORMS, ""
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


def provided_names(text: str) -> Iterator[str]:
    """Its modules and the files that it loads. Scripts that are alike up to their last `load` give the same names."""
    yield EVERY_FILE
    last_load = None
    for found in _PROVIDED.finditer(text):
        yield found[1] or loader_name(found[2])
        last_load = last_load if found[1] else found
    if last_load:
        end = text.find(")", last_load.end()) + 1 or len(text)
        beginning = " ".join(_REMARK.sub(r"\1", text[:end]).split())
        yield f"begins with {hash(beginning)}"
        if _DEFINITION.search(beginning):
            yield DEFINES_BEFORE_LOAD


def loader_name(path: str | Path) -> str:
    """The name under which the files that load `path` are found."""
    return f"{PATH_PREFIX}{path}"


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


def nearest_first(here: Path, paths: Sequence[Path]) -> Iterator[Path]:
    """Those that share more folders with a file come first. `paths` is sorted, so a folder's files are side by side."""
    start = end = bisect_left(paths, here)
    for folder in here.parents:
        first = bisect_left(paths, folder, 0, start)
        last = bisect_left(paths, True, end, key=lambda path: not path.is_relative_to(folder))
        yield from chain(paths[first:start], paths[end:last])
        start, end = first, last
    yield from chain(paths[:start], paths[end:])  # Those on another drive.


def standard_module(file: File, written: str, namespace: str | None) -> Module | None:
    """The built-in contract of this name. The deployed one may differ, so only another built-in one is sure of it."""
    path = standard_path(written, namespace)
    declarations = file.load(path) if path else None
    headers = declarations.find(MODULES, without_namespace(written)) if declarations else ()
    return Module(headers[0], Doubt.NONE if file.is_built_in else Doubt.LIKELY) if headers else None
