"""All that the server knows between `initialize` and `exit`, and how it follows the editor."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from lsprotocol import types

from abacist.ide.names import NameCache
from abacist.ide.navigation import whole_word
from abacist.languages import get_language
from abacist.lsp.client import Client, Preferences
from abacist.lsp.diagnostics import Publisher
from abacist.lsp.disk import Disk
from abacist.lsp.documents import Documents, path_of
from abacist.lsp.index import Index
from abacist.lsp.progress import Progress
from abacist.lsp.protocol import Protocol
from abacist.lsp.runs import Runs
from abacist.lsp.scheduler import Scheduler
from abacist.project.discovery import project_of
from abacist.project.reading import Unreadable, read_file
from abacist.project.settings import SETTINGS_NAME
from abacist.semantics.files import File
from abacist.semantics.language import Language, full_language
from abacist.text.lines import Encoding, LineIndex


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
        self.publisher.reports_on = lambda path: self.index.shows_diagnostics and path in self.index.paths
        self.runs = Runs(protocol, scheduler, self.documents, self.publisher, client)
        self.documents.workspace.on_provided = self._on_provided
        self.disk = Disk(scheduler, self.documents, self.publisher, self.index, self.names)
        self.disk.roots, self.disk.has_watchers = self.roots, client.watches_files
        self.disk.start_afresh = self._start_afresh
        self.disk.on_changed, self.disk.more_paths = self.runs.changed, self.runs.paths
        self._borrowed: dict[tuple[Path, Language], None] = {}

    def open(self, item: types.TextDocumentItem) -> None:
        path = path_of(item.uri)
        if path and path.name == SETTINGS_NAME:
            self.documents.settings_texts[path] = LineIndex(item.text)
            self.disk.show_faults()
            return
        self.disk.look(opening=path)
        self.names.forget()
        if path:
            self.disk.refresh(path)  # The files that use it may not yet know that it exists.
            self.index.opened(path)
        if document := self.documents.open(item.uri, item.language_id, item.version, item.text):
            self.publisher.changed(document, affects_others=self.documents.workspace.is_imported(document.file))
            self.publisher.place_failed_tests()
            self.runs.opened(document)
        self.index.pause_for_typing()
        if path and item.text != _text_of(path):
            self.index.changed(path)

    def change(self, params: types.DidChangeTextDocumentParams) -> None:
        if document := self.documents.get(params.text_document.uri):
            document.version = params.text_document.version
            with self.index.editing(document.file):
                self.documents.change(document, params.content_changes)
            self.names.forget(document.file)
            self.publisher.changed(document, affects_others=self.documents.workspace.is_imported(document.file))
            self.index.pause_for_typing()
            self.runs.edited(document)
        elif lines := self.documents.settings_text(params.text_document.uri):
            self.documents.change_text(lines, params.content_changes)
            self.disk.show_faults()

    def save(self, uri: str) -> None:
        if document := self.documents.get(uri):
            document.read_saved()
            self.index.catch_up()
            self.publisher.changed(document, affects_others=False)
            self.runs.edited(document, is_saved=True)
        self.disk.look()

    def close(self, uri: str) -> None:
        document = self.documents.get(uri)
        if document:
            is_imported, text = self.documents.workspace.is_imported(document.file), document.file.text
            self.documents.close(uri)
            self.names.forget()
            self.publisher.closed(document)
            self.publisher.changed(affects_others=is_imported)
            if path := document.file.path:
                self.runs.changed(path)
                self.publisher.place_failed_tests()
                self.index.closed(path)
                if text != _text_of(path):
                    self.index.changed(path)
        elif (path := path_of(uri)) and self.documents.settings_texts.pop(path, None):
            self.disk.show_faults()

    def prefer(self, preferences: Preferences) -> None:
        if preferences != self.preferences:
            self.preferences = preferences
            self.publisher.changed(affects_others=True)
            self.runs.set_automatic(preferences.runs_tests)
            if self.index.shows_diagnostics != preferences.workspace_diagnostics:
                self.index.shows_diagnostics = preferences.workspace_diagnostics
                self.publisher.place_failed_tests()
                self.index.redo(self.index.paths)

    def set_roots(self, roots: Sequence[Path]) -> None:
        self.roots = self.disk.roots = list(roots)
        if self._first_root != self.documents.configuration.folder:
            self._start_afresh()
        self.disk.scan()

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
        """An `ide.navigation.Search`, for use after `Disk.catch_up` and within `reading`."""
        language, configuration = full_language(home), self.documents.configuration
        holds_it = whole_word(word).search
        found = [item.file for item in self.documents if item.file.language is language and holds_it(item.file.text)]
        if home.path:
            links = self.documents.workspace.links
            paths = self.searchable_paths([] if home.is_built_in else [home.path])
            for path in paths:
                self.disk.refresh(path)
            for path in paths:
                is_candidate = self.index.may_use(path, home.path) and configuration.language_for(path) == language.id
                if is_candidate and holds_it(_text_of(path)):
                    links.look_up(path)
                    if not self.documents.showing(path):
                        found += filter(None, [self.borrow(path, language)])
        return [home, *(file for file in dict.fromkeys(found) if not self._repeats(file, home))]

    def _repeats(self, file: File, home: File) -> bool:
        """Whether a file is `home` again, perhaps by another path. If the editor has both open, each counts."""
        are_both_open = file is not home and self.documents.at(file.path) and self.documents.at(home.path)
        return self.documents.workspace.is_same_file(file, home) and not are_both_open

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
        self.disk.refresh(path)
        if self.index.is_being_indexed(path):
            self.index.restart()
        self._borrowed[path, language] = None
        return self.documents.workspace.hold(path, language)

    def _on_provided(self, name: str) -> None:
        self.index.changed(name)
        self.publisher.changed(affects_others=True)

    def _start_afresh(self) -> None:
        self.index.restart()
        self.names.forget()
        self.documents.start_afresh(self._first_root)
        self.documents.workspace.on_provided = self._on_provided
        self.index.start_afresh()
        self.runs.start_afresh()
        self.publisher.changed(affects_others=True)


def _text_of(path: Path) -> str:
    try:
        return read_file(path).text
    except Unreadable:
        return ""
