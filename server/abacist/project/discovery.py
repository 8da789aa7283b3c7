"""Finds the files of a folder, and the project that a file belongs to."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from abacist.languages import language_of

_ROOT_MARKERS = ("abacist.toml", ".git")


class Project(NamedTuple):
    """The command and the server find the same one, so that they report the same."""

    root: Path
    is_marked: bool  # Without a marker, a project is one folder and nothing below it, which might be a whole disk.

    def files(self) -> Iterator[Path]:
        return source_files(self.root, recursive=self.is_marked)


def project_of(path: Path) -> Project:
    for folder in path.parents:
        if any(os.path.exists(folder / marker) for marker in _ROOT_MARKERS):
            return Project(folder, is_marked=True)
    return Project(path.parent, is_marked=False)


def source_files(root: Path, *, recursive: bool = True) -> Iterator[Path]:
    """The files whose ending names a language, in a fixed order."""
    for folder, folders, names in os.walk(root):
        folders[:] = sorted(name for name in folders if recursive and not name.startswith("."))
        yield from (path for name in sorted(names) if language_of(path := Path(folder, name)))
