"""The events of a file with those of the files that it loads, and the events that come before it in each entry."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path, PurePath
from typing import NamedTuple

from abacist.languages.pact.library.dialects import dialect_named
from abacist.languages.pact.names.entries import is_entry, leads_to, may_be_entry, possible_loaders
from abacist.languages.pact.names.events import Event, EventKind, events_of
from abacist.languages.pact.names.modules import (
    DEFINES_BEFORE_LOAD,
    EVENTS,
    is_contract_path,
    load_file,
    loader_name,
    nearest_first,
)
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query

_MAX_EVENTS = 50_000
_MAX_REPEATED = 5_000  # If each file loads the next one twice, the events grow exponentially.
_MAX_STARTS = 32  # In how many different ways one file is read.


class Run(NamedTuple):
    """What running a file does, wherever it is loaded from."""

    events: tuple[Event, ...]
    units: tuple[Unit, ...]  # The units of this file that have events.
    places: tuple[int, ...]  # The index of each unit's first event, and then the number of events.
    loads: tuple[tuple[Path, int], ...]  # Each file that this one loads, with the index of its first event.
    repeated: int  # How many of the events come from loading a file once more.


class Start(NamedTuple):
    """What has happened when a file begins to run."""

    events: tuple[Event, ...]
    entries: tuple[Path, ...]  # Those in which it does.
    is_whole: bool = True  # False if a `load` on the way cannot be followed.


@query()
def run_of(file: File) -> Run:
    return _run_with_loads(file) or _make_run(file, follows_loads=False)


def loads_itself(file: File, loaded: File) -> bool:
    return _run_with_loads(file) is None and _run_with_loads(loaded) is None


@query(on_cycle=None)
def _run_with_loads(file: File) -> Run | None:
    return _make_run(file, follows_loads=True)


def _make_run(file: File, follows_loads: bool) -> Run:
    units = file.find(EVENTS, "")
    events: list[Event] = []
    places, loads = [], []
    seen: set[File] = set()
    repeated = 0
    for unit in units:
        places.append(len(events))
        for event in events_of(unit):
            if event.kind is not EventKind.LOAD:
                events.append(event)
                continue
            if is_contract_path(PurePath(event.name)) and dialect_named(file.dialect).loading_a_contract_clears_names:
                events.append(Event(EventKind.CLEAR))
            loaded = load_file(file, event.name) if follows_loads else None
            inner = _run_with_loads(loaded) if loaded and loaded.is_read else None
            again = (len(inner.events) if loaded in seen else inner.repeated) if inner else 0
            has_room = inner and len(events) + len(inner.events) <= _MAX_EVENTS and repeated + again <= _MAX_REPEATED
            if loaded and loaded.path and inner and has_room:
                seen.add(loaded)
                repeated += again
                loads.append((loaded.path, len(events)))
                events += inner.events
            else:
                events.append(Event(EventKind.UNKNOWN, name=event.name))
    return Run(tuple(events), units, (*places, len(events)), tuple(loads), repeated)


@query(keep=True)
def starts_of(file: File) -> tuple[Start, ...]:
    """Each different start of a file in the project's entries. Those that are not whole count only if none is."""
    found = [Start((), (file.path,))] if file.path and is_entry(file) else []
    for paths in _loader_groups(file):
        if loader := file.load(paths[0]):
            found += _starts_through(loader, file, paths[1:])
    merged: dict[tuple[Event, ...], Start] = {}
    for start in [start for start in found if start.is_whole] or found:
        if known := merged.get(start.events):
            merged[start.events] = known._replace(entries=tuple(dict.fromkeys(known.entries + start.entries)))
        elif len(merged) < _MAX_STARTS:
            merged[start.events] = start
    return tuple(merged.values())


def _starts_through(loader: File, file: File, alike: tuple[Path, ...]) -> Iterator[Start]:
    """`alike` are further entries that do the same as the loader. No `load` on a cycle is followed, so this ends."""
    run = run_of(loader)
    places = [place for path, place in run.loads if path == file.path]
    places = places or [place for path, place in run.loads if leads_to(path, file)]
    for place in places[:_MAX_STARTS]:
        before = run.events[:place]
        is_whole = all(event.kind is not EventKind.UNKNOWN for event in before)
        for outer in starts_of(loader):
            if len(outer.events) + place <= _MAX_EVENTS:
                yield Start(outer.events + before, outer.entries + alike, outer.is_whole and is_whole)


@query(keep=True)
def _loader_groups(file: File) -> tuple[tuple[Path, ...], ...]:
    """The files that may load this one, nearest first. If there are many, those that begin alike form one group."""
    if file.path is None:
        return ()
    paths = possible_loaders(file)
    if len(paths) <= _MAX_STARTS:
        return tuple((path,) for path in nearest_first(file.path, paths))
    groups: dict[Path, tuple[Path, ...]] = {path: (path,) for path in paths}
    defining = set(file.providers(DEFINES_BEFORE_LOAD))  # Each has units of its own, which navigation offers.
    for alike in file.alike_providers(loader_name(file.path)):
        if len(alike) > 1:
            entries = tuple(path for path in alike if may_be_entry(file, path) and path not in defining)
            for path in alike:
                if path not in defining or not may_be_entry(file, path):
                    groups.pop(path, None)
            if entries:
                groups[entries[0]] = entries
    return tuple(groups[path] for path in islice(nearest_first(file.path, sorted(groups)), _MAX_STARTS))
