"""Checks one file after another, in the command's own process or in a worker."""

import sys
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from abacist.cli.findings import Finding, finding_about, finding_of, name_of
from abacist.languages import get_language
from abacist.project.configuration import Configuration, Flags
from abacist.project.fixes import with_trusted_fixes
from abacist.project.reading import Unreadable, read_file, read_stream
from abacist.project.reporting import crashed, reported, unread
from abacist.project.searches import Search
from abacist.project.workspace import Workspace
from abacist.semantics import codes
from abacist.semantics.diagnostics import Diagnostic, Severity
from abacist.semantics.files import File
from abacist.semantics.language import Language
from abacist.text.decoding import Decoded

_MAX_HELD = 1_000_000  # Characters of imported files that are kept from one file to the next.


class Task(NamedTuple):
    """What to do with each file."""

    flags: Flags
    hints: bool = False
    fix: bool = False


class Source(NamedTuple):
    path: Path | None
    is_piped: bool = False  # Its text comes from standard input.


class Result(NamedTuple):
    path: Path | None
    findings: list[Finding]
    is_counted: bool = True  # False for a file that was found in a folder and holds nothing of its language.
    fixed: int = 0
    not_fixed: str = ""  # Why its fixes could not be saved.
    dependencies: frozenset[Path] = frozenset()  # Other files that it read, unless an earlier result named them.
    unrecognised: str = ""  # The language of a named file in which nothing of that language was found.
    is_read: bool = True
    searches: tuple[tuple[Search, tuple[Path, ...]], ...] = ()  # The new ones, with what each found.
    # The text before and after its fixes. A worker may be ended at any time, so the command's own process saves it.
    unsaved: tuple[Decoded, str] | None = None


class Checker:
    def __init__(self, task: Task, configuration: Configuration | None = None) -> None:
        self._task = task
        self._configuration = configuration or Configuration(task.flags, Path.cwd())
        self._start_afresh()

    def check(self, source: Source) -> Result:
        try:
            return self._check(source)
        except Exception as error:
            self._start_afresh()  # The workspace may be half updated.
            return Result(source.path, [_about_file(source.path, crashed(error))])

    def _start_afresh(self) -> None:
        self._workspace = Workspace(self._configuration.options_for, self._configuration)
        self._reported_searches = 0
        self._held: dict[tuple[Path, Language | None], int] = {}  # The size of each, the oldest first.
        self._held_size = 0
        self._needed: list[tuple[Path, Language | None]] = []  # What the current file has caused to be read.
        self._workspace.on_needed = lambda path, language: self._needed.append((path, language))
        self._reported_dependencies: set[Path] = set()

    def _check(self, source: Source) -> Result:
        path, name = source.path, name_of(source.path)
        language_id = self._configuration.language_for(path)
        language = get_language(language_id) if language_id else None
        try:
            saved = read_file(path) if path and not source.is_piped else read_stream(sys.stdin.buffer)
        except Unreadable as error:
            return self._unreadable_result(path, language, error)._replace(is_read=False)
        if language is None:
            message = "its ending names no language; give one with `--language`"
            return Result(path, [finding_about(name, codes.UNREADABLE_FILE, message)])
        if self._is_passed_over(path, language, saved.text):
            return Result(path, [], is_counted=False)
        return self._analyse(path, language, saved)

    def _is_passed_over(self, path: Path | None, language: Language, text: str) -> bool:
        options = self._configuration.options_for(path, language)
        return not options.is_named and not language.claims(path, text, options)

    def _unreadable_result(self, path: Path | None, language: Language | None, error: Unreadable) -> Result:
        # An ending such as `.json` does not show that the file holds code, so an unreadable one is skipped.
        if language and self._is_passed_over(path, language, ""):
            return Result(path, [], is_counted=False)
        found = unread(path, error, self._configuration)
        return Result(path, [_about_file(path, item) for item in found if self._shows(item.severity)])

    def _shows(self, severity: Severity) -> bool:
        return self._task.hints or severity is not Severity.HINT

    def _analyse(self, path: Path | None, language: Language, saved: Decoded) -> Result:
        workspace = self._workspace
        file = workspace.open(path, language, saved.text)

        fixed = self._fix(file, saved) if self._task.fix and path else 0
        unsaved = (saved, file.text) if fixed else None
        name = name_of(path)
        diagnostics = with_trusted_fixes(file, self._diagnostics(file, saved))
        findings = [finding_of(diagnostic, file.lines, name) for diagnostic in diagnostics]
        dependencies = frozenset({other for other, _ in self._needed if other != path} - self._reported_dependencies)
        self._reported_dependencies |= dependencies
        is_recognised = bool(findings) or language.is_concerned(file)
        is_counted = file.options.is_named or is_recognised
        self._close(file)
        searches = tuple(islice(workspace.searches.items(), self._reported_searches, None))
        self._reported_searches = len(workspace.searches)
        unrecognised = "" if is_recognised else language.id
        result = Result(path, findings, is_counted, fixed, "", dependencies, unrecognised, unsaved=unsaved)
        return result._replace(searches=searches)

    def _diagnostics(self, file: File, saved: Decoded) -> list[Diagnostic]:
        return [item for item in reported(file, self._configuration, saved) if self._shows(item.severity)]

    def _fix(self, file: File, saved: Decoded) -> int:
        from abacist.cli.fixing import fix_text

        return fix_text(self._workspace, file, lambda: self._diagnostics(file, saved))

    def _close(self, file: File) -> None:
        """Its imports stay for a while, since the next files often have the same ones."""
        earlier = len(self._held)
        for path, language in self._needed:
            if (path, language) not in self._held and (text := self._hold(path, language)) is not None:
                self._held[path, language] = len(text)
                self._held_size += len(text)
        self._needed.clear()
        self._workspace.close(file)
        # Only new files push old ones out, so a large group of files that use each other is read once.
        while 0 < earlier < len(self._held) and self._held_size > _MAX_HELD:
            path, language = next(iter(self._held))
            self._held_size -= self._held.pop((path, language))
            earlier -= 1
            if language:
                self._workspace.release(path, language)
            else:
                self._workspace.release_text(path)

    def _hold(self, path: Path, language: Language | None) -> str | None:
        if language is None:
            return self._workspace.hold_text(path)
        file = self._workspace.load(path, language) and self._workspace.hold(path, language)
        return file.text if file else None


def _about_file(path: Path | None, diagnostic: Diagnostic) -> Finding:
    return finding_about(name_of(path), diagnostic.code, diagnostic.message)._replace(severity=diagnostic.severity)
