"""The features for reading code: diagnostics, hover, hints, folds and selections."""

from lsprotocol import types

from abacist.ide.hints import Hint, HintKind, hints
from abacist.ide.hover import hover
from abacist.ide.regions import folds, selections
from abacist.ide.run_marks import with_marks
from abacist.lsp.client import content
from abacist.lsp.endpoint import Server
from abacist.lsp.inbox import Json
from abacist.lsp.protocol import EncodedList
from abacist.lsp.session import Session
from abacist.semantics.files import File


def add_to(server: Server) -> None:
    server.on_document(types.TEXT_DOCUMENT_HOVER, _hover)
    server.on_document(types.TEXT_DOCUMENT_INLAY_HINT, _hints)
    server.on_document(types.TEXT_DOCUMENT_FOLDING_RANGE, _folds)
    server.on_document(types.TEXT_DOCUMENT_SELECTION_RANGE, _selections)

    @server.feature(types.TEXT_DOCUMENT_DIAGNOSTIC, types.DiagnosticOptions(True, False, "abacist"))
    def diagnostics(params: types.DocumentDiagnosticParams) -> Json:
        document, publisher = server.session.documents.get(params.text_document.uri), server.session.publisher
        with server.cancellable():
            items = publisher.shown(document) if document else []
        return {"kind": types.DocumentDiagnosticReportKind.Full, "items": items}


def _hover(session: Session, file: File, params: types.HoverParams) -> Json | None:
    documents = session.documents
    if found := hover(file, documents.offset(file, params.position)):
        shown = content(found.blocks, session.client.hover_markdown, tables=session.client.markdown_tables)
        return {"contents": shown, "range": documents.range(file.lines, found.span)}
    return None


def _hints(session: Session, file: File, params: types.InlayHintParams) -> list[Json]:
    documents = session.documents

    def converted(hint: Hint) -> Json:
        found: Json = {"position": documents.position(file.lines, hint.offset), "label": hint.label}
        if hint.kind is HintKind.TYPE:
            found["kind"] = types.InlayHintKind.Type
        if hint.kind is not HintKind.TYPE or (hint.edit and hint.edit.text.startswith(" ")):
            found["paddingLeft"] = True
        if hint.edit:
            found["textEdits"] = [documents.text_edit(file, hint.edit)]
        if hint.in_full:
            found["tooltip"] = hint.in_full
        return found

    span, kinds = documents.span(file, params.range), session.preferences.hints
    found = with_marks(hints(file, span, kinds), session.runs.marks(file.path), span, kinds)
    return [converted(hint) for hint in found]


def _folds(session: Session, file: File, params: types.FoldingRangeParams) -> EncodedList:
    found = folds(file)
    if (limit := session.client.fold_limit) and len(found) > limit:
        found = sorted(sorted(found, key=lambda fold: fold.first_line - fold.last_line)[:limit])
    kinds = {False: "", True: f',"kind":"{types.FoldingRangeKind.Comment.value}"'}
    return EncodedList(
        [f'{{"startLine":{first},"endLine":{last}{kinds[is_comment]}}}' for first, last, is_comment in found]
    )


def _selections(session: Session, file: File, params: types.SelectionRangeParams) -> list[Json]:
    def nested(position: types.Position) -> Json:
        outer: Json = {}
        for span in reversed(selections(file, session.documents.offset(file, position))):
            outer = {"range": session.documents.range(file.lines, span), **({"parent": outer} if outer else {})}
        return outer

    return [nested(position) for position in params.positions]
