"""Finds the files of a folder, and the project that a file belongs to."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from abacist.project.configuration import Configuration
from abacist.project.patterns import Patterns
from abacist.project.reading import Unreadable, read_file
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


def project_of(path: Path) -> Project:
    for folder in path.parents:
        if any(os.path.exists(folder / marker) for marker in _ROOT_MARKERS):
            return Project(folder, is_marked=True)
    return Project(path.parent, is_marked=False)


class Finder:
    """Walks folders. It remembers the `.gitignore` files that it read. Paths are absolute and `normalised`."""

    def __init__(
        self,
        configuration: Configuration,
        *,
        with_excluded: bool = False,
        on_error: Callable[[Path, OSError], None] = lambda folder, error: None,
    ) -> None:
        self._configuration = configuration
        self._with_excluded = with_excluded
        self._on_error = on_error
        self._gitignores: dict[Path, tuple[Patterns, ...]] = {}

    def files(self, root: Path, *, recursive: bool = True) -> Iterator[Path]:
        """The files below a folder that have a language, in a fixed order, each once however many links lead to it."""
        # The user asked for this folder, so the patterns that would exclude it are not used.
        unused = {patterns for patterns in self._patterns(root.parent) if patterns.cover(root, is_folder=True)}
        seen: set[str] = set()
        # Links are followed last, so that a file is found under its own name if possible.
        pending, links = [(root, True)], list[tuple[Path, bool]]()
        while pending or links:
            path, is_folder = pending.pop() if pending else links.pop(0)
            if (real := os.path.realpath(path)) in seen:
                continue
            seen.add(real)
            if not is_folder:
                yield path
                continue
            found: list[tuple[Path, bool]] = []
            for child, is_folder, is_link in self._wanted_children(path, unused, recursive):
                if not is_link:
                    found.append((child, is_folder))
                elif not (is_folder and _leads_back_to(root, child)):
                    links.append((child, is_folder))
            pending += reversed(found)

    def _wanted_children(
        self, folder: Path, unused: set[Patterns], recursive: bool
    ) -> Iterator[tuple[Path, bool, bool]]:
        """Each with whether it is a folder, and whether it is a link."""
        in_force = [patterns for patterns in self._patterns(folder) if patterns not in unused]
        for entry in self._entries(folder):
            child, is_folder = folder / entry.name, _is_folder(entry)
            is_wanted = recursive if is_folder else self._configuration.language_for(child)
            if is_wanted and not _is_skipped(child, is_folder, in_force):
                yield child, is_folder, entry.is_symlink()

    def is_excluded(self, path: Path) -> bool:
        """Whether a walk of its project would pass over a file, whatever its ending."""
        project, home = project_of(path), self._configuration.folder
        root = _repository(path.parent) or (home if home and home in project.root.parents else project.root)
        steps = [step for step in (path, *path.parents) if root in step.parents]
        return any(_is_skipped(step, step is not path, self._patterns(step.parent)) for step in steps)

    def _entries(self, folder: Path) -> list[os.DirEntry[str]]:
        try:
            with os.scandir(folder) as entries:
                return sorted(entries, key=lambda entry: entry.name)
        except OSError as error:
            self._on_error(folder, error)
            return []

    def _patterns(self, folder: Path) -> list[Patterns]:
        """The patterns that apply inside a folder, the strongest first."""
        stated = (
            ()
            if self._with_excluded
            else (self._command_line_patterns, self._configuration.settings_in(folder).exclude)
        )
        ignored = self._gitignore(folder) if self._configuration.respects_gitignore(folder) else ()
        return [*filter(None, stated), *ignored]

    @cached_property
    def _command_line_patterns(self) -> Patterns | None:
        lines = self._configuration.flags.exclude
        return Patterns(Path.cwd(), lines) if lines else None

    def _gitignore(self, folder: Path) -> tuple[Patterns, ...]:
        if folder not in self._gitignores:
            lines: list[str] = []
            for name in (".git/info/exclude", ".gitignore"):
                with suppress(Unreadable):
                    text = read_file(folder / name).text
                    lines += [line for line in text.splitlines() if line and not line.startswith("#")]
            is_top = folder.parent == folder or os.path.exists(folder / ".git")
            outer = () if is_top else self._gitignore(folder.parent)
            self._gitignores[folder] = (Patterns(folder, lines), *outer) if lines else outer
        return self._gitignores[folder]


def _repository(folder: Path) -> Path | None:
    return next((step for step in (folder, *folder.parents) if os.path.exists(step / ".git")), None)


def _leads_back_to(root: Path, link: Path) -> bool:
    """Whether a link points at the root or at a folder above it."""
    return root.resolve().is_relative_to(os.path.realpath(link))


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:  # A link that leads to itself.
        return False


def _is_skipped(path: Path, is_folder: bool, in_force: list[Patterns]) -> bool:
    if path.name.startswith(".") or (is_folder and path.name in _FOREIGN_FOLDERS):
        return True
    verdicts = (patterns.verdict(path, is_folder=is_folder) for patterns in in_force)
    return next((verdict for verdict in verdicts if verdict is not None), False)
