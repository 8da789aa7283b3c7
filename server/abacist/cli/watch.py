"""`--watch`. It polls, which works alike on every system, in containers and on network disks."""

import argparse
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, NoReturn

from abacist.cli.checker import Result
from abacist.cli.selection import Selection, select
from abacist.cli.terminal import UsageError, complain, is_terminal
from abacist.languages import get_language
from abacist.project.configuration import Configuration
from abacist.project.discovery import Project, project_of
from abacist.project.reading import Unreadable, read_file
from abacist.project.searches import Search, Searcher
from abacist.project.stamps import Stamp, stamp_of, to_remember
from abacist.semantics.language import Language

_PAUSE = 0.2  # Seconds between two looks, at the least.
_IDLE_SHARE = 10  # In a large tree, rest this many times as long as a look takes.
_MAX_REMEMBERED = 50_000  # Files.

_Stamps = dict[Path, Stamp]


class _State(NamedTuple):
    """What a report rests on, besides the imported files."""

    stamps: _Stamps
    unreadable: list[Path | None]
    projects: dict[Path, Project]  # By folder.
    provided: dict[Path, frozenset[str]]  # By the files of those projects that are not checked themselves.


def watch(options: argparse.Namespace, check: Callable[[Selection], Sequence[Result]]) -> NoReturn:
    """`check` prints a report, and returns its results."""
    others: set[Path] = set()  # The files that the last check imported.
    searches: dict[Search, tuple[Path, ...]] = {}
    searcher = Searcher()
    while True:
        selection = select(options)
        # Stamps are taken first, so that a file saved during the check is checked again.
        began, before = time.time_ns(), _state(options, selection)
        earlier = _import_stamps(others, selection)
        if is_terminal(sys.stdout):
            print("\x1b[2J\x1b[H", end="", flush=True)
        try:
            results = check(selection)
            others = {path for result in results for path in result.dependencies}
            searches = dict(pair for result in results for pair in result.searches)
        except UsageError as error:  # Such as a baseline in the middle of a merge.
            complain(str(error))
        imports = _import_stamps(others, selection)
        imports = {path: earlier.get(path, to_remember(stamp, began)) for path, stamp in imports.items()}
        print("Watching for changes; Ctrl-C stops.", file=sys.stderr, flush=True)
        for latest in _looks(options):
            if _state(options, latest) != before or _import_stamps(others, latest) != imports:
                break
            if any(searcher.found(search, latest.configuration) != found for search, found in searches.items()):
                break


def _looks(options: argparse.Namespace) -> Iterator[Selection]:
    """The files to check, again and again, with a rest before each look."""
    pause = _PAUSE
    while True:
        time.sleep(pause)
        start = time.process_time()
        yield select(options)
        pause = max(_PAUSE, (time.process_time() - start) * _IDLE_SHARE)


def _state(options: argparse.Namespace, selection: Selection) -> _State:
    configuration = selection.configuration
    sources = {source.path for source in selection.sources if source.path}
    paths = [*sources, *(settings.path for settings in configuration.settings_read())]
    stamps = _stamps(filter(None, [*paths, Path(options.baseline) if options.baseline else None]))
    # Only in some languages does a file use others that it does not name.
    names = {path: configuration.language_for(path) for path in sources}
    searching = {name for name in set(names.values()) if name and _finds_by_name(name)}
    projects = {folder: project_of(path) for folder, path in {path.parent: path for path in sources}.items()}
    provided = {
        path: _provided(path, name, stamp_of(path))
        for project in {projects[path.parent] for path, name in names.items() if name in searching}
        for path in project.files(configuration)
        if path not in sources and (name := configuration.language_for(path)) and name in searching
    }
    return _State(stamps, [result.path for result in selection.unreadable_folders], projects, provided)


def _finds_by_name(language: str) -> bool:
    return type(get_language(language)).provides is not Language.provides


@lru_cache(maxsize=_MAX_REMEMBERED)
def _provided(path: Path, language: str, stamp: Stamp) -> frozenset[str]:
    """The stamp is part of the key, so that a file is read again only after it has changed."""
    try:
        return frozenset(get_language(language).provides(read_file(path).text))
    except Unreadable:
        return frozenset()


def _import_stamps(others: set[Path], selection: Selection) -> _Stamps:
    """Those of the imported files, and of the settings by which they are read."""
    configuration = Configuration(selection.configuration.flags)
    settings = {configuration.settings_in(folder).path for folder in {path.parent for path in others}}
    return _stamps(filter(None, others | settings))


def _stamps(paths: Iterable[Path]) -> _Stamps:
    return {path: stamp_of(path) for path in paths}
