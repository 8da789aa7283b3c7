"""The documents that the editor has open, and places in them in the editor's terms.

Answers are built as plain JSON data, which is several times quicker to make and to send than lsprotocol's classes.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from lsprotocol import types
from pygls.uris import to_fs_path

from abacist.languages import ENDINGS, get_language, language_of
from abacist.lsp.inbox import Json
from abacist.project.configuration import Configuration
from abacist.project.discovery import Finder
from abacist.project.reading import Unreadable, normalised, read_file
from abacist.project.workspace import Workspace
from abacist.semantics.files import File
from abacist.semantics.language import full_language
from abacist.semantics.symbols import Location
from abacist.text.decoding import Decoded
from abacist.text.lines import Encoding, LineIndex
from abacist.text.spans import Edit, Span, Spanned, difference

# An editor's id for a format in which a language is embedded, with that format's ending.
_HOST_FORMATS = {"json": ".json", "jsonc": ".json", "yaml": ".yaml"}
_PARSING_COST = 30  # Parsing a text takes about this many times as long as finding its line ends.


@dataclass(eq=False)
class Document:
    uri: str  # As the editor spelled it.
    language_id: str  # The editor's.
    version: int
    file: File
    saved: Decoded | None = None
    is_excluded: bool = False  # By `exclude` in the settings, so that it gets no diagnostics.
    outline: dict[Hashable, str] = field(default_factory=dict)  # The parts of the last one that was sent.

    @property
    def is_embedded(self) -> bool:
        return self.language_id in _HOST_FORMATS

    @property
    def is_ours(self) -> bool:
        """False for JSON that holds no rules. The server says nothing about such a document."""
        return full_language(self.file).is_concerned(self.file)

    def read_saved(self) -> bool:
        """Only the bytes on disk show how a file is encoded. Returns whether that has changed."""
        before, self.saved = self.saved, None
        with suppress(Unreadable):
            self.saved = read_file(self.file.path)._replace(text="") if self.file.path else None
        return self.saved != before


class Documents:
    def __init__(self, encoding: Encoding, folder: Path | None) -> None:
        """A buffer that has no file takes the settings of `folder`."""
        self.encoding = encoding
        self.configuration = Configuration(folder=folder)
        self.workspace = Workspace(self.configuration.options_for, self.configuration)
        self.settings_texts: dict[Path, LineIndex] = {}  # Of the open settings files. Only a saved text takes effect.
        self._open: dict[str, Document] = {}
        self._by_path: dict[Path, Document] = {}

    def __iter__(self) -> Iterator[Document]:
        return iter(list(self._open.values()))

    @property
    def length(self) -> int:
        """The total length of the open texts."""
        return sum(len(document.file.text) for document in self._open.values())

    def get(self, uri: str) -> Document | None:
        """By any spelling of its URI."""
        return self._open.get(uri) or self.at(path_of(uri))

    def at(self, path: Path | None) -> Document | None:
        return self._by_path.get(path) if path else None

    def showing(self, path: Path) -> Document | None:
        """As `at`, but the editor may have opened the file by another path, through a symbolic link."""
        return next(filter(None, map(self._by_path.get, self.workspace.links.spellings(path))), None)

    def open(self, uri: str, language_id: str, version: int, text: str) -> Document | None:
        self.close(uri)
        path = path_of(uri)
        stated = self.configuration.stated_language(path) or (language_id if language_id in ENDINGS else None)
        name = PurePosixPath(unquote(_scheme_and_path(uri)[1]) + _HOST_FORMATS.get(language_id, ""))
        language = stated or language_of(name)
        if language is None:
            return None
        # If the file's ending gives the same language, it does not count as stated: `check` would not count it so.
        is_stated = bool(stated) and (language != language_of(name) or name.suffix.lower() in _HOST_FORMATS.values())
        file = self.workspace.open(path, get_language(language), text, is_stated=is_stated)
        document = self._open[uri] = Document(uri, language_id, version, file)
        if path:
            self._by_path[path] = document
            document.read_saved()
            finders = Finder(self.configuration), Finder(self.configuration, with_excluded=True)
            document.is_excluded = _is_excluded(path, *finders)
        return document

    def update_exclusions(self, finder: Finder, project_finder: Finder) -> bool:
        """After a change of ignore rules. Returns whether any document is affected."""
        changed = [
            document
            for path, document in self._by_path.items()
            if document.is_excluded != _is_excluded(path, finder, project_finder)
        ]
        for document in changed:
            document.is_excluded = not document.is_excluded
        return bool(changed)

    def change(self, document: Document, changes: Sequence[types.TextDocumentContentChangeEvent]) -> None:
        file = document.file
        if len(changes) > 1:
            # If parsing after each change would be slow, apply all the changes to the text and parse once.
            touched = file.unit_at(self._edit(file.lines, changes[0]).start)
            if len(changes) * len(touched.text) * _PARSING_COST > len(file.text):
                lines = LineIndex(file.text)
                self.change_text(lines, changes)
                self.workspace.edit(file, difference(file.text, lines.text))
                return
        for change in changes:
            self.workspace.edit(file, self._edit(file.lines, change))

    def settings_text(self, uri: str) -> LineIndex | None:
        path = path_of(uri) if self.settings_texts else None
        return self.settings_texts.get(path) if path else None

    def change_text(self, lines: LineIndex, changes: Sequence[types.TextDocumentContentChangeEvent]) -> None:
        for change in changes:
            lines.apply(self._edit(lines, change))

    def close(self, uri: str) -> Document | None:
        if document := self.get(uri):
            del self._open[document.uri]
            if document.file.path:
                del self._by_path[document.file.path]
            self.workspace.close(document.file)
        return document

    def start_afresh(self, folder: Path | None) -> None:
        """After a change of settings, which may alter how any file is read."""
        documents = list(self)
        self._open, self._by_path = {}, {}
        self.configuration = Configuration(folder=folder)
        self.workspace = Workspace(self.configuration.options_for, self.configuration)
        for document in documents:
            self.open(document.uri, document.language_id, document.version, document.file.text)

    def offset(self, file: File, position: types.Position) -> int:
        return file.lines.offset(position.line, position.character, self.encoding)

    def span(self, file: File, range: types.Range) -> Span:
        return self._span(file.lines, range)

    def position(self, lines: LineIndex, offset: int) -> Json:
        line, character = lines.position(offset, self.encoding)
        return {"line": line, "character": character}

    def range(self, lines: LineIndex, span: Spanned) -> Json:
        return {"start": self.position(lines, span.start), "end": self.position(lines, span.end)}

    def location(self, location: Location) -> Json:
        return {"uri": self.uri(location.file), "range": self.range(location.file.lines, location)}

    def text_edit(self, file: File, edit: Edit) -> Json:
        return {"range": self.range(file.lines, edit), "newText": edit.text}

    def workspace_edit(self, edits: Mapping[File, Sequence[Edit]], *, versioned: bool) -> Json:
        changes = {self.uri(file): [self.text_edit(file, edit) for edit in found] for file, found in edits.items()}
        return self.with_changes(changes, versioned=versioned)

    def with_changes(self, changes: dict[str, list[Json]], *, versioned: bool) -> Json:
        """A workspace edit, from the text edits for each URI."""
        if not versioned:
            return {"changes": changes}
        versions = {document.uri: document.version for document in self}
        return {
            "documentChanges": [
                {"textDocument": {"uri": uri, "version": versions.get(uri)}, "edits": found}
                for uri, found in changes.items()
            ]
        }

    def uri(self, file: File) -> str:
        if file.path:
            return self.uri_of(file.path)
        return next((document.uri for document in self._open.values() if document.file is file), "")

    def uri_of(self, path: Path) -> str:
        document = self.showing(path)
        return document.uri if document else path.as_uri()

    def _span(self, lines: LineIndex, range: types.Range) -> Span:
        ends = (lines.offset(place.line, place.character, self.encoding) for place in (range.start, range.end))
        return Span(*sorted(ends))

    def _edit(self, lines: LineIndex, change: types.TextDocumentContentChangeEvent) -> Edit:
        if isinstance(change, types.TextDocumentContentChangePartial):
            return Edit(*self._span(lines, change.range), change.text)
        return difference(lines.text, change.text)


def _is_excluded(path: Path, finder: Finder, project_finder: Finder) -> bool:
    """Whether the settings exclude a file. One that is only ignored or hidden is checked when it is open."""
    return finder.is_excluded(path) and not project_finder.is_excluded(path)


def path_of(uri: str) -> Path | None:
    """None for a document that is not a file, such as `untitled:` or Neovim's unnamed buffer, `file://`."""
    scheme, part = _scheme_and_path(uri)
    path = to_fs_path(uri) if scheme == "file" and part.strip("/") else None
    return normalised(Path(path)) if path and "\0" not in path else None


def _scheme_and_path(uri: str) -> tuple[str, str]:
    try:
        parts = urlsplit(uri)
    except ValueError:
        return "", ""
    return parts.scheme, parts.path
