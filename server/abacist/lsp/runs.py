"""Runs the user's tests between messages, and keeps each result for as long as it holds."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import NamedTuple

from abacist.ide.run_marks import Mark, worst_marks
from abacist.languages import get_language
from abacist.lsp.client import Client
from abacist.lsp.diagnostics import Publisher
from abacist.lsp.documents import Document, Documents
from abacist.lsp.inbox import Json
from abacist.lsp.protocol import Protocol
from abacist.lsp.run_records import Record, record_of, record_of_trouble
from abacist.lsp.scheduler import Job, Scheduler, Steps
from abacist.project.mirror import Mirror
from abacist.project.pausing import Pausable
from abacist.semantics.crashes import OUR_BUG, crash_problem
from abacist.semantics.files import File
from abacist.semantics.language import full_language
from abacist.semantics.runs import RunRequest

logger = logging.getLogger("abacist")

_TESTS_CHANGED = "abacist/testsChanged"
_QUIET = 0.5  # Seconds from the last keystroke to a run.
# Seconds that a run goes on at a time. The least lets it end even if a message is always about to come.
_LEAST_TURN = 0.001
_LONGEST_TURN = 0.05
_MAX_KEPT = 1_000_000  # Characters of the files that stay parsed from one run to the next.
_REQUEST = RunRequest(wants_results=True, wants_values=True)


class _Order:
    """Asks for the scripts that rest on some files, and perhaps for their results."""

    def __init__(self, paths: Iterable[Path] = (), *, runs: bool = True) -> None:
        self.paths = dict.fromkeys(paths)  # Those whose scripts are not yet known.
        self.scripts: dict[Path, None] = {}
        self.runs = runs
        self.answer: Future[object] = Future()
        self.make_answer: Callable[[list[Path]], object] = list


class _Task(NamedTuple):
    path: Path
    is_run: bool  # Otherwise it finds the scripts that rest on the file.


class Runs:
    def __init__(
        self, protocol: Protocol, scheduler: Scheduler, documents: Documents, publisher: Publisher, client: Client
    ) -> None:
        self.records: dict[Path, Record] = {}  # By script.
        self._protocol = protocol
        self._scheduler = scheduler
        self._documents = documents
        self._publisher = publisher
        self._client = client
        self._is_automatic = True
        self._automatic = _Order()
        self._requested: list[_Order] = []
        self._scripts: set[Path] = set()  # All that were found.
        self._mirror: Mirror | None = None
        self._changed: set[Path] = set()  # Since the mirror last followed the editor.

    def paths(self) -> set[Path]:
        """The files, existing or not, on which a result rests."""
        return {path for record in self.records.values() for path in record.texts}

    def marks(self, path: Path | None) -> list[Mark]:
        records = self.records.values()
        return worst_marks(mark for record in records for mark in record.marks.get(path, ())) if path else []

    def request(self, paths: Iterable[Path], answer: Callable[[list[Path]], object], *, runs: bool) -> Future[object]:
        """`answer` gets the scripts that rest on the files. With `runs`, each has a record by then."""
        order = _Order(paths, runs=runs)
        order.make_answer = answer
        self._requested.append(order)
        self._wake(0)
        return order.answer

    def set_automatic(self, is_on: bool) -> None:
        if is_on != self._is_automatic:
            self._is_automatic, self._automatic = is_on, _Order()
            self.start_afresh()

    def start_afresh(self) -> None:
        self._mirror = None
        for script in list(self.records):
            self._drop(script)
        for document in self._documents:
            self.opened(document)

    def opened(self, document: Document) -> None:
        if path := document.file.path:
            self.changed(path)
            if full_language(document.file).may_hold_tests(path):
                self._look_at(document, _QUIET)

    def edited(self, document: Document, *, is_saved: bool = False) -> None:
        if path := document.file.path:
            self.changed(path)
            self._look_at(document, 0 if is_saved else _QUIET)

    def changed(self, path: Path) -> None:
        """Call when a file may have another text. The results that rest on the old one go at once."""
        if self._mirror:
            self._changed.add(path)
        for script, record in list(self.records.items()):
            if not self._holds(record.texts, [path]):
                self._drop(script)

    def _look_at(self, document: Document, delay: float) -> None:
        file = document.file
        if self._is_automatic and file.path and not document.is_excluded and full_language(file).may_be_tested(file):
            self._automatic.paths[file.path] = None
            self._wake(delay)

    def _wake(self, delay: float) -> None:
        self._scheduler.pause(Job.TEST, delay)
        if not self._scheduler.is_pending(Job.TEST):
            self._scheduler.start(Job.TEST, self._work())

    def _holds(self, texts: Mapping[Path, str | None], changed: Iterable[Path]) -> bool:
        workspace = self._documents.workspace
        paths = (path for each in changed for path in workspace.links.spellings(each) if path in texts)
        return all(texts[path] == workspace.current_text(path) for path in paths)

    def _drop(self, script: Path, *, runs_again: bool = True) -> None:
        record = self.records.pop(script)
        self._show(record, {"uri": record.report["uri"], "state": "outdated"})
        if self._is_automatic and runs_again:
            # A script that it has ceased to load may now be run on its own.
            loaded = (path for path in record.marks if self._documents.at(path))
            self._automatic.paths |= dict.fromkeys([script, *loaded])
            self._wake(_QUIET)

    def _show(self, record: Record, news: Json) -> None:
        """After a record has come or gone."""
        for path in record.diagnostics:
            found = (item for other in self.records.values() for item in other.diagnostics.get(path, ()))
            self._publisher.show_failed_tests(path, list(found))
        if any(map(self._documents.at, record.marks)):
            self._publisher.hints_changed()
        self._tell(news)

    def _tell(self, news: Json) -> None:
        if self._client.lists_tests:
            self._protocol.tell(_TESTS_CHANGED, news)

    def _work(self) -> Steps:
        if self._mirror:  # While there was no result that rests on them, nobody watched its files.
            self._changed |= self._mirror.dependencies()
        while task := self._next_task():
            mirror = self._mirror = self._mirror or Mirror(self._documents.workspace)
            changed, self._changed = self._changed, set()
            mirror.follow(changed)
            work = Pausable(partial(self._run if task.is_run else self._find_scripts, mirror, task.path))
            try:
                while self._is_wanted(task, mirror) and not work.outcome.done():
                    work.advance(self._end_of_turn())
                    yield
            finally:
                work.cancel()
            if self._is_wanted(task, mirror) and not work.outcome.exception():
                self._take(task, work.outcome.result())
            if mirror.length > _MAX_KEPT:
                self._mirror = None
            yield

    def _end_of_turn(self) -> Callable[[], bool]:
        began = time.monotonic()

        def has_come() -> bool:
            spent = time.monotonic() - began
            return spent > _LONGEST_TURN or (spent > _LEAST_TURN and self._scheduler.is_message_waiting())

        return has_come

    def _is_wanted(self, task: _Task, mirror: Mirror) -> bool:
        is_current = mirror is self._mirror and self._holds(mirror.asked, self._changed)
        return is_current and task == self._next_task()

    def _next_task(self) -> _Task | None:
        """Requests come first. Those that need nothing more are answered."""
        for order in list(self._requested):
            if not order.answer.cancelled():
                if task := next(self._tasks_of(order), None):
                    return task
                self._answer(order)
            self._requested.remove(order)
        return next(self._tasks_of(self._automatic), None)

    def _tasks_of(self, order: _Order) -> Iterator[_Task]:
        if order.runs:
            yield from (_Task(script, True) for script in order.scripts if script not in self.records)
        yield from (_Task(path, False) for path in order.paths)

    @staticmethod
    def _answer(order: _Order) -> None:
        try:
            answer = order.make_answer(sorted(order.scripts))
        except Exception as error:
            order.answer.set_exception(error)
        else:
            order.answer.set_result(answer)

    def _take(self, task: _Task, outcome: Record | Sequence[Path]) -> None:
        path = task.path
        if isinstance(outcome, Record):
            self._automatic.scripts.pop(path, None)
            self._scripts.add(path)
            self.records[path] = outcome
            # A script that another has begun to load is no longer run on its own.
            self._automatic.paths |= dict.fromkeys(outcome.texts.keys() & self.records.keys())
            self._show(outcome, outcome.report | {"state": "current"})
            return
        self._scripts.update(outcome)
        if path in self._scripts and path not in outcome:
            self._scripts.remove(path)
            if path in self.records:
                self._drop(path, runs_again=False)
            self._tell({"uri": self._documents.uri_of(path), "state": "gone"})
        for order in (self._automatic, *self._requested):
            if path in order.paths:
                del order.paths[path]
                if order is not self._automatic:
                    order.scripts |= dict.fromkeys(outcome)
                elif self._is_automatic:
                    new = (script for script in outcome if script not in self.records)
                    order.scripts |= dict.fromkeys(sorted(new, key=lambda script: not self._documents.at(script)))

    def _load(self, mirror: Mirror, path: Path) -> File | None:
        document, name = self._documents.at(path), self._documents.configuration.language_for(path)
        language = full_language(document.file) if document else get_language(name) if name else None
        return mirror.load(path, language) if language else None

    def _find_scripts(self, mirror: Mirror, path: Path) -> Record | Sequence[Path]:
        try:
            file = self._load(mirror, path)
            return full_language(file).scripts_resting_on(file) if file else ()
        except Exception:
            logger.exception("could not find the tests of %s", path)
            return ()

    def _run(self, mirror: Mirror, path: Path) -> Record | Sequence[Path]:
        uri = self._documents.uri_of(path)
        try:
            if file := self._load(mirror, path):
                result = full_language(file).run_tests(file, _REQUEST)
                return record_of(path, result, mirror.texts_behind(result.files), self._documents, self._publisher)
            return record_of_trouble(uri, "cannot read this file", mirror.asked)
        except Exception as error:
            logger.exception("could not run %s", path)
            return record_of_trouble(uri, f"{crash_problem(error, 'this file').message}; {OUR_BUG}", mirror.asked)
