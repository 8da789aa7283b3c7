"""Finds what a name means beyond the locals: a module's own definitions, its imports, and the script around it."""

from bisect import bisect_left
from collections.abc import Container, Iterable, Iterator
from functools import cached_property
from pathlib import Path, PurePath
from typing import NamedTuple

from abacist.languages.pact.names.entries import is_loaded
from abacist.languages.pact.names.events import Event, EventKind
from abacist.languages.pact.names.finding import find_module, knows_all_modules, loaded_names, namespace_at, pin_of
from abacist.languages.pact.names.modules import Doubt, Module, dotted, header_of, is_contract, is_contract_path
from abacist.languages.pact.names.timelines import SCOPE_ENDS, Timeline, timelines_of
from abacist.languages.pact.syntax.definitions import UNREADABLE, Declaration
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Candidate, Choose, Symbol
from abacist.text.wording import nearest

TERMS = frozenset({"defun", "defcap", "defpact", "defconst", "deftable"})
_UNKNOWN_NAMESPACE = "not known"  # It has a space, so it is the name of none that is known.
_IN_INTERFACES = ("defconst", "defschema", UNREADABLE)  # What can be named of an interface: the rest has no body.


class Member(NamedTuple):
    name: str
    unit: Unit | None  # None for a name that is imported from a module that is not in the project.
    doubt: Doubt = Doubt.NONE
    others: tuple[Unit, ...] = ()  # What the name means in other entries.

    @property
    def kind(self) -> str:
        """Its keyword."""
        return kind_of(self.unit) if self.unit else UNREADABLE


class Import(NamedTuple):
    """What a `use` or `implements` names."""

    module: Module | None
    written: str
    names: tuple[str, ...] | None  # None for all of them.

    @property
    def is_open(self) -> bool:
        """Whether it may bring in any name at all."""
        module = self.module
        return self.names is None and (module is None or not module.is_settled or is_incomplete(module))

    def find(self, name: str) -> Member | None:
        if self.names is not None and name not in self.names:
            return None
        member = exported(self.module, name) if self.module else None
        return member or (None if self.names is None else Member(name, None, Doubt.GUESSED))

    def members(self) -> Iterable[Member]:
        if self.names is None:
            return _exports(self.module.header, self) if self.module else ()
        return filter(None, map(self.find, self.names))


class Namespace:
    """The names in sight of one unit."""

    def __init__(self, unit: Unit) -> None:
        header = header_of(unit)
        self.own = Module(header) if header else None
        self._anchor = header or unit
        self._found: dict[str, Member | None] = {}
        self._defined: dict[str, bool] = {}

    def find(self, name: str) -> Member | None:
        if name not in self._found:
            units = self.own.members(name) if self.own else []
            is_own = units and self.own and (not self.own.is_interface or kind_of(units[0]) in _IN_INTERFACES)
            doubt = Doubt.NONE if len(units) == 1 else Doubt.GUESSED  # A duplicate is reported where it stands.
            self._found[name] = Member(name, units[0], doubt) if is_own else _imported(self._anchor, name)
        return self._found[name]

    def defines(self, name: str) -> bool:
        """Whether the enclosing module has a member of this name."""
        if name not in self._defined:
            self._defined[name] = bool(self.own and self.own.members(name))
        return self._defined[name]

    def module(self, written: str) -> Module | None:
        return find_module(self._anchor, written)

    def module_in_namespace(self, name: str) -> Module | None:
        """The module of this bare name in the current namespace, which one outside all namespaces may hide."""
        namespace = namespace_at(self._anchor)
        if namespace == "" or not self.knows_all_modules:
            return None
        return self.module(f"{namespace or _UNKNOWN_NAMESPACE}.{name}")

    @cached_property
    def knows_all_modules(self) -> bool:
        """Whether a module that is not found does not exist."""
        return knows_all_modules(self._anchor)

    def loaded_names(self) -> tuple[str, ...]:
        """The modules that exist here, each with its namespace if that is known."""
        return loaded_names(self._anchor)

    def pin_of(self, written: str) -> Path | None:
        return pin_of(self._anchor, written)

    def directives(self, keyword: str) -> list[Import]:
        return [import_of(unit) for unit in self.own.directives(keyword)] if self.own else []

    @cached_property
    def is_open(self) -> bool:
        """Whether a name that is not found may still exist."""
        return _is_open(self._anchor)

    def has_other_version(self, module: Module) -> bool:
        """Whether a name that an upgrade lacks may be found in the module that it replaces."""
        return module.header is self._anchor and self.is_upgrade

    @cached_property
    def is_upgrade(self) -> bool:
        """Whether the enclosing module replaces another text that a script has loaded before."""
        return _is_upgrade(self._anchor) if self.own else False

    def members(self, choose: Choose) -> Iterator[Member]:
        if self.own:
            yield from (Member(name, unit) for name, unit in self.own.all_members(choose))
        yield from self.outside_members()

    def outside_members(self) -> Iterator[Member]:
        """Those that are imported, or that the script around this has defined."""
        for imported in self.directives("use"):
            yield from imported.members()
        seen = set()
        for way, timeline in enumerate(timelines_of(self._anchor.file)):
            here = timeline.place_of(self._anchor)
            in_scope = _before(_places_in_scope(self._anchor.file, way, _scope_start(timeline, here)), here)
            definitions = (timeline.events[places[-1]] for places in _definitions_in_scope(timeline, here))
            for event in (*definitions, *(timeline.events[place] for place in in_scope)):
                if event not in seen:
                    seen.add(event)
                    yield from _members_of(event)

    def is_loaded_over(self, name: str) -> bool:
        """Whether a script brings in a bare name, and then loads a contract before this place."""
        if self.defines(name) or any(imported.find(name) for imported in self.directives("use")):
            return False
        return any(_is_loaded_over(timeline, self._anchor, name) for timeline in timelines_of(self._anchor.file))

    def nearest(self, name: str) -> str | None:
        """The member that an unknown name is most likely a misspelling of."""
        return _nearest_member(self._anchor, name)

    def modules(self) -> Iterator[Module]:
        """Those that are defined or loaded before here."""
        found: dict[str, Module] = {}
        for timeline in timelines_of(self._anchor.file):
            place = timeline.place_of(self._anchor)
            for name in timeline.versions:
                if earlier := timeline.versions_at(name, place):
                    found.setdefault(name, Module(earlier[0].header))
        return iter(found.values())

    def candidates(self, kinds: Container[str], choose: Choose = sorted) -> Iterator[Candidate]:
        return (candidate_of(member) for member in self.members(choose) if member.unit is None or member.kind in kinds)


def exported(module: Module, name: str) -> Member | None:
    found = []
    for version in module.versions if module.others else [module]:
        units = version.members(name)
        if units and not (version.is_interface and kind_of(units[0]) not in _IN_INTERFACES):
            found.append(units[0])
    return Member(name, found[0], module.doubt, tuple(found[1:])) if found else None


def member_names(module: Module) -> list[str]:
    return list(dict.fromkeys(name for version in module.versions for name, _ in version.all_members()))


def is_incomplete(module: Module) -> bool:
    """Whether some of it could not be read, so that it may have members beyond those found."""
    return any(version.directives(UNREADABLE) for version in module.versions)


def candidate_of(member: Member) -> Candidate:
    return Candidate(member.name, Symbol(member.unit, member.name) if member.unit else None)


def module_symbol(module: Module) -> Symbol:
    return Symbol(module.header, module.name)


@query()
def _exports(header: Unit, imported: Import) -> tuple[Member, ...]:
    """All that an import of a whole module brings in. Every form of a script may ask."""
    names = member_names(imported.module) if imported.module else []
    return tuple(filter(None, map(imported.find, names)))


@query()
def kind_of(unit: Unit) -> str:
    return unit.tree.kind


@query()
def import_of(unit: Unit) -> Import:
    tree = unit.tree
    if not isinstance(tree, Declaration) or not tree.name or unit.broken:
        return Import(None, "", None)
    written = dotted(tree.name)
    module = find_module(header_of(unit) or unit, written)
    if module and module.header is header_of(unit):  # That means the version that is already deployed.
        module = None
    lists = [part for part in tree.body if part.kind == "brackets"]
    return Import(module, written, tuple(name.text for name in lists[0].children) if lists else None)


@query()
def _imported(anchor: Unit, name: str) -> Member | None:
    in_module = header_of(anchor) is anchor
    # A later import hides an earlier one. So a name is in doubt if a later import may bring in any name.
    doubt = Doubt.NONE
    for unit in reversed(Module(anchor).directives("use") if in_module else ()):
        imported = import_of(unit)
        if member := imported.find(name):
            return member._replace(doubt=max(member.doubt, doubt))
        if imported.is_open:
            doubt = max(doubt, Doubt.LIKELY)
    if not in_module and kind_of(anchor) == "defun" and _name_of(anchor) == name:
        return Member(name, anchor)
    found = [member for way in range(len(timelines_of(anchor.file))) if (member := _in_script(anchor, way, name))]
    if not found:
        return None
    units = list(dict.fromkeys(unit for member in found for unit in (member.unit, *member.others) if unit))
    doubt = max(doubt, *(member.doubt for member in found), Doubt.DISPUTED if len(units) > 1 else Doubt.NONE)
    return Member(name, units[0] if units else None, doubt, tuple(units[1:]))


def _in_script(anchor: Unit, way: int, name: str) -> Member | None:
    """What the forms before a place have made a bare name mean. `way` is the index of one of the file's timelines."""
    timeline = timelines_of(anchor.file)[way]
    here = timeline.place_of(anchor)
    places = timeline.definitions.get(name, ())
    count = bisect_left(places, here)
    defined = places[count - 1] if count and places[count - 1] > timeline.cleared_at(here) else -1
    found, doubt = None, Doubt.NONE
    for place in _before(_places_bringing(anchor.file, way, _scope_start(timeline, here), name), here):
        event = timeline.events[place]
        if place < defined:
            break
        for imported in _imports_of(event):
            if member := imported.find(name):
                # A module that defines the name hides all earlier ones. A `use` hides none, so the search goes on.
                found = member._replace(doubt=max(member.doubt, doubt, timeline.doubt_at(place)))
                if imported.module and imported.module.header is event.unit:
                    return found
        if event.kind is EventKind.UNKNOWN:
            doubt = max(doubt, Doubt.LIKELY)
    if defined < 0:
        return found
    return Member(name, timeline.events[defined].unit, max(doubt, timeline.doubt_at(defined)))


def _is_loaded_over(timeline: Timeline, anchor: Unit, name: str) -> bool:
    later_files = {anchor.file}
    for place in _before(timeline.others, timeline.place_of(anchor)):
        event = timeline.events[place]
        if event.kind in SCOPE_ENDS:
            return False
        if event.unit and any(imported.find(name) for imported in _imports_of(event)):
            return any(is_contract(file) and file is not event.unit.file for file in later_files)
        if event.unit:
            later_files.add(event.unit.file)
    return False


@query()
def _name_of(unit: Unit) -> str:
    tree = unit.tree
    return tree.name.text if isinstance(tree, Declaration) else ""


@query()
def _is_open(anchor: Unit) -> bool:
    file = anchor.file
    if header_of(anchor) is anchor:
        module = Module(anchor)
        if is_incomplete(module) or any(import_of(unit).is_open for unit in module.directives("use")):
            return True
    timelines = timelines_of(file)
    if not (timelines[0].is_whole or is_contract(file)) and is_loaded(file):
        return True  # It may rely on the names of a script that cannot be followed to its `load`.
    return any(_is_open_in(anchor, way) for way in range(len(timelines)))


def _is_open_in(anchor: Unit, way: int) -> bool:
    timeline = timelines_of(anchor.file)[way]
    here = timeline.place_of(anchor)
    # The top-level definitions of a script outlast its transactions. A contract has none.
    gaps = timeline.gaps[bisect_left(timeline.gaps, timeline.cleared_at(here)) : bisect_left(timeline.gaps, here)]
    if any(not is_contract_path(PurePath(timeline.events[place].name)) for place in gaps):
        return True
    return _first_opening(anchor.file, way, _scope_start(timeline, here)) < here


@query()
def _is_upgrade(header: Unit) -> bool:
    for timeline in timelines_of(header.file):
        place = timeline.place_of(header)
        namespace = timeline.namespaces[place]
        for version in timeline.versions_at(Module(header).name, place):
            may_be_same = version.namespace == namespace or None in (version.namespace, namespace)
            if may_be_same and version.header is not header:
                return True
    return False


@query()
def _nearest_member(anchor: Unit, name: str) -> str | None:
    own = Namespace(anchor).own
    return nearest(name, [*(own.similar_members(name) if own else ()), *_outside_names(anchor)])


@query(keep=True)  # While a name is typed, it is unknown after one key and known after the next.
def _outside_names(anchor: Unit) -> tuple[str, ...]:
    return tuple(member.name for member in Namespace(anchor).outside_members())


def _scope_start(timeline: Timeline, here: int) -> int:
    """The place from which on the names of modules and imports are still in scope."""
    count = bisect_left(timeline.scope_ends, here)
    return timeline.scope_ends[count - 1] + 1 if count else 0


def _before(places: tuple[int, ...], here: int) -> Iterator[int]:
    """The latest first."""
    return (places[index] for index in reversed(range(bisect_left(places, here))))


# All forms of one scope share the next three queries. Otherwise each would go through all the events before it.
@query()
def _places_in_scope(file: File, way: int, start: int) -> tuple[int, ...]:
    """The events from `start` to the end of its scope, without definitions and without a `use` that is repeated."""
    timeline = timelines_of(file)[way]
    first: dict[Import | int, int] = {}
    for index in range(bisect_left(timeline.others, start), len(timeline.others)):
        place = timeline.others[index]
        event = timeline.events[place]
        if event.kind in SCOPE_ENDS:
            break
        first.setdefault(import_of(event.unit) if event.unit and event.kind is EventKind.USE else place, place)
    return tuple(first.values())


@query()
def _places_bringing(file: File, way: int, start: int, name: str) -> tuple[int, ...]:
    """The events of a scope that bring in a name, or may do so."""
    events = timelines_of(file)[way].events
    return tuple(
        place
        for place in _places_in_scope(file, way, start)
        if events[place].kind is EventKind.UNKNOWN or any(each.find(name) for each in _imports_of(events[place]))
    )


@query()
def _first_opening(file: File, way: int, start: int) -> int:
    """The first event of a scope that may bring in any name, or else the end of the timeline."""
    events = timelines_of(file)[way].events
    for place in _places_in_scope(file, way, start):
        if events[place].kind is EventKind.UNKNOWN or any(each.is_open for each in _imports_of(events[place])):
            return place
    return len(events)


def _definitions_in_scope(timeline: Timeline, here: int) -> Iterator[list[int]]:
    """For each name, the places of its top-level definitions. They outlast a transaction."""
    cleared = timeline.cleared_at(here)
    return filter(None, ([at for at in places if cleared < at < here] for places in timeline.definitions.values()))


def _members_of(event: Event) -> Iterator[Member]:
    if event.kind is EventKind.DEFINITION:
        yield Member(event.name, event.unit)
    for imported in _imports_of(event):
        yield from imported.members()


def _imports_of(event: Event) -> Iterator[Import]:
    """What an event leaves in scope. A module leaves its own names, and those that it imports."""
    if event.unit and event.kind is EventKind.USE:
        yield import_of(event.unit)
    elif event.unit and event.kind is EventKind.MODULE:
        module = Module(event.unit)
        yield Import(module, module.name, None)
        yield from (import_of(unit) for unit in module.directives("use"))


def member_named(names: Namespace, written: str) -> Member | None:
    """What a name means, written with or without its module."""
    qualifier, _, name = written.rpartition(".")
    if not qualifier:
        return names.find(name)
    module = names.module(qualifier)
    return exported(module, name) if module else None
