"""Formatting of a document, of a range, and of the line that is being typed."""

from lsprotocol import types

from abacist.ide.formatting import NotFormatted, format_edits, typed_indent
from abacist.lsp.endpoint import Server
from abacist.lsp.inbox import Json
from abacist.lsp.session import Session
from abacist.semantics.files import File
from abacist.syntax.layout import by_line
from abacist.text.spans import Span

_CLOSERS = (")", "]", "}")


def add_to(server: Server) -> None:
    def formatted(session: Session, file: File, uri: str, within: Span | None) -> list[Json] | None:
        width = _indent_width(session, file, uri)
        try:
            edits = format_edits(file, width, within) if width else []
        except NotFormatted as error:
            message = f"Abacist did not format this file: {error}."
            server.window_show_message(types.ShowMessageParams(types.MessageType.Warning, message))
            return None
        return [session.documents.text_edit(file, part) for edit in edits for part in by_line(file.text, edit)]

    def document(session: Session, file: File, params: types.DocumentFormattingParams) -> list[Json] | None:
        return formatted(session, file, params.text_document.uri, None)

    def lines(session: Session, file: File, params: types.DocumentRangeFormattingParams) -> list[Json] | None:
        within = _whole_lines(file, session.documents.span(file, params.range))
        return formatted(session, file, params.text_document.uri, within)

    server.on_document(types.TEXT_DOCUMENT_FORMATTING, document)
    server.on_document(types.TEXT_DOCUMENT_RANGE_FORMATTING, lines)
    triggers = types.DocumentOnTypeFormattingOptions("\n", list(_CLOSERS))
    server.on_document(types.TEXT_DOCUMENT_ON_TYPE_FORMATTING, _typed, triggers)


def _typed(session: Session, file: File, params: types.DocumentOnTypeFormattingParams) -> list[Json]:
    offset = session.documents.offset(file, params.position)
    line = file.lines.line_text(file.lines.position(offset).line)
    width = _indent_width(session, file, params.text_document.uri)
    if not width or (params.ch in _CLOSERS and not line.lstrip().startswith(_CLOSERS)):
        return []
    edit = typed_indent(file, offset, width)
    return [session.documents.text_edit(file, edit)] if edit else []


def _indent_width(session: Session, file: File, uri: str) -> int | None:
    """None for a file that the settings exclude. The editor's own width is not used, so that the command agrees."""
    document = session.documents.get(uri)
    return None if document and document.is_excluded else session.documents.configuration.indent_width(file.path)


def _whole_lines(file: File, span: Span) -> Span:
    """A selection that ends at the start of a line does not take in that line."""
    first, last = file.lines.position(span.start), file.lines.position(span.end)
    last_line = last.line - 1 if last.column == 0 and last.line > first.line else last.line
    end = len(file.text) if span.end == len(file.text) else file.lines.line_span(last_line).end
    return Span(file.lines.line_span(first.line).start, end)
