"""Sends all the diagnostics that the editor shows.

Those of an open document are pulled by the editor if it can, else pushed. Those of any other file are pushed.
"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from lsprotocol import types

from abacist.lsp.client import Client
from abacist.lsp.documents import Document, Documents
from abacist.lsp.inbox import Json
from abacist.lsp.protocol import Protocol
from abacist.lsp.scheduler import Job, Scheduler, Steps
from abacist.project.reporting import reported
from abacist.project.settings import Settings
from abacist.semantics.analysis import unit_diagnostics
from abacist.semantics.codes import CONSTANT_FAILURE
from abacist.semantics.diagnostics import Diagnostic, Severity
from abacist.semantics.files import File, in_file_order
from abacist.semantics.symbols import Location
from abacist.text.interruption import Interrupted
from abacist.text.lines import LineIndex

_REFRESH_PAUSE = 0.1  # Seconds of quiet before the editor is told to ask again about all that it shows.
_SEVERITIES = {
    Severity.ERROR: types.DiagnosticSeverity.Error,
    Severity.WARNING: types.DiagnosticSeverity.Warning,
    Severity.HINT: types.DiagnosticSeverity.Hint,
}


class Publisher:
    def __init__(self, protocol: Protocol, scheduler: Scheduler, documents: Documents, client: Client) -> None:
        self._protocol = protocol
        self._scheduler = scheduler
        self._documents = documents
        self._client = client
        self._stale: dict[str, None] = {}  # The most urgent last.
        self._pushed: dict[str, tuple[int, list[Json]]] = {}
        self._unopened: dict[Path, list[Json]] = {}  # What the editor was sent.
        self._checked: dict[Path, list[Json]] = {}  # The part of that which a check found.
        self._failed_tests: dict[Path, list[Json]] = {}  # For open files too.
        self.reports_on: Callable[[Path], bool] = lambda path: True  # For a file that is not open.
        self._project_faults: set[Path] = set()

    def current(self, document: Document) -> list[Diagnostic]:
        return [] if document.is_excluded else reported(document.file, self._documents.configuration, document.saved)

    def shown(self, document: Document) -> list[Json]:
        """The current diagnostics, and those of tests."""
        checked, path = self.converted(document.file.lines, self.current(document)), document.file.path
        return self._with_failed_tests(path, checked) if path and not document.is_excluded else checked

    def changed(self, document: Document | None = None, *, affects_others: bool) -> None:
        """Call after any change. The editor asks again by itself only for the document that it changed."""
        if affects_others:
            self._stale = dict.fromkeys(other.uri for other in self._documents)
            self._scheduler.start(Job.REFRESH, self._refresh(), _REFRESH_PAUSE)
        if document:
            self._stale.pop(document.uri, None)
            self._stale[document.uri] = None
        if not self._client.pulls_diagnostics:
            self._scheduler.start(Job.PUBLISH, self._publish())

    def closed(self, document: Document) -> None:
        self._stale.pop(document.uri, None)
        if self._pushed.pop(document.uri, None):
            self._push(document.uri, [])

    def show_unopened(self, path: Path, diagnostics: list[Json]) -> None:
        self._checked.pop(path, None)
        if diagnostics:
            self._checked[path] = diagnostics
        if path in self._failed_tests and self.reports_on(path) and not self._documents.showing(path):
            diagnostics = self._with_failed_tests(path, diagnostics)
        if self._unopened.pop(path, []) != diagnostics:
            self._push(path.as_uri(), diagnostics)
        if diagnostics:
            self._unopened[path] = diagnostics

    def show_failed_tests(self, path: Path, diagnostics: list[Json]) -> None:
        if self._failed_tests.pop(path, []) == diagnostics == []:
            return
        if diagnostics:
            self._failed_tests[path] = diagnostics
        if document := self._documents.at(path):
            self.changed(document, affects_others=self._client.pulls_diagnostics)
        else:
            self.show_unopened(path, self._checked.get(path, []))

    def place_failed_tests(self) -> None:
        """Call when a file is opened or closed, or `reports_on` changes."""
        for path in self._failed_tests:
            self.show_unopened(path, self._checked.get(path, []))

    def hints_changed(self) -> None:
        if self._client.refreshes_hints:
            self._scheduler.start(Job.REFRESH_HINTS, self._refresh_hints())

    def show_project_faults(self, in_use: Iterable[Settings], unreadable: Mapping[Path, Diagnostic]) -> None:
        """The faults of settings files, and of folders that cannot be listed. Those shown earlier are taken back."""
        faulty = {settings.path: settings for settings in in_use if settings.path and settings.faults}
        found = {path: self.converted(LineIndex(settings.text), settings.faults) for path, settings in faulty.items()}
        found |= {path: self.converted(LineIndex(""), [fault]) for path, fault in unreadable.items()}
        for path in self._project_faults | found.keys():
            self.show_unopened(path, found.get(path, []))
        self._project_faults = set(found)

    def converted(self, lines: LineIndex, diagnostics: Iterable[Diagnostic]) -> list[Json]:
        return [self._converted(lines, diagnostic) for diagnostic in diagnostics]

    def _publish(self) -> Steps:
        while self._stale:
            with suppress(Interrupted):
                yield from self._scheduler.interruptible(self._publish_stale())
            yield

    def _publish_stale(self) -> Steps:
        for uri in reversed(list(self._stale)):
            if document := self._documents.get(uri):
                yield from check_in_steps(document.file)
                diagnostics = self.shown(document)
                is_silent = not (diagnostics or document.is_ours or uri in self._pushed)
                if self._pushed.get(uri) != (document.version, diagnostics) and not is_silent:
                    self._pushed[uri] = document.version, diagnostics
                    self._push(uri, diagnostics, version=document.version)
            self._stale.pop(uri, None)
            yield

    def _refresh(self) -> Steps:
        for method, is_supported in (
            (types.WORKSPACE_DIAGNOSTIC_REFRESH, self._client.refreshes_diagnostics),
            (types.WORKSPACE_INLAY_HINT_REFRESH, self._client.refreshes_hints),
            (types.WORKSPACE_SEMANTIC_TOKENS_REFRESH, self._client.refreshes_colours),
        ):
            if is_supported and any(self._documents):
                self._protocol.send_request(method)
        yield

    def _refresh_hints(self) -> Steps:
        self._protocol.send_request(types.WORKSPACE_INLAY_HINT_REFRESH)
        yield

    def _with_failed_tests(self, path: Path, checked: list[Json]) -> list[Json]:
        found = list(checked)
        for failure in self._failed_tests.get(path, ()):
            if failure not in found and not any(_explains(item, failure) for item in checked):
                found.append(failure)
        return found

    def _push(self, uri: str, diagnostics: list[Json], **more: int) -> None:
        self._protocol.tell(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, {"uri": uri, "diagnostics": diagnostics, **more})

    def _converted(self, lines: LineIndex, diagnostic: Diagnostic) -> Json:
        texts = [diagnostic.message, diagnostic.label, *(f"help: {advice}" for advice in diagnostic.help)]
        found: Json = {
            "range": self._documents.range(lines, diagnostic),
            "message": "\n".join(filter(None, texts)),
            "severity": _SEVERITIES[diagnostic.severity],
            "code": diagnostic.code.name,
            "source": "abacist",
        }
        if diagnostic.code.fades:
            found["tags"] = [types.DiagnosticTag.Unnecessary]
        if related := [(place, message) for place, message in diagnostic.related if isinstance(place, Location)]:
            found["relatedInformation"] = [
                {"location": self._documents.location(place), "message": message} for place, message in related
            ]
        return found


def _explains(checked: Json, failure: Json) -> bool:
    """Whether a check has already reported why a test fails. One mistake gets one diagnostic."""
    is_error = checked["severity"] == types.DiagnosticSeverity.Error
    if not is_error and checked["code"] not in (failure["code"], CONSTANT_FAILURE.name):
        return False
    (start, end), (first, last) = _ends(checked), _ends(failure)
    return start <= last and first <= end


def _ends(diagnostic: Json) -> list[tuple[int, int]]:
    return [(place["line"], place["character"]) for place in diagnostic["range"].values()]


def check_in_steps(file: File) -> Steps:
    """Checks the declarations that are out of date, one in each step."""
    for unit in in_file_order(file.unchecked):
        if unit in file.unchecked:  # An edit between two steps may have removed it.
            unit_diagnostics(unit)
            yield
