"""Checks the files that are not open, in the background, and keeps of each only a summary."""

import logging
import time
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from abacist.ide.outline import listings
from abacist.languages import get_language
from abacist.lsp.diagnostics import Publisher, check_in_steps
from abacist.lsp.documents import Documents
from abacist.lsp.progress import Progress
from abacist.lsp.scheduler import Job, Scheduler, Steps
from abacist.project.inputs import Need, needs_of
from abacist.project.questions import Questions
from abacist.project.reading import Unreadable, read_file
from abacist.project.reporting import crashed, reported, unread
from abacist.semantics.diagnostics import Diagnostic, Severity
from abacist.semantics.files import File
from abacist.semantics.language import Language
from abacist.semantics.symbols import SymbolKind
from abacist.text.interruption import Interrupted
from abacist.text.lines import Encoding, LineIndex, Position
from abacist.text.spans import Edit

logger = logging.getLogger("abacist")

_QUIET = 0.3  # Seconds after a keystroke in which no indexing is done.
_SLICE = 4_000  # Characters to parse in one step.
_PATIENCE = 1.0  # Seconds of processor time after which a slow step gives the other files their turn.
_PATIENCE_GROWTH = 4  # The file's next try may take this many times as long as its last.
# Checked files are kept for a while, since the next files often have the same imports.
_MAX_HELD_SIZE = 200_000  # Characters.
_MAX_HELD_FILES = 500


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
        self._due: dict[Path, float] = {}  # Each with the patience for its next try.
        self._current: Path | None = None
        self._held: dict[tuple[Path, Language], int] = {}  # The size of each, the oldest first.
        self._held_size = 0
        self._questions = Questions(documents.workspace.graph)
        self._spared: Path | None = None  # An open file whose edits have so far changed nothing for its dependants.

    def set_paths(self, paths: Iterable[Path]) -> None:
        listed = dict.fromkeys(paths)
        before, self.paths = self.paths, listed
        for path in before.keys() - listed.keys():
            self._drop(path)
        self.redo([path for path in listed if path not in before])

    def redo(self, paths: Iterable[Path]) -> None:
        due = {path: _PATIENCE for path in paths if path in self.paths and not self._documents.showing(path)}
        self._due |= due
        if due and (self._current in due or not self._scheduler.is_pending(Job.INDEX)):
            self.restart()

    def pause_for_typing(self) -> None:
        self._scheduler.pause(Job.INDEX, _QUIET)

    @contextmanager
    def editing(self, file: File) -> Iterator[None]:
        """Around an edit of an open file. Its dependants are checked again only if they may have other results."""
        if file.path != self._spared:
            self.catch_up()
        is_comparable = file.path in self._dependants and file.path and len(self._spellings(file.path)) == 1
        before = self._questions.answers(file) if is_comparable else None
        yield
        if before and self._questions.answers(file).are_still(before):
            self._spared = file.path
        elif file.path:
            self.changed(file.path)

    def catch_up(self) -> None:
        """Check the dependants that edits have spared, since what they need and point at may have moved."""
        spared, self._spared = self._spared, None
        if spared:
            self.changed(spared)

    def start_afresh(self) -> None:
        """The documents have a new workspace."""
        self._questions = Questions(self._documents.workspace.graph)
        self._held, self._held_size = {}, 0
        self.redo(self.paths)

    def changed(self, need: Need) -> None:
        self.catch_up()
        if isinstance(need, Path):
            self._questions.forget(need)
        paths = self._spellings(need) if isinstance(need, Path) else []
        needs: Sequence[Need] = paths or [need]
        self.redo([*paths, *(path for each in needs for path in self._dependants.get(each, ()))])

    def opened(self, path: Path) -> None:
        """The editor has opened this file, so the index no longer checks it."""
        for spelling in self._documents.workspace.links.look_up(path):
            self._drop(spelling)
            if self.is_being_indexed(spelling):
                self.restart()

    def closed(self, path: Path) -> None:
        self.catch_up()
        self.redo(self._spellings(path))

    def restart(self) -> None:
        """Stops work on the current file. That file stays in the queue."""
        self._scheduler.start(Job.INDEX, self._run())

    def is_being_indexed(self, path: Path) -> bool:
        return path == self._current

    def needed_paths(self) -> Iterator[Path]:
        return (need for need in self._dependants if isinstance(need, Path))

    def may_use(self, path: Path, home: Path) -> bool:
        summary = None if path in self._due else self._summaries.get(path)
        return summary is None or self._spared in summary.needs or not summary.needs.isdisjoint(self._spellings(home))

    def declarations(self) -> Iterator[tuple[Path, Declared]]:
        return ((path, declared) for path, summary in self._summaries.items() for declared in summary.declared)

    def _spellings(self, path: Path) -> list[Path]:
        return self._documents.workspace.links.spellings(path)

    def _run(self) -> Steps:
        done = 0
        while self._due or self._held:
            if not self._due or self._held_size > _MAX_HELD_SIZE or len(self._held) > _MAX_HELD_FILES:
                self._release(*next(iter(self._held)))
                yield
                continue
            path = next(iter(self._due))
            self._progress.report(done, done + len(self._due))
            self._current, patience, began = path, self._due[path], time.process_time()
            try:
                yield from self._scheduler.interruptible(self._visit(path), patience)
            except Interrupted:
                self._due.pop(path, None)  # It goes to the end of the queue.
                self._due[path] = max(patience, (time.process_time() - began) * _PATIENCE_GROWTH)
                self.pause_for_typing()
            except Exception as error:
                logger.exception("could not index %s", path)
                self._record(path, _Summary(), [crashed(error)])
            finally:
                self._current = None
            if path not in self._due:
                done += 1
            yield
        self._progress.end()

    def _visit(self, path: Path) -> Steps:
        workspace, configuration = self._documents.workspace, self._documents.configuration
        workspace.links.look_up(path)
        name = configuration.language_for(path)
        if name is None or self._documents.showing(path):
            self._record(path, _Summary(), [])
            return
        language = get_language(name)
        if (path, language) in self._held:  # Its text may have changed since.
            self._release(path, language)
        options = configuration.options_for(path, language)
        try:
            saved = read_file(path)
        except Unreadable as error:
            # An ending such as `.json` does not show that the file holds code.
            is_source = language.claims(path, "", options)
            self._record(path, _Summary(), unread(path, error, configuration) if is_source else [])
            return
        if not language.claims(path, saved.text, options):
            self._record(path, _Summary(), [])
            return
        parsed = (
            None
            if workspace.is_loaded(path, language)
            else (yield from self._parse_in_steps(path, language, saved.text))
        )
        self._held_size += len(saved.text)
        self._held[path, language] = len(saved.text)
        if file := workspace.hold(path, language, parsed):
            yield from check_in_steps(file)
            found = reported(file, configuration, saved)
            declared = declared_in(file, self._documents.encoding) if language.is_concerned(file) else ()
            self._questions.note(file)
            self._record(path, _Summary(tuple(declared), needs_of(file)), found, file.lines)
        else:
            self._record(path, _Summary(), [])

    def _release(self, path: Path, language: Language) -> None:
        self._held_size -= self._held.pop((path, language))
        self._documents.workspace.release(path, language)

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

    def _record(self, path: Path, summary: _Summary, found: list[Diagnostic], lines: LineIndex | None = None) -> None:
        self._forget(path)
        self._due.pop(path, None)
        if path in self.paths:
            self._summaries[path] = summary
            for need in summary.needs:
                self._dependants.setdefault(need, set()).add(path)
            shown = [item for item in found if self.shows_diagnostics and item.severity is not Severity.HINT]
            self._publisher.show_unopened(path, self._publisher.converted(lines or LineIndex(""), shown))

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
