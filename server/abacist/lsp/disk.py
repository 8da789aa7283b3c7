"""Keeps what the server knows equal to the disk: the texts of files, which files there are, and the settings."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from abacist.ide.names import NameCache
from abacist.lsp.diagnostics import Publisher
from abacist.lsp.documents import Documents
from abacist.lsp.index import Index
from abacist.lsp.scheduler import Job, Scheduler, Steps
from abacist.lsp.walk import Walk
from abacist.project.configuration import Configuration
from abacist.project.discovery import Project
from abacist.project.searches import Search
from abacist.project.settings_file import parse_settings
from abacist.project.stamps import Stamp, stamp_of, to_remember
from abacist.semantics.diagnostics import Diagnostic

# Seconds between two looks at what the open files need, and between two walks of the whole workspace.
# The editor's file watchers can miss a change, so a rare walk is needed even with them.
_WATCH_PAUSE = 0.5
_SCAN_PAUSE = 1.5
_WATCHED_SCAN_PAUSE = 30
_SCAN_SHARE = 50  # The pause after a walk is at least this many times as long as the walk.
_EARLY_SCAN_SHARE = 10  # The same, if a landmark has changed.
_SCAN_DELAY = 0.1  # Seconds from a watcher's event to the walk, since events come in bursts.
_LANDMARKS_A_LOOK = 200


class Disk:
    def __init__(
        self, scheduler: Scheduler, documents: Documents, publisher: Publisher, index: Index, names: NameCache
    ) -> None:
        self.roots: Sequence[Path] = ()
        self.has_watchers = False
        self.start_afresh: Callable[[], None] = lambda: None  # For a change that may alter how any file is read.
        self.on_changed: Callable[[Path], None] = lambda path: None  # A file that is not open may have another text.
        self.more_paths: Callable[[], set[Path]] = set  # To watch as closely as what the open documents need.
        self._scheduler = scheduler
        self._documents = documents
        self._publisher = publisher
        self._index = index
        self._names = names
        self._stamps: dict[Path, Stamp] = {}
        # What the last walk rests on and watchers do not report: folders, git's files, and imports from elsewhere.
        self._landmarks: deque[tuple[Path, Stamp]] = deque()
        self._projects: set[Project] = set()  # Those of the last walk.
        self._searches: set[Search] = set()
        self._seen: set[Path] = set()  # The imports that it knew of, and the files that it found.
        self._settings_folders: list[Path] = []
        self._unreadable: dict[Path, Diagnostic] = {}
        self._rests_until = math.inf  # Infinite while a walk is due or under way.

    def start(self) -> None:
        self._scheduler.start(Job.WATCH, self._watch(), _WATCH_PAUSE)
        self.scan()

    def scan(self, delay: float = 0) -> None:
        self._rests_until = math.inf
        self._scheduler.start(Job.SCAN, self._scan(), delay)

    def changed(self, paths: Iterable[Path]) -> None:
        """The editor's watchers saw these change."""
        for path in paths:
            if self._stamps.pop(path, None) is not None:
                self.refresh(path)
        self.look()
        self.scan(_SCAN_DELAY)

    def look(self, opening: Path | None = None) -> None:
        """Catch up with what the open documents need, and one that is about to be opened. It is quick."""
        workspace = self._documents.workspace
        folders = {*self._open_folders(), *self.roots, *([opening.parent] if opening else ())}
        if any(self._has_other_rules(Configuration(), folders)):
            self.start_afresh()
            self.scan()
        else:
            self._apply(workspace.settle)
            for path in workspace.dependencies() | self.more_paths():
                self.refresh(path)

    def catch_up(self, seconds: float = math.inf) -> None:
        """Before a request about the whole workspace: walk it now, if a file may have come or gone."""
        self.look()
        if self._rests_until == math.inf or self._needs_walk(len(self._landmarks)):
            self.scan()
            self._scheduler.run_now(Job.SCAN, seconds)

    def refresh(self, path: Path) -> None:
        """Take in a file, if it has changed since the last call."""
        stamp = stamp_of(path)
        if self._stamps.get(path) == stamp:
            return
        self._stamps[path] = to_remember(stamp)
        if document := self._documents.at(path):
            if document.read_saved():
                self._publisher.changed(document, affects_others=True)
            return
        self.on_changed(path)
        self._index.changed(path)  # First, so that a file which only the index holds is not parsed again here.
        self._apply(lambda: self._documents.workspace.changed_on_disk(path))

    def _apply(self, change: Callable[[], None]) -> None:
        graph = self._documents.workspace.graph
        revision = graph.revision
        change()
        if graph.revision != revision:
            self._names.forget()
            self._publisher.changed(affects_others=True)

    def _open_folders(self) -> set[Path]:
        return {document.file.path.parent for document in self._documents if document.file.path}

    def _has_other_rules(self, on_disk: Configuration, folders: Iterable[Path]) -> Iterable[bool]:
        """For each folder, whether it has other settings now, or belongs to another project."""
        for folder in folders:
            new, old = on_disk.settings_in(folder), self._documents.configuration.settings_in(folder)
            is_same = (new.path, new.text, new.faults) == (old.path, old.text, old.faults)
            yield not is_same or self._documents.workspace.has_changed_project(folder)

    def _needs_walk(self, count: int) -> bool:
        """Looks at that many landmarks, going on from the last call."""
        for _ in range(min(count, len(self._landmarks))):
            path, stamp = self._landmarks[0]
            if stamp_of(path) != stamp:
                return True
            self._landmarks.rotate(-1)
        workspace = self._documents.workspace
        is_covered = workspace.projects() <= self._projects and workspace.searches.keys() <= self._searches
        return not (is_covered and self._seen.issuperset(self._index.needed_paths()))

    def _watch(self) -> Steps:
        self._scheduler.start(Job.WATCH, self._watch(), _WATCH_PAUSE)
        self.look()
        self.show_faults()
        if time.monotonic() > self._rests_until and self._needs_walk(_LANDMARKS_A_LOOK):
            self.scan()
        yield

    def show_faults(self) -> None:
        """Those of settings files and of folders. For a settings file that is open, the editor's text counts."""
        folders = {*self._settings_folders, *self._open_folders(), *self.roots}
        typed = self._documents.settings_texts
        in_use = [saved for saved in map(self._documents.configuration.settings_in, folders) if saved.path not in typed]
        in_use += [parse_settings(path, lines.text) for path, lines in typed.items()]
        self._publisher.show_project_faults(in_use, self._unreadable if self._index.shows_diagnostics else {})

    def _scan(self) -> Steps:
        """Walks the workspace once, and schedules the next walk."""
        began = time.process_time()
        try:
            yield from self._walk()
        except Exception:
            self.scan(_WATCHED_SCAN_PAUSE)
            raise
        pause = _WATCHED_SCAN_PAUSE if self.has_watchers else _SCAN_PAUSE
        cost = min(time.process_time() - began, 1)  # The time may include other work that came in between.
        self._rests_until = time.monotonic() + cost * _EARLY_SCAN_SHARE
        self._scheduler.start(Job.SCAN, self._scan(), max(pause, cost * _SCAN_SHARE))

    def _walk(self) -> Steps:
        walk = Walk(Configuration(folder=self._documents.configuration.folder))
        yield from walk.run(self.roots, self._documents.workspace)
        needed = {*self._index.needed_paths(), *self._documents.workspace.dependencies(), *self.more_paths()}
        seen = needed.union(walk.reportable, *walk.members.values())
        seen.update(document.file.path for document in self._documents if document.file.path)
        yield from self._follow_projects(walk, walk.folders() | {path.parent for path in seen})
        for path in seen | self._stamps.keys():
            self.refresh(path)
            yield
        landmarks: deque[tuple[Path, Stamp]] = deque()
        for path in walk.landmarks() | needed.difference(walk.reportable):
            landmarks.append((path, to_remember(stamp_of(path), walk.began_ns)))
            yield
        self._stamps = {path: stamp for path, stamp in self._stamps.items() if path in seen}
        self._landmarks, self._seen = landmarks, seen
        self._projects, self._searches = set(walk.members), set(walk.found)
        self._settings_folders, self._unreadable = walk.settings_folders, walk.unreadable
        self._index.set_paths(walk.reportable)
        if self._documents.update_exclusions(walk.finder, walk.project_finder):
            self._publisher.changed(affects_others=True)
        self.show_faults()

    def _follow_projects(self, walk: Walk, folders: set[Path]) -> Steps:
        """Take in what a walk has shown about settings, and about the files of each project."""
        for has_other_rules in self._has_other_rules(walk.configuration, folders):
            if has_other_rules:
                self.start_afresh()
                break
            yield
        if any(self._documents.workspace.searches.get(search, found) != found for search, found in walk.found.items()):
            self.start_afresh()
        workspace = self._documents.workspace
        for project in workspace.projects() & walk.members.keys():
            self._apply(partial(workspace.set_files, project, walk.members[project]))
