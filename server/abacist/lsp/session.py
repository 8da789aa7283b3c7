"""All that the server knows between `initialize` and `exit`, and how it follows the editor and the disk."""

import math
import os
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from lsprotocol import types

from abacist.ide.names import NameCache
from abacist.ide.navigation import whole_word
from abacist.languages import get_language
from abacist.lsp.client import Client, Preferences
from abacist.lsp.diagnostics import Publisher
from abacist.lsp.documents import Documents, path_of
from abacist.lsp.index import Index
from abacist.lsp.progress import Progress
from abacist.lsp.protocol import Protocol
from abacist.lsp.scheduler import Job, Scheduler, Steps
from abacist.project.configuration import Configuration
from abacist.project.discovery import Finder, project_of
from abacist.project.reading import Unreadable, read_file
from abacist.semantics.files import File
from abacist.semantics.language import Language, full_language
from abacist.text.lines import Encoding

# Seconds between two looks at what the open files need, and between two walks of the whole workspace.
# The editor's file watchers miss files outside the roots and in moved folders, so a rare walk is needed even with them.
_WATCH_PAUSE = 0.5
_SCAN_PAUSE = 1.5
_WATCHED_SCAN_PAUSE = 30
_SCAN_SHARE = 50  # The pause after a walk is at least this many times as long as the walk.
_SCAN_DELAY = 0.1  # Seconds from a watcher's event to the walk, since events come in bursts.

_Stamp = tuple[int, int, int] | None


class Session:
    def __init__(
        self, protocol: Protocol, scheduler: Scheduler, client: Client, encoding: Encoding, roots: Sequence[Path]
    ) -> None:
        self.client = client
        self.scheduler = scheduler
        self.roots = list(roots)
        self.preferences = Preferences()
        self.documents = Documents(encoding, self._first_root)
        self.names = NameCache()
        self.publisher = Publisher(protocol, scheduler, self.documents, client)
        self.index = Index(self.documents, self.publisher, scheduler, Progress(protocol, client))
        self.documents.workspace.on_provided = self._on_provided
        self._stamps: dict[Path, _Stamp] = {}
        self._folders: dict[Path, _Stamp] = {}  # Those of the last walk. A new file changes its folder's stamp.
        self._borrowed: dict[tuple[Path, Language], None] = {}

    def start(self) -> None:
        self.scheduler.start(Job.WATCH, self._watch(), _WATCH_PAUSE)
        self.scheduler.start(Job.SCAN, self._scan())

    def open(self, item: types.TextDocumentItem) -> None:
        self.look_at_disk()
        self.names.forget()
        if path := path_of(item.uri):
            self.index.opened(path)
        if document := self.documents.open(item.uri, item.language_id, item.version, item.text):
            self.publisher.changed(document, affects_others=self.documents.workspace.is_imported(document.file))
        self.index.pause_for_typing()
        if path and item.text != _text_of(path):
            self.index.changed(path)

    def change(self, params: types.DidChangeTextDocumentParams) -> None:
        if document := self.documents.get(params.text_document.uri):
            document.version = params.text_document.version
            self.documents.change(document, params.content_changes)
            self.names.forget(document.file)
            self.publisher.changed(document, affects_others=self.documents.workspace.is_imported(document.file))
            self.index.pause_for_typing()
            if document.file.path:
                self.index.changed(document.file.path)

    def save(self, uri: str) -> None:
        if document := self.documents.get(uri):
            document.read_saved()
            self.publisher.changed(document, affects_others=False)
        self.look_at_disk()

    def close(self, uri: str) -> None:
        document = self.documents.get(uri)
        if document:
            is_imported, text = self.documents.workspace.is_imported(document.file), document.file.text
            self.documents.close(uri)
            self.names.forget()
            self.publisher.closed(document)
            self.publisher.changed(affects_others=is_imported)
            if path := document.file.path:
                self.index.redo([path])
                if text != _text_of(path):
                    self.index.changed(path)

    def prefer(self, preferences: Preferences) -> None:
        if preferences != self.preferences:
            self.preferences = preferences
            self.publisher.changed(affects_others=True)
            if self.index.shows_diagnostics != preferences.workspace_diagnostics:
                self.index.shows_diagnostics = preferences.workspace_diagnostics
                self.index.redo(self.index.paths)

    def set_roots(self, roots: Sequence[Path]) -> None:
        self.roots = list(roots)
        if self._first_root != self.documents.configuration.folder:
            self._start_afresh()
        self.scheduler.start(Job.SCAN, self._scan())

    def changed_on_disk(self, paths: Iterable[Path]) -> None:
        """The editor's watchers saw these change."""
        for path in paths:
            if self._stamps.pop(path, None):
                self._refresh_if_changed(path)
        self.look_at_disk()
        self.scheduler.start(Job.SCAN, self._scan(), _SCAN_DELAY)

    def look_at_disk(self) -> None:
        """Catch up with what the open documents need. It is quick."""
        folders = {document.file.path.parent for document in self.documents if document.file.path}
        self._reload_changed_settings(Configuration(), {*folders, *self.roots})
        for path in self.documents.workspace.dependencies():
            self._refresh_if_changed(path)

    def catch_up(self, seconds: float = math.inf) -> None:
        """Before a request about the whole workspace: walk it now, if a file may have come or gone."""
        self.look_at_disk()
        if any(_stamp_of(folder) != self._folders.get(folder) for folder in (*self.roots, *self._folders)):
            self.scheduler.start(Job.SCAN, self._scan())
            self.scheduler.run_now(Job.SCAN, seconds)

    @contextmanager
    def reading(self, uri: str) -> Iterator[File | None]:
        """The file of a request, from disk if it is not open. Files loaded for the request are released at its end."""
        try:
            document = self.documents.get(uri)
            file = document.file if document else self._from_disk(path_of(uri))
            yield file if file and full_language(file).is_concerned(file) else None
        finally:
            while self._borrowed:
                self.documents.workspace.release(*self._borrowed.popitem()[0])

    def search(self, home: File, word: str) -> list[File]:
        """An `ide.navigation.Search`, for use after `catch_up` and within `reading`."""
        language, configuration = full_language(home), self.documents.configuration
        holds_it = whole_word(word).search
        found = [item.file for item in self.documents if item.file.language is language and holds_it(item.file.text)]
        for path in self.searchable_paths([] if home.is_built_in else [home.path]) if home.path else ():
            self._refresh_if_changed(path)
            is_candidate = self.index.may_use(path, home.path) and configuration.language_for(path) == language.id
            if is_candidate and not self.documents.at(path) and holds_it(_text_of(path)):
                found += filter(None, [self.borrow(path, language)])
        return list(dict.fromkeys([home, *found]))

    def searchable_paths(self, homes: Iterable[Path]) -> list[Path]:
        """The files of the roots, and those of the project of each home that lies outside them."""
        outside = (home for home in homes if not any(home.is_relative_to(root) for root in self.roots))
        projects = dict.fromkeys(map(project_of, outside))
        others = (path for project in projects for path in project.files(self.documents.configuration))
        return list(dict.fromkeys([*self.index.paths, *others]))

    @property
    def _first_root(self) -> Path | None:
        return self.roots[0] if self.roots else None

    def _from_disk(self, path: Path | None) -> File | None:
        name = self.documents.configuration.language_for(path)
        return self.borrow(path, get_language(name)) if path and name else None

    def give_back(self, file: File) -> None:
        """Release a borrowed file before the end of the request."""
        if file.path and (key := (file.path, full_language(file))) in self._borrowed:
            del self._borrowed[key]
            self.documents.workspace.release(*key)

    def borrow(self, path: Path, language: Language) -> File | None:
        """Load a file until the end of `reading`."""
        self._refresh_if_changed(path)
        if self.index.is_being_indexed(path):
            self.index.restart()
        self._borrowed[path, language] = None
        return self.documents.workspace.hold(path, language)

    def _on_provided(self, name: str) -> None:
        self.index.changed(name)
        self.publisher.changed(affects_others=True)

    def _watch(self) -> Steps:
        self.scheduler.start(Job.WATCH, self._watch(), _WATCH_PAUSE)
        self.look_at_disk()
        self.publisher.show_settings_faults()
        yield

    def _scan(self) -> Steps:
        """Walks the workspace once, and schedules the next walk."""
        began = time.process_time()
        try:
            yield from self._walk()
        except Exception:
            self.scheduler.start(Job.SCAN, self._scan(), _WATCHED_SCAN_PAUSE)
            raise
        pause = _WATCHED_SCAN_PAUSE if self.client.watches_files else _SCAN_PAUSE
        cost = min(time.process_time() - began, 1)  # The time may include other work that came in between.
        self.scheduler.start(Job.SCAN, self._scan(), max(pause, cost * _SCAN_SHARE))

    def _walk(self) -> Steps:
        configuration = Configuration()
        reportable: dict[Path, None] = {}
        seen: set[Path] = set()
        folders = {root: _stamp_of(root) for root in self.roots}
        for root in self.roots:
            for path in Finder(configuration).files(root):
                reportable[path] = None
                if path.parent not in folders:
                    folders[path.parent] = _stamp_of(path.parent)
                yield
        for project in self.documents.workspace.projects():
            for path in project.files(configuration):
                seen.add(path)
                yield
        seen.update(reportable, self.index.needed_paths(), self.documents.workspace.dependencies())
        self._reload_changed_settings(configuration, {path.parent for path in seen})
        for path in seen | self._stamps.keys():
            self._refresh_if_changed(path)
            yield
        self._stamps = {path: stamp for path, stamp in self._stamps.items() if path in seen}
        self._folders = folders
        self.index.set_paths(reportable)
        self.publisher.show_settings_faults()

    def _refresh_if_changed(self, path: Path) -> None:
        stamp = _stamp_of(path)
        if path in self._stamps and self._stamps[path] == stamp:
            return
        self._stamps[path] = stamp
        if not self.documents.at(path):
            workspace = self.documents.workspace
            revision = workspace.graph.revision
            workspace.changed_on_disk(path)
            self.index.changed(path)
            if workspace.graph.revision != revision:
                self.names.forget()
                self.publisher.changed(affects_others=True)

    def _reload_changed_settings(self, on_disk: Configuration, folders: Iterable[Path]) -> None:
        known = self.documents.configuration
        pairs = ((on_disk.settings_in(folder), known.settings_in(folder)) for folder in folders)
        if any((new.path, new.text) != (old.path, old.text) for new, old in pairs):
            self._start_afresh()
            self.scheduler.start(Job.SCAN, self._scan())

    def _start_afresh(self) -> None:
        self.index.restart()
        self.names.forget()
        self.documents.start_afresh(self._first_root)
        self.documents.workspace.on_provided = self._on_provided
        self.index.redo(self.index.paths)
        self.publisher.changed(affects_others=True)


def _stamp_of(path: Path) -> _Stamp:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def _text_of(path: Path) -> str:
    try:
        return read_file(path).text
    except Unreadable:
        return ""
