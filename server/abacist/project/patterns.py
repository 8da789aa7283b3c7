"""Path patterns, written as in `.gitignore`."""

import os
import re
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from abacist.project.reading import spelled


class Patterns:
    """Patterns that start at a folder. The last one that matches a path decides."""

    def __init__(self, folder: Path, lines: Iterable[str]) -> None:
        """Malformed lines match nothing, as in git, and are kept in `malformed`."""
        from pathspec import GitIgnoreSpec  # Most runs on one file need no patterns, and the import is slow.

        self._prefix = spelled(os.path.join(folder, ""))
        self.malformed: list[str] = []
        patterns: list[Any] = []
        with warnings.catch_warnings(action="ignore"):  # `re` warns of sets such as `[[a]`.
            for line in lines:
                anchored = re.sub(r"^(!?)\./", r"\1/", line)  # People write `./src` for what git calls `/src`.
                try:
                    patterns += GitIgnoreSpec.from_lines([anchored], backend="simple").patterns
                except (ValueError, re.error):
                    self.malformed.append(line)
        self._spec = GitIgnoreSpec(patterns, backend="simple")

    def verdict(self, path: Path | str, *, is_folder: bool = False) -> bool | None:
        """Whether an absolute path is matched, or taken back by a `!` pattern. None if no pattern speaks of it."""
        name = spelled(path)
        if not name.startswith(self._prefix):
            return None
        return self._spec.check_file(name[len(self._prefix) :] + "/" * is_folder).include
