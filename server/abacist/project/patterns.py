"""Path patterns, written as in `.gitignore`."""

import os
import re
import warnings
from collections.abc import Iterable
from pathlib import Path

from abacist.project.reading import spelled


class Patterns:
    """Patterns that start at a folder, for absolute paths. The last one that matches decides."""

    def __init__(self, folder: Path, lines: Iterable[str]) -> None:
        """Malformed lines match nothing, as in git, and are kept in `malformed`."""
        from pathspec.patterns.gitignore.spec import GitIgnoreSpecPattern  # A run on one file needs none of it.

        self.malformed: list[str] = []
        self._prefix = spelled(os.path.join(folder, ""))
        self._patterns: list[tuple[re.Pattern[str], bool, bool]] = []
        with warnings.catch_warnings(action="ignore"):  # `re` warns of sets such as `[[a]`.
            for line in lines:
                anchored = re.sub(r"^(!?)\./", r"\1/", line)  # People write `./src` for what git calls `/src`.
                needs_folder = anchored.rstrip().endswith("/")
                try:
                    pattern = GitIgnoreSpecPattern(anchored.rstrip()[:-1] if needs_folder else anchored)
                except (ValueError, re.error):
                    self.malformed.append(line)
                else:
                    if pattern.regex:
                        self._patterns.append((pattern.regex, needs_folder, bool(pattern.include)))

    def verdict(self, path: Path, *, is_folder: bool) -> bool | None:
        """Whether this very entry is matched, or taken back by a `!` pattern. None if no pattern speaks of it."""
        name = spelled(path)
        if name.startswith(self._prefix):
            name = name.removeprefix(self._prefix).replace(os.sep, "/")
            for regex, needs_folder, verdict in reversed(self._patterns):
                # pathspec captures a group where it matches only a folder above the entry, which git does not count.
                if (is_folder or not needs_folder) and (match := regex.search(name)) and not match.lastgroup:
                    return verdict
        return None

    def cover(self, path: Path, *, is_folder: bool = False) -> bool:
        """Whether the path is matched, or else the nearest folder above it of which a pattern speaks."""
        verdicts = (self.verdict(step, is_folder=is_folder or step is not path) for step in (path, *path.parents))
        return next((verdict for verdict in verdicts if verdict is not None), False)
