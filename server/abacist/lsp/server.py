"""Builds the server. Each handler is a few lines between the protocol and `ide`."""

import logging
import sys

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from abacist import __version__
from abacist.ide.completion import complete
from abacist.ide.hints import hints
from abacist.ide.hover import hover
from abacist.lsp.client import Client, content
from abacist.lsp.completion import completion_list
from abacist.lsp.diagnostics import Publisher
from abacist.lsp.documents import Documents
from abacist.lsp.protocol import Protocol
from abacist.text.lines import Encoding

logger = logging.getLogger("abacist")


class Server(LanguageServer):
    client: Client
    publisher: Publisher

    def __init__(self) -> None:
        super().__init__("abacist", __version__, protocol_cls=Protocol)
        self.documents = Documents()
        self.was_shut_down = False

    def report_server_error(self, error: Exception, source: object) -> None:
        # The default would raise a pop-up on every keystroke.
        logger.error("a handler failed", exc_info=error)


def serve() -> int:
    logging.basicConfig(stream=sys.stderr, level=logging.WARNING, format="%(levelname)s %(name)s: %(message)s")
    logging.captureWarnings(True)
    protocol, sys.stdout = sys.stdout.buffer, sys.stderr  # Nothing but the protocol may reach standard output.
    server = create_server()
    server.start_io(sys.stdin.buffer, protocol)
    return 0 if server.was_shut_down else 1


def create_server() -> Server:
    server = Server()
    _add_lifecycle(server)
    _add_features(server)
    return server


def _add_lifecycle(server: Server) -> None:
    documents = server.documents

    def changed(uri: str) -> None:
        document = documents.get(uri)
        server.publisher.changed(affects_others=document is None or documents.workspace.is_imported(document.file))

    @server.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        documents.encoding = Encoding(server.workspace.position_encoding or Encoding.UTF16)
        server.client = Client(params.capabilities)
        server.publisher = Publisher(server, documents, server.client)

    @server.feature(types.SHUTDOWN)
    def shutdown(params: None) -> None:
        server.was_shut_down = True

    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def did_open(params: types.DidOpenTextDocumentParams) -> None:
        documents.open(params.text_document)
        changed(params.text_document.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def did_change(params: types.DidChangeTextDocumentParams) -> None:
        documents.change(params)
        changed(params.text_document.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def did_save(params: types.DidSaveTextDocumentParams) -> None:
        for path in documents.workspace.dependencies():
            documents.workspace.changed_on_disk(path)
        server.publisher.changed(affects_others=True)

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def did_close(params: types.DidCloseTextDocumentParams) -> None:
        documents.close(params.text_document.uri)
        server.publisher.closed(params.text_document.uri)
        changed(params.text_document.uri)


def _add_features(server: Server) -> None:
    documents = server.documents

    @server.feature(types.TEXT_DOCUMENT_DIAGNOSTIC, types.DiagnosticOptions(True, False, "abacist"))
    def on_diagnostic(params: types.DocumentDiagnosticParams) -> types.RelatedFullDocumentDiagnosticReport:
        document = documents.get(params.text_document.uri)
        return types.RelatedFullDocumentDiagnosticReport(server.publisher.current(document) if document else [])

    @server.feature(types.TEXT_DOCUMENT_HOVER)
    def on_hover(params: types.HoverParams) -> types.Hover | None:
        document = documents.get(params.text_document.uri)
        if document and (found := hover(document.file, documents.offset(document.file, params.position))):
            shown = content(found.blocks, server.client.hover_markdown)
            return types.Hover(shown, documents.range(document.file, found.span))
        return None

    @server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=["."]))
    def on_completion(params: types.CompletionParams) -> types.CompletionList | None:
        if document := documents.get(params.text_document.uri):
            found = complete(document.file, documents.offset(document.file, params.position))
            return completion_list(found, document.file, documents, server.client)
        return None

    @server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
    def on_inlay_hint(params: types.InlayHintParams) -> list[types.InlayHint] | None:
        if document := documents.get(params.text_document.uri):
            return [
                types.InlayHint(documents.position(document.file, hint.offset), hint.label, padding_left=True)
                for hint in hints(document.file, documents.span(document.file, params.range))
            ]
        return None
