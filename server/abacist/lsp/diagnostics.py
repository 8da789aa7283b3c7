"""The one owner of the diagnostics that the editor shows. It lets the editor pull them if it can, else pushes."""

import asyncio
from collections.abc import Sequence

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from abacist.lsp.client import Client
from abacist.lsp.documents import Document, Documents
from abacist.semantics.analysis import diagnostics_of
from abacist.semantics.diagnostics import Diagnostic, Severity
from abacist.semantics.symbols import Location

_PAUSE = 0.02  # Seconds of quiet before pushing, so that a burst of typing is analysed once.
_SEVERITIES = {
    Severity.ERROR: types.DiagnosticSeverity.Error,
    Severity.WARNING: types.DiagnosticSeverity.Warning,
    Severity.HINT: types.DiagnosticSeverity.Hint,
}


class Publisher:
    def __init__(self, server: LanguageServer, documents: Documents, client: Client) -> None:
        self._server = server
        self._documents = documents
        self._client = client
        self._pushed: dict[str, tuple[int, Sequence[types.Diagnostic]]] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._affects_others = False

    def current(self, document: Document) -> list[types.Diagnostic]:
        return [self._converted(document, diagnostic) for diagnostic in diagnostics_of(document.file)]

    def changed(self, *, affects_others: bool) -> None:
        """Call after any change. The editor asks again by itself only for the document that it changed."""
        self._affects_others |= affects_others
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(_PAUSE, self._publish)

    def closed(self, uri: str) -> None:
        if self._pushed.pop(uri, None):
            self._server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    def _publish(self) -> None:
        if self._affects_others and self._client.refreshes_hints:
            self._server.workspace_inlay_hint_refresh(None)
        if self._affects_others and self._client.pulls_diagnostics and self._client.refreshes_diagnostics:
            self._server.workspace_diagnostic_refresh(None)
        self._affects_others = False
        if self._client.pulls_diagnostics:
            return
        for document in self._documents:
            diagnostics = self.current(document)
            if self._pushed.get(document.uri) != (document.version, diagnostics):
                self._pushed[document.uri] = document.version, diagnostics
                params = types.PublishDiagnosticsParams(document.uri, diagnostics, document.version)
                self._server.text_document_publish_diagnostics(params)

    def _converted(self, document: Document, diagnostic: Diagnostic) -> types.Diagnostic:
        related = [
            types.DiagnosticRelatedInformation(self._documents.location(place), message)
            for place, message in diagnostic.related
            if isinstance(place, Location)
        ]
        lines = [diagnostic.message, diagnostic.label, *(f"help: {advice}" for advice in diagnostic.help)]
        return types.Diagnostic(
            range=self._documents.range(document.file, diagnostic),
            message="\n".join(filter(None, lines)),
            severity=_SEVERITIES[diagnostic.severity],
            code=diagnostic.code.name,
            source="abacist",
            tags=[types.DiagnosticTag.Unnecessary] if diagnostic.code.fades else None,
            related_information=related or None,
        )
