"""Finds what a name means beyond the locals: a module's own definitions, its imports, and the script around it."""

from bisect import bisect_left
from collections.abc import Container, Iterator
from functools import cached_property
from typing import NamedTuple

from abacist.languages.pact.names.modules import (
    Doubt,
    Event,
    EventKind,
    Module,
    dotted,
    find_module,
    header_of,
    is_contract,
    loader_name,
    timeline_of,
)
from abacist.languages.pact.syntax.definitions import UNREADABLE, Declaration
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Candidate, Choose, Symbol
from abacist.text.wording import nearest

TERMS = frozenset({"defun", "defcap", "defpact", "defconst", "deftable"})
_TRANSACTION_ENDS = (EventKind.COMMIT, EventKind.ROLLBACK)
_IN_INTERFACES = ("defconst", "defschema", UNREADABLE)  # What can be named of an interface: the rest has no body.


class Member(NamedTuple):
    name: str
    unit: Unit | None  # None for a name that is imported from a module that is not in the project.
    doubt: Doubt = Doubt.NONE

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
        return self.names is None and (self.module is None or self.module.doubt is not Doubt.NONE)

    def find(self, name: str) -> Member | None:
        if self.names is not None and name not in self.names:
            return None
        member = exported(self.module, name) if self.module else None
        return member or (None if self.names is None else Member(name, None, Doubt.GUESSED))

    def members(self) -> Iterator[Member]:
        names = self.names
        if names is None:
            names = tuple(name for name, _ in self.module.all_members()) if self.module else ()
        return filter(None, map(self.find, names))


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

    def directives(self, keyword: str) -> list[Import]:
        return [import_of(unit) for unit in self.own.directives(keyword)] if self.own else []

    @cached_property
    def is_open(self) -> bool:
        """Whether a name that is not found may still exist."""
        return _is_open(self._anchor)

    def has_other_version(self, module: Module) -> bool:
        """Whether a name that an upgrade lacks may be found in the module that it replaces."""
        return module.header is self._anchor and len(timeline_of(self._anchor.file).versions[module.name]) > 1

    @cached_property
    def is_upgrade(self) -> bool:
        """Whether the enclosing module replaces one that the script has loaded before."""
        return _is_upgrade(self._anchor) if self.own else False

    def members(self, choose: Choose) -> Iterator[Member]:
        if self.own:
            yield from (Member(name, unit) for name, unit in self.own.all_members(choose))
        yield from self.outside_members()

    def outside_members(self) -> Iterator[Member]:
        """Those that are imported, or that the script around this has defined."""
        for imported in self.directives("use"):
            yield from imported.members()
        timeline = timeline_of(self._anchor.file)
        for event in reversed(timeline.events[: timeline.place_of(self._anchor)]):
            if event.kind in _TRANSACTION_ENDS:
                return
            if event.kind is EventKind.DEFINITION:
                yield Member(event.name or "", event.unit)
            for imported in _imports_of(event):
                yield from imported.members()

    def nearest(self, name: str) -> str | None:
        """The member that an unknown name is most likely a misspelling of."""
        return _nearest_member(self._anchor, name)

    def modules(self) -> Iterator[Module]:
        """Those that this file defines or loads before here."""
        timeline = timeline_of(self._anchor.file)
        place = timeline.place_of(self._anchor)
        for versions in timeline.versions.values():
            if earlier := [version for version in versions if version.place < place]:
                yield Module(earlier[-1].header)

    def candidates(self, kinds: Container[str], choose: Choose = sorted) -> Iterator[Candidate]:
        return (candidate_of(member) for member in self.members(choose) if member.unit is None or member.kind in kinds)


def exported(module: Module, name: str) -> Member | None:
    units = module.members(name)
    if not units or (module.is_interface and kind_of(units[0]) not in _IN_INTERFACES):
        return None
    return Member(name, units[0], module.doubt)


def is_incomplete(module: Module) -> bool:
    """Whether some of it could not be read, so that it may have members beyond those found."""
    return bool(module.directives(UNREADABLE))


def candidate_of(member: Member) -> Candidate:
    return Candidate(member.name, Symbol(member.unit, member.name) if member.unit else None)


def module_symbol(module: Module) -> Symbol:
    return Symbol(module.header, module.name)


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
    found = None
    for event in _events_in_scope(anchor, name):
        if event.kind is EventKind.DEFINITION:
            return Member(name, event.unit, doubt)
        for imported in _imports_of(event):
            if member := imported.find(name):
                # A module that defines the name hides all earlier ones. A `use` hides none, so the search goes on.
                found = member._replace(doubt=max(member.doubt, doubt))
                if imported.module and imported.module.header is event.unit:
                    return found
        if event.kind is EventKind.UNKNOWN:
            doubt = max(doubt, Doubt.LIKELY)
    return found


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
    if file.path and not is_contract(file) and file.providers(loader_name(file.path.name)):
        return True  # A script that another one loads may rely on that one's names.
    return any(
        event.kind is EventKind.UNKNOWN or any(imported.is_open for imported in _imports_of(event))
        for event in _events_in_scope(anchor)
    )


@query()
def _is_upgrade(header: Unit) -> bool:
    timeline = timeline_of(header.file)
    versions = timeline.versions.get(Module(header).name)
    return versions is not None and versions[0].place < timeline.place_of(header)


@query()
def _nearest_member(anchor: Unit, name: str) -> str | None:
    own = Namespace(anchor).own
    return nearest(name, [*(own.similar_members(name) if own else ()), *_outside_names(anchor)])


@query()
def _outside_names(anchor: Unit) -> tuple[str, ...]:
    return tuple(member.name for member in Namespace(anchor).outside_members())


def _events_in_scope(anchor: Unit, defining: str = "") -> Iterator[Event]:
    """The events of the current transaction, latest first. The only definition among them is that of `defining`."""
    timeline = timeline_of(anchor.file)
    here = timeline.place_of(anchor)
    places = timeline.definitions.get(defining, ())
    count = bisect_left(places, here)
    defined = places[count - 1] if count else -1
    for index in reversed(range(bisect_left(timeline.others, here))):
        if timeline.others[index] < defined:
            break
        event = timeline.events[timeline.others[index]]
        if event.kind in _TRANSACTION_ENDS:
            return
        yield event
    if count:
        yield timeline.events[defined]


def _imports_of(event: Event) -> Iterator[Import]:
    """What an event leaves in scope. A module leaves its own names, and those that it imports."""
    if event.kind is EventKind.USE:
        yield import_of(event.unit)
    elif event.kind is EventKind.MODULE:
        module = Module(event.unit)
        yield Import(module, module.name, None)
        yield from (import_of(unit) for unit in module.directives("use"))
