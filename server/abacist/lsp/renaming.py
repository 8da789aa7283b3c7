"""Rename: gives it the files of the workspace, and puts its result in the editor's terms."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from lsprotocol import types

from abacist.ide.actions import ActionKind
from abacist.ide.occurrences import Source
from abacist.ide.rename import RenameRefused, Renaming, prepare_rename, rename
from abacist.languages import get_language
from abacist.lsp.endpoint import Server
from abacist.lsp.inbox import Json
from abacist.lsp.session import Session
from abacist.project.reading import Unreadable, read_file, readable_path
from abacist.semantics.diagnostics import Diagnostic
from abacist.semantics.files import File
from abacist.semantics.language import full_language
from abacist.text.lines import LineIndex
from abacist.text.spans import Span, apply_edits, meet, shifted
from abacist.text.wording import counted, one_line, quoted

_UNSURE = "unsure"  # The id of the change annotation.
_LIST_PLACES = "abacist/listPlaces"
_MAX_SHOWN = 12  # Places in a message. The log has them all.


def add_to(server: Server) -> None:
    def answer(session: Session, file: File, params: types.RenameParams) -> Json:
        documents, client = session.documents, session.client
        offset = documents.offset(file, params.position)
        renaming = rename(documents.workspace, file, offset, params.new_name, _Sources(session))
        if renaming.unsure and not client.confirms_edits:
            _list_unsure(server, renaming)
            renaming = renaming._replace(unsure={})
        return _workspace_edit(session, renaming)

    server.on_document(types.TEXT_DOCUMENT_PREPARE_RENAME, _prepare)
    server.on_document(types.TEXT_DOCUMENT_RENAME, answer, reads_workspace=True)


def renaming_fixes(session: Session, file: File, span: Span, diagnostics: Sequence[Diagnostic]) -> list[Json]:
    """The code action for the first diagnostic here that a rename mends. Each would cost a search of the workspace."""
    item = next((item for item in diagnostics if item.new_name and meet(item, span)), None)
    if item is None:
        return []
    session.disk.catch_up()
    try:
        renaming = rename(session.documents.workspace, file, item.start, item.new_name, _Sources(session))
    except RenameRefused:
        return []
    title = f"Rename it to {quoted(item.new_name)}"
    if renaming.unsure and not session.client.confirms_edits:
        count = sum(map(len, renaming.unsure.values()))
        title += f", and leave {counted(count, 'place')} that may also mean it"
        renaming = renaming._replace(unsure={})
    edit, mended = _workspace_edit(session, renaming), session.publisher.converted(file.lines, [item])
    return [{"title": title, "kind": ActionKind.QUICK_FIX, "edit": edit, "diagnostics": mended}]


def _prepare(session: Session, file: File, params: types.PrepareRenameParams) -> Json:
    name = prepare_rename(file, session.documents.offset(file, params.position))
    return {"range": session.documents.range(file.lines, name.span), "placeholder": name.definitions[0].name}


class _Sources:
    """An `ide.occurrences.Sources`, for one request."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._loaded: list[File] = []

    def around(self, homes: Collection[Path]) -> Iterator[Source]:
        documents = self._session.documents
        for file in (document.file for document in documents):
            yield Source(file.path, full_language(file), file.text, file)
        for path in self._session.searchable_paths(homes):
            self._session.disk.refresh(path)  # So that the index does not answer `may_use` for an older text.
            if not documents.at(path) and (source := self._read(path)):
                yield source

    def _read(self, path: Path) -> Source | None:
        configuration = self._session.documents.configuration
        if name := configuration.language_for(path):
            with suppress(Unreadable):
                language, text = get_language(name), read_file(path).text
                if language.claims(path, text, configuration.options_for(path, language)):
                    return Source(path, language, text)
        return None

    def may_use(self, source: Source, home: Path) -> bool:
        return source.path is None or self._session.index.may_use(source.path, home)

    def load(self, source: Source) -> File | None:
        if source.buffer or source.path is None:
            return source.buffer
        # The last file is kept until the next has been checked, so that what both import stays loaded.
        while len(self._loaded) > 1:
            self._session.give_back(self._loaded.pop(0))
        file = self._session.borrow(source.path, source.language)
        self._loaded += [file] if file and file not in self._loaded else []
        return file


def _workspace_edit(session: Session, renaming: Renaming) -> Json:
    documents, changes = session.documents, dict[str, list[Json]]()
    for source in {**renaming.sure, **renaming.unsure}:
        lines, unsure = LineIndex(source.text), set(renaming.unsure.get(source, ()))
        edits = changes[_uri(session, source)] = []
        for edit in sorted([*renaming.sure.get(source, ()), *unsure]):
            edits.append({"range": documents.range(lines, edit), "newText": edit.text})
            if edit in unsure:
                edits[-1]["annotationId"] = _UNSURE
    result = documents.with_changes(changes, versioned=session.client.versioned_edits)
    if renaming.unsure:
        label, description = f"May also mean {quoted(renaming.old)}", "Confirm the places that do."
        result["changeAnnotations"] = {_UNSURE: {"label": label, "description": description, "needsConfirmation": True}}
    return result


def _uri(session: Session, source: Source) -> str:
    if source.buffer:
        return session.documents.uri(source.buffer)
    return session.documents.uri_of(source.path) if source.path else ""


def _unsure_places(renaming: Renaming) -> Iterator[tuple[Source, LineIndex, Span]]:
    """Where each is once the sure edits are made."""
    for source, edits in renaming.unsure.items():
        sure = renaming.sure.get(source, [])
        lines = LineIndex(apply_edits(source.text, sure))
        for edit in edits:
            yield source, lines, shifted(edit, (len(edit.text) - len(renaming.old)) * bisect_left(sure, edit))


def _list_unsure(server: Server, renaming: Renaming) -> None:
    session, places = server.session, list(_unsure_places(renaming))
    title = f"Not renamed: {counted(len(places), 'place')} that may also mean {quoted(renaming.old)}"
    if session.client.lists_places:
        listed = [_location(session, *place) for place in places]
        server.protocol.tell(_LIST_PLACES, {"title": title, "places": listed})
        return
    names = []
    for source, lines, span in places:
        line, column = lines.position(span.start)
        names.append(f"{_short_name(session, source)}:{line + 1}:{column + 1}")
    if len(names) > _MAX_SHOWN:
        server.protocol.tell(types.WINDOW_LOG_MESSAGE, _warning([title, *names]))
        names[_MAX_SHOWN:] = [f"and {len(names) - _MAX_SHOWN:,} more, which are in the server's log"]
    server.protocol.tell(types.WINDOW_SHOW_MESSAGE, _warning([title, *names]))


def _location(session: Session, source: Source, lines: LineIndex, span: Span) -> Json:
    start, end = lines.line_span(lines.position(span.start).line)
    return {"uri": _uri(session, source), "range": session.documents.range(lines, span), "text": lines.text[start:end]}


def _short_name(session: Session, source: Source) -> str:
    path = source.path
    if path is None:
        return one_line(_uri(session, source))
    return one_line(
        readable_path(next((path.relative_to(root) for root in session.roots if root in path.parents), path))
    )


def _warning(lines: list[str]) -> Json:
    return {"type": types.MessageType.Warning, "message": "\n".join(lines)}
