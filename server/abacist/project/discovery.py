"""Finds the files of a folder, and the project that a file belongs to."""

import os
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from abacist.project.configuration import Configuration
from abacist.project.git.ignoring import IgnoreRules, Ignores
from abacist.project.patterns import Patterns
from abacist.project.settings import SETTINGS_NAME

_ROOT_MARKERS = (SETTINGS_NAME, ".git")
# Hidden files and folders are passed over too.
_FOREIGN_FOLDERS = frozenset({"node_modules", "bower_components", "site-packages", "venv", "__pycache__", "_opam"})


class Project(NamedTuple):
    """The files that may use each other. The command and the server find it in the same way."""

    root: Path
    # Whether the root has `abacist.toml` or `.git`. If not, its subfolders are left out: they might be a whole disk.
    is_marked: bool

    def files(self, configuration: Configuration | None = None) -> Iterator[Path]:
        """Its source files. Those under `exclude` are among them: they are not reported on, but others use them."""
        finder = Finder(configuration or Configuration(), with_excluded=True)
        return finder.files(self.root, recursive=self.is_marked)

    def covers(self, path: Path) -> bool:
        """Whether a file stands where a walk of the project could reach it."""
        return self.root in path.parents if self.is_marked else self.root == path.parent


def project_of(path: Path) -> Project:
    for folder in path.parents:
        if any(os.path.exists(folder / marker) for marker in _ROOT_MARKERS):
            return Project(folder, is_marked=True)
    return Project(path.parent, is_marked=False)


class _Found(NamedTuple):
    path: Path
    is_folder: bool
    rules: IgnoreRules  # Those of the folder that holds it.


class Finder:
    """Walks folders. It remembers the ignore rules that it read. Paths are absolute and `normalised`."""

    def __init__(
        self,
        configuration: Configuration,
        *,
        with_excluded: bool = False,
        endings: tuple[str, ...] = (),  # If given, it finds these files instead of those that have a language.
        on_error: Callable[[Path, OSError], None] = lambda path, error: None,
    ) -> None:
        self._configuration = configuration
        self._with_excluded = with_excluded
        self._endings = endings
        self._on_error = on_error
        self._ignores = Ignores(configuration.folder, on_error)
        self.folders: list[Path] = []  # Those that were listed so far, with or without source files.

    def rule_files(self) -> frozenset[Path]:
        """The files of git on which the answers so far rest, whether they exist or not.

        When one is made, changed or deleted, ask a new finder. `Configuration.settings_read` lists the settings.
        """
        return frozenset(self._ignores.files_used)

    def files(self, root: Path, *, recursive: bool = True) -> Iterator[Path]:
        """The files below a folder that have a language, in a fixed order, each once however many links lead to it."""
        # The user asked for this folder, so the patterns that would exclude it are not used.
        unused = {patterns for patterns in self._excludes(root.parent) if patterns.cover(root, is_folder=True)}
        seen: set[str] = set()
        # Links are followed last, so that a file is found under its own name if possible.
        pending, links = [_Found(root, True, IgnoreRules())], list[_Found]()
        while pending or links:
            path, is_folder, outer = pending.pop() if pending else links.pop(0)
            if (real := os.path.realpath(path)) in seen:
                continue
            seen.add(real)
            if not is_folder:
                yield path
                continue
            rules = self._ignores.in_named(root) if path == root else self._rules_inside(path, outer)
            found: list[_Found] = []
            for child, is_link in self._wanted_children(path, rules, unused, recursive):
                if not is_link:
                    found.append(child)
                elif not (child.is_folder and _leads_back_to(root, child.path)):
                    links.append(child)
            pending += reversed(found)

    def _wanted_children(
        self, folder: Path, rules: IgnoreRules, unused: set[Patterns], recursive: bool
    ) -> Iterator[tuple[_Found, bool]]:
        """Each with whether it is a link."""
        excludes = [patterns for patterns in self._excludes(folder) if patterns not in unused]
        for entry in self._entries(folder):
            child = _Found(folder / entry.name, _is_folder(entry), rules)
            is_wanted = recursive if child.is_folder else self._is_source(child.path)
            if is_wanted and not self._is_skipped(child, excludes):
                yield child, entry.is_symlink()

    def _is_source(self, path: Path) -> bool:
        return path.name.endswith(self._endings) if self._endings else bool(self._configuration.language_for(path))

    def is_excluded(self, path: Path) -> bool:
        """Whether a walk of its project would pass over a file, whatever its ending."""
        project, home = project_of(path), self._configuration.folder
        root = repository_of(path.parent) or (home if home and home in project.root.parents else project.root)
        rules = self._ignores.in_named(root)
        for step in reversed(path.parents):
            if root in step.parents:
                if self._is_skipped(_Found(step, True, rules), self._excludes(step.parent)):
                    return True
                rules = self._rules_inside(step, rules)
        return self._is_skipped(_Found(path, False, rules), self._excludes(path.parent))

    def _rules_inside(self, folder: Path, outer: IgnoreRules) -> IgnoreRules:
        """Git's verdict on a folder does not pass to its entries if the settings brought the folder back."""
        if outer.cover(folder, is_folder=True) and self._is_brought_back(folder):
            outer = outer.without(folder)
        return self._ignores.inside(folder, outer)

    def _is_brought_back(self, folder: Path) -> bool:
        verdicts = [patterns.verdict(folder, is_folder=True) for patterns in self._excludes(folder.parent)]
        return False in verdicts or not self._configuration.respects_gitignore(folder.parent)

    def _is_skipped(self, found: _Found, excludes: list[Patterns]) -> bool:
        path, is_folder, rules = found
        if path.name.startswith(".") or (is_folder and path.name in _FOREIGN_FOLDERS):
            return True
        for patterns in excludes:
            if (verdict := patterns.verdict(path, is_folder=is_folder)) is not None:
                return verdict
        return self._configuration.respects_gitignore(path.parent) and rules.ignore(path, is_folder=is_folder)

    def _entries(self, folder: Path) -> list[os.DirEntry[str]]:
        self.folders.append(folder)
        try:
            with os.scandir(folder) as entries:
                return sorted(entries, key=lambda entry: entry.name)
        except OSError as error:
            self._on_error(folder, error)
            return []

    def _excludes(self, folder: Path) -> list[Patterns]:
        """The user's own patterns that apply inside a folder, the strongest first. They win over git's."""
        if self._with_excluded:
            return []
        return list(filter(None, (self._command_line_patterns, self._configuration.settings_in(folder).exclude)))

    @cached_property
    def _command_line_patterns(self) -> Patterns | None:
        lines = self._configuration.flags.exclude
        return Patterns(Path.cwd(), lines) if lines else None


def repository_of(folder: Path) -> Path | None:
    """The top of the nearest working tree that holds a folder."""
    return next((step for step in (folder, *folder.parents) if os.path.exists(step / ".git")), None)


def _leads_back_to(root: Path, link: Path) -> bool:
    """Whether a link points at the root or at a folder above it."""
    return root.resolve().is_relative_to(os.path.realpath(link))


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:  # A link that leads to itself.
        return False
