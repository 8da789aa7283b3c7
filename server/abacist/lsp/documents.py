"""The documents that the editor has open, and places in them in the editor's terms."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from lsprotocol import types
from pygls.uris import to_fs_path

from abacist.languages import ENDINGS, get_language, language_of
from abacist.project.workspace import Workspace
from abacist.semantics.files import File
from abacist.semantics.symbols import Location
from abacist.text.lines import Encoding
from abacist.text.spans import Edit, Span, Spanned, difference


@dataclass(eq=False)
class Document:
    uri: str  # As the editor spelled it.
    version: int
    file: File


class Documents:
    def __init__(self) -> None:
        self.workspace = Workspace()
        self.encoding = Encoding.UTF16
        self._open: dict[str, Document] = {}

    def __iter__(self) -> Iterator[Document]:
        return iter(list(self._open.values()))

    def get(self, uri: str) -> Document | None:
        return self._open.get(uri)

    def open(self, item: types.TextDocumentItem) -> None:
        self.close(item.uri)
        by_ending = language_of(PurePosixPath(unquote(urlsplit(item.uri).path)))
        if language := item.language_id if item.language_id in ENDINGS else by_ending:
            file = self.workspace.open(path_of(item.uri), get_language(str(language)), item.text)
            self._open[item.uri] = Document(item.uri, item.version, file)

    def change(self, params: types.DidChangeTextDocumentParams) -> None:
        if document := self.get(params.text_document.uri):
            document.version = params.text_document.version
            file = document.file
            for change in params.content_changes:
                if isinstance(change, types.TextDocumentContentChangePartial):
                    edit = Edit(*self.span(file, change.range), change.text)
                else:
                    edit = difference(file.text, change.text)
                self.workspace.edit(file, edit)

    def close(self, uri: str) -> None:
        if document := self._open.pop(uri, None):
            self.workspace.close(document.file)

    def offset(self, file: File, position: types.Position) -> int:
        return file.lines.offset(position.line, position.character, self.encoding)

    def span(self, file: File, range: types.Range) -> Span:
        return Span(*sorted((self.offset(file, range.start), self.offset(file, range.end))))

    def position(self, file: File, offset: int) -> types.Position:
        return types.Position(*file.lines.position(offset, self.encoding))

    def range(self, file: File, span: Spanned) -> types.Range:
        return types.Range(self.position(file, span.start), self.position(file, span.end))

    def location(self, location: Location) -> types.Location:
        return types.Location(self.uri(location.file), self.range(location.file, location))

    def uri(self, file: File) -> str:
        spelled = next((document.uri for document in self._open.values() if document.file is file), None)
        return spelled or (file.path.as_uri() if file.path else "")


def path_of(uri: str) -> Path | None:
    """None for a document that is not a file, such as `untitled:` or Neovim's unnamed buffer, `file://`."""
    path = to_fs_path(uri) if urlsplit(uri).path.strip("/") else None
    return Path(path) if path else None
