"""Checks the files that are not open, in the background, and keeps of each only a summary."""

import logging
from collections.abc import Generator, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from abacist.ide.outline import listings
from abacist.languages import get_language
from abacist.lsp.diagnostics import Publisher, check_in_steps
from abacist.lsp.documents import Documents
from abacist.lsp.inbox import Json
from abacist.lsp.progress import Progress
from abacist.lsp.scheduler import Job, Scheduler, Steps
from abacist.project.inputs import Need, needs_of
from abacist.project.reading import Unreadable, read_file
from abacist.project.reporting import reported
from abacist.semantics.diagnostics import Severity
from abacist.semantics.files import File
from abacist.semantics.language import Language
from abacist.semantics.symbols import SymbolKind
from abacist.text.lines import Encoding, Position
from abacist.text.spans import Edit

logger = logging.getLogger("abacist")

_QUIET = 0.3  # Seconds after a keystroke in which no indexing is done.
_SLICE = 4_000  # Characters to parse in one step.


class Declared(NamedTuple):
    name: str
    kind: SymbolKind
    container: str
    start: Position
    end: Position


class _Summary(NamedTuple):
    declared: tuple[Declared, ...] = ()
    needs: frozenset[Need] = frozenset()


class Index:
    def __init__(self, documents: Documents, publisher: Publisher, scheduler: Scheduler, progress: Progress) -> None:
        self.shows_diagnostics = True
        self.paths: dict[Path, None] = {}  # Those that `check` would report on, open or not.
        self._documents = documents
        self._publisher = publisher
        self._scheduler = scheduler
        self._progress = progress
        self._summaries: dict[Path, _Summary] = {}
        self._dependants: dict[Need, set[Path]] = {}
        self._due: dict[Path, None] = {}
        self._current: Path | None = None

    def set_paths(self, paths: Iterable[Path]) -> None:
        listed = dict.fromkeys(paths)
        for path in self.paths.keys() - listed.keys():
            self._drop(path)
        new = [path for path in listed if path not in self.paths]
        self.paths = listed
        self.redo(new)

    def redo(self, paths: Iterable[Path]) -> None:
        due = dict.fromkeys(path for path in paths if path in self.paths and not self._documents.at(path))
        self._due |= due
        if due and (self._current in due or not self._scheduler.is_pending(Job.INDEX)):
            self.restart()

    def pause_for_typing(self) -> None:
        self._scheduler.pause(Job.INDEX, _QUIET)

    def changed(self, need: Need) -> None:
        self.redo([*([need] if isinstance(need, Path) else ()), *self._dependants.get(need, ())])

    def opened(self, path: Path) -> None:
        """The editor has opened this file, so the index no longer checks it."""
        self._drop(path)
        if self.is_being_indexed(path):
            self.restart()

    def restart(self) -> None:
        """Stops work on the current file. That file stays in the queue."""
        self._scheduler.start(Job.INDEX, self._run())

    def is_being_indexed(self, path: Path) -> bool:
        return path == self._current

    def needed_paths(self) -> Iterator[Path]:
        return (need for need in self._dependants if isinstance(need, Path))

    def may_use(self, path: Path, home: Path | None) -> bool:
        summary = None if path in self._due else self._summaries.get(path)
        return summary is None or home in summary.needs

    def declarations(self) -> Iterator[tuple[Path, Declared]]:
        return ((path, declared) for path, summary in self._summaries.items() for declared in summary.declared)

    def _run(self) -> Steps:
        done = 0
        while self._due:
            path = next(iter(self._due))
            self._progress.report(done, done + len(self._due))
            self._current = path
            try:
                yield from self._visit(path)
            except Exception:
                logger.exception("could not index %s", path)
            finally:
                self._current = None
            self._due.pop(path, None)
            done += 1
            yield
        self._progress.end()

    def _visit(self, path: Path) -> Steps:
        workspace, configuration = self._documents.workspace, self._documents.configuration
        name = configuration.language_for(path)
        try:
            saved = read_file(path)
        except Unreadable:
            name = None
        language = get_language(name) if name else None
        if language is None or not language.claims(path, saved.text, configuration.options_for(path, language)):
            self._record(path, _Summary(), [])
            return
        parsed = (
            None
            if workspace.is_loaded(path, language)
            else (yield from self._parse_in_steps(path, language, saved.text))
        )
        try:
            if file := workspace.hold(path, language, parsed):
                yield from check_in_steps(file)
                found = [item for item in reported(file, configuration, saved) if item.severity is not Severity.HINT]
                declared = declared_in(file, self._documents.encoding) if language.is_concerned(file) else ()
                summary = _Summary(tuple(declared), needs_of(file))
                self._record(path, summary, self._publisher.converted(file.lines, found))
        finally:
            workspace.release(path, language)

    def _parse_in_steps(self, path: Path, language: Language, text: str) -> Generator[None, None, File]:
        """Parses a file one slice at a time, so that a large file does not delay any message."""
        options = self._documents.configuration.options_for(path, language)
        file = File(self._documents.workspace, path, language, options, "")
        while (start := len(file.text)) < len(text):
            # The last declaration is parsed again with each slice, so a long one takes longer slices.
            end = text.find("\n", start + max(_SLICE, 2 * len(file.units[-1].text))) + 1 or len(text)
            file.edit(Edit(start, start, text[start:end]))
            yield
        return file

    def _record(self, path: Path, summary: _Summary, diagnostics: list[Json]) -> None:
        self._forget(path)
        if path in self.paths:
            self._summaries[path] = summary
            for need in summary.needs:
                self._dependants.setdefault(need, set()).add(path)
            self._publisher.show_unopened(path, diagnostics if self.shows_diagnostics else [])

    def _drop(self, path: Path) -> None:
        self._forget(path)
        self._due.pop(path, None)
        self._publisher.show_unopened(path, [])

    def _forget(self, path: Path) -> None:
        for need in self._summaries.pop(path, _Summary()).needs:
            self._dependants[need].discard(path)
            if not self._dependants[need]:
                del self._dependants[need]


def declared_in(file: File, encoding: Encoding) -> Iterator[Declared]:
    for name, kind, container, span in listings(file):
        yield Declared(name, kind, container, *(file.lines.position(offset, encoding) for offset in span))
