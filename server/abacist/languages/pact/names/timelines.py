"""The modules, namespace and definitions in force at each place of a file, in each way that the project runs it.

A file is a script: what is in scope depends on what ran before. A timeline lists the events that matter to that:
those before the file is loaded, and then its own, with those of loaded files in their place.
"""

from bisect import bisect_left
from pathlib import Path
from typing import NamedTuple

from abacist.languages.pact.names.events import Event, EventKind, Formula, Source, constant_formula
from abacist.languages.pact.names.loading import Run, Start, run_of, starts_of
from abacist.languages.pact.names.modules import Doubt, Module
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query

TRANSACTION_ENDS = (EventKind.COMMIT, EventKind.ROLLBACK)
CLEARINGS = (EventKind.CLEAR, EventKind.RESET)
SCOPE_ENDS = (*TRANSACTION_ENDS, *CLEARINGS)
_OF_NO_NAME = (EventKind.NAMESPACE, EventKind.DATA, EventKind.HIDDEN_DATA, EventKind.BEGIN)
_NO_START = Start((), (), is_whole=False)
_MAX_STRING = 1_000  # Constants that are joined to themselves grow exponentially.


class Version(NamedTuple):
    """One definition of a module."""

    place: int  # The index of its event in the timeline.
    header: Unit
    namespace: str | None  # Empty if none is set, and None if it is not known.
    undone: int | None = None  # The place of the event that takes it back.


class Timeline(NamedTuple):
    entries: tuple[Path, ...]  # Those that run the file in this way.
    is_whole: bool  # All that ran before the file is known.
    events: tuple[Event, ...]
    units: tuple[Unit, ...]  # The units of this file that have events.
    places: tuple[int, ...]  # The index of each unit's first event, and then the number of events.
    namespaces: tuple[str | None, ...]  # The current one at each place.
    versions: dict[str, list[Version]]
    definitions: dict[str, list[int]]  # The places of the top-level ones, which a script may have thousands of.
    others: tuple[int, ...]  # The places of the other events that change the names in scope.
    clearings: tuple[int, ...]  # The places of the events that take the top-level definitions out of scope.
    scope_ends: tuple[int, ...]  # The places of the events that take modules and imports out of scope.
    gaps: tuple[int, ...]  # The places of the loads that cannot be followed.

    def place_of(self, unit: Unit) -> int:
        return self.places[bisect_left(self.units, True, key=lambda other: not other.precedes(unit))]

    def is_settled(self, place: int) -> bool:
        """Whether every module that exists at a place is known."""
        return self.is_whole and not (self.gaps and self.gaps[0] < place)

    def doubt_at(self, place: int) -> Doubt:
        """About what an event defines. A script that cannot be followed to this file settles nothing for it."""
        return Doubt.NONE if self.is_whole or place >= self.places[0] else Doubt.LIKELY

    def versions_at(self, name: str, place: int) -> list[Version]:
        """Those that exist at a place, latest first."""
        versions = reversed(self.versions.get(name, ()))
        return [item for item in versions if item.place < place and (item.undone is None or item.undone >= place)]

    def cleared_at(self, place: int) -> int:
        """The place of the latest clearing before this one, or -1."""
        count = bisect_left(self.clearings, place)
        return self.clearings[count - 1] if count else -1


@query(keep=True)
def timelines_of(file: File) -> tuple[Timeline, ...]:
    """There is always one at least."""
    return tuple(_Replay().timeline(start, run_of(file)) for start in starts_of(file) or [_NO_START])


@query()
def lone_timeline(file: File) -> Timeline:
    """As if nothing loaded the file."""
    return _Replay().timeline(_NO_START, run_of(file))


@query()
def read_through(file: File) -> tuple[Path, ...]:
    """The other scripts that settle the names of a file."""
    entries = (path for start in starts_of(file) if start.is_whole for path in start.entries)
    return tuple(path for path in dict.fromkeys(entries) if path != file.path)


class _Replay:
    """Goes through the events in order, and keeps what Pact would."""

    def __init__(self) -> None:
        self._namespace: str | None = ""
        self._data: dict[str, str | None] = {}
        self._is_data_hidden = False
        self._constants: dict[str, str | None] = {}
        self._versions: dict[str, list[Version]] = {}
        self._pending: list[tuple[str, int]] = []  # The versions that the current transaction has defined.

    def timeline(self, start: Start, run: Run) -> Timeline:
        events = start.events + run.events
        namespaces = [self._namespace]
        definitions: dict[str, list[int]] = {}
        others = []
        for place, event in enumerate(events):
            self._apply(place, event)
            namespaces.append(self._namespace)
            if event.kind is EventKind.DEFINITION:
                definitions.setdefault(event.name, []).append(place)
            elif event.kind not in _OF_NO_NAME:
                others.append(place)
        return Timeline(
            start.entries,
            start.is_whole,
            events,
            run.units,
            tuple(len(start.events) + place for place in run.places),
            tuple(namespaces),
            self._versions,
            definitions,
            tuple(others),
            clearings=tuple(place for place in others if events[place].kind in CLEARINGS),
            scope_ends=tuple(place for place in others if events[place].kind in SCOPE_ENDS),
            gaps=tuple(place for place in others if events[place].kind is EventKind.UNKNOWN),
        )

    def _apply(self, place: int, event: Event) -> None:
        kind = event.kind
        if kind is EventKind.MODULE and event.unit:
            known = self._versions.setdefault(event.name, [])
            self._pending.append((event.name, len(known)))
            known.append(Version(place, event.unit, self._namespace))
        elif kind is EventKind.DEFINITION:
            self._constants[event.name] = self._string(event.value)
        elif kind is EventKind.NAMESPACE:
            self._namespace = self._string(event.value)
        elif kind in (EventKind.DATA, EventKind.UNKNOWN):
            self._data = {key: self._string(formula) for key, formula in event.data}
        elif kind is EventKind.HIDDEN_DATA:
            self._is_data_hidden = True
        elif kind is EventKind.CLEAR:
            self._constants = {}
        elif kind is EventKind.BEGIN:
            self._pending = []
        elif kind in (*TRANSACTION_ENDS, EventKind.RESET):
            self._end_transaction(place, kind)

    def _end_transaction(self, place: int, kind: EventKind) -> None:
        if kind is EventKind.RESET:
            self._pending = [(name, index) for name, known in self._versions.items() for index in range(len(known))]
            self._data, self._constants = {}, {}
        if kind is not EventKind.COMMIT:
            for name, index in self._pending:
                known = self._versions[name]
                if known[index].undone is None:
                    known[index] = known[index]._replace(undone=place)
        self._namespace, self._pending = "", []

    def _string(self, formula: Formula | None) -> str | None:
        parts = [self._part(source, text) for source, text in formula or ()]
        joined = "".join(filter(None, parts))
        return joined if parts and None not in parts and len(joined) <= _MAX_STRING else None

    def _part(self, source: Source, text: str) -> str | None:
        if source is Source.LITERAL:
            return text
        if source is Source.MESSAGE:
            return None if self._is_data_hidden else self._data.get(text)
        return self._module_constant(text) if "." in text else self._constants.get(text)

    def _module_constant(self, written: str) -> str | None:
        """A constant that is a literal, in the only module of its name."""
        *_, module, name = written.split(".")
        headers = {version.header for version in self._versions.get(module, ())}
        units = Module(headers.pop()).members(name) if len(headers) == 1 else []
        formula = constant_formula(units[0]) if units else None
        is_literal = all(source is Source.LITERAL for source, _ in formula or ())
        return self._string(formula) if is_literal else None
