"""Decides what git ignores."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from abacist.project.git.repository import Repository, git_text
from abacist.project.patterns import Patterns
from abacist.project.settings import SETTINGS_NAME

_CLASSES = {
    "[:alnum:]": "a-zA-Z0-9",
    "[:alpha:]": "a-zA-Z",
    "[:blank:]": " \t",
    "[:digit:]": "0-9",
    "[:lower:]": "a-z",
    "[:space:]": " \t\r\n",
    "[:upper:]": "A-Z",
    "[:xdigit:]": "0-9a-fA-F",
}


class IgnoreRules(NamedTuple):
    """What decides on the entries of one folder."""

    repository: Repository | None = None
    patterns: tuple[Patterns, ...] = ()  # The strongest first.
    is_covered: bool = False  # A pattern matches this folder or one above it, so no `!` can bring an entry back.

    def cover(self, path: Path, *, is_folder: bool) -> bool:
        verdicts = (patterns.verdict(path, is_folder=is_folder) for patterns in self.patterns)
        return self.is_covered or next((verdict for verdict in verdicts if verdict is not None), False)

    def ignore(self, path: Path, *, is_folder: bool) -> bool:
        """What git tracks is never ignored, nor is a folder that leads to it."""
        if not self.cover(path, is_folder=is_folder):
            return False
        repository = self.repository
        return not (repository and (repository.tracks(path) or (is_folder and repository.tracks_below(path))))

    def without(self, folder: Path) -> "IgnoreRules":
        """Without the files of patterns that match a folder, or one above it."""
        kept = tuple(patterns for patterns in self.patterns if not patterns.cover(folder, is_folder=True))
        return IgnoreRules(self.repository, kept)


class Ignores:
    """Reads each file once. `files_used` holds all that it looked for, whether they exist or not."""

    def __init__(self, working_folder: Path | None, on_error: Callable[[Path, OSError], None]) -> None:
        self.files_used: set[Path] = set()
        self._working_folder = working_folder
        self._on_error = on_error
        self._repositories: dict[Path, IgnoreRules] = {}
        self._gitignores: dict[Path, tuple[Patterns, ...]] = {}

    def top_of(self, folder: Path) -> Path:
        """The highest folder whose `.gitignore` applies. One above the project belongs to something else."""
        steps = (folder, *folder.parents)
        for step in steps:
            if self._has_repository(step):
                return step
        for step in steps:
            if os.path.exists(step / SETTINGS_NAME):
                return step
        return self._working_folder if self._working_folder and self._working_folder in steps else folder

    def in_named(self, folder: Path) -> IgnoreRules:
        """The rules in a folder that the user asked for. The patterns that would ignore it are not used."""
        top, rules = self.top_of(folder), IgnoreRules()
        for step in reversed((folder, *folder.parents)):
            if step.is_relative_to(top):
                rules = self.inside(step, rules)
        return rules.without(folder) if rules.is_covered else rules

    def inside(self, folder: Path, outer: IgnoreRules) -> IgnoreRules:
        """The rules in a folder, given those of the folder above it."""
        if self._has_repository(folder):
            outer = self._at_top(folder)
        elif outer.cover(folder, is_folder=True):
            is_tracked_link = bool(outer.repository and outer.repository.tracks(folder))
            outer = outer._replace(is_covered=not is_tracked_link)  # Git tracks nothing behind a link.
        elif not outer.repository and os.path.exists(folder / SETTINGS_NAME):
            outer = IgnoreRules()
        return outer._replace(patterns=(*self._gitignore(folder, outer.repository), *outer.patterns))

    def _has_repository(self, folder: Path) -> bool:
        marker = folder / ".git"
        if os.path.exists(marker):
            return True
        self.files_used.add(marker)
        return False

    def _at_top(self, top: Path) -> IgnoreRules:
        if top not in self._repositories:
            repository = Repository(top, self.files_used, self._on_error)
            patterns = [item for text in repository.exclude_texts() for item in _patterns(top, text, repository)]
            self._repositories[top] = IgnoreRules(repository, tuple(patterns))
        return self._repositories[top]

    def _gitignore(self, folder: Path, repository: Repository | None) -> tuple[Patterns, ...]:
        if folder not in self._gitignores:
            path = folder / ".gitignore"
            self.files_used.add(path)
            text = git_text(path)
            is_used = text and not os.path.islink(path)  # Git does not follow a link here.
            self._gitignores[folder] = _patterns(folder, text, repository) if is_used else ()
        return self._gitignores[folder]


def _patterns(folder: Path, text: str, repository: Repository | None) -> tuple[Patterns, ...]:
    # In git, a pattern that starts with `./` matches nothing.
    lines = [_for_pathspec(line) for line in text.split("\n") if line and not line.startswith(("#", "./", "!./"))]
    return (Patterns(folder, lines, ignore_case=bool(repository and repository.ignores_case)),) if lines else ()


def _for_pathspec(line: str) -> str:
    """pathspec knows no named classes and no `***`, and drops white space at the end that git keeps."""
    line = re.sub(r"(?<!\\)\*{3,}", "**", line)
    if "[:" in line:
        line = re.sub(r"\[:[a-z]+:\]", lambda match: _CLASSES.get(match[0], match[0]), line)
    return re.sub(r"(?<!\\)([^\S ]| (?=/))(/?) *$", r"[\1]\2", line)
