"""Path patterns, written as in `.gitignore`."""

import os
import re
import warnings
from collections.abc import Iterable
from pathlib import Path

from abacist.project.reading import readable_path

_PLAIN_NAME = re.compile(r"\.?\w[\w.-]*", re.ASCII)


class Patterns:
    """Patterns that start at a folder, for absolute paths. The last one that matches decides."""

    def __init__(self, folder: Path, lines: Iterable[str], *, ignore_case: bool = False) -> None:
        """Malformed lines match nothing, as in git, and are kept in `malformed`."""
        from pathspec.patterns.gitignore.spec import GitIgnoreSpecPattern  # Slow to import, and often not needed.

        self.malformed: list[str] = []
        # Every path that is covered has one of these names as a part. None if the patterns do not tell.
        self.names: set[str] | None = None if ignore_case else set()
        self._prefix = readable_path(os.path.join(folder, ""))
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
                        regex = _mended(pattern.regex, ignore_case)
                        self._patterns.append((regex, needs_folder, bool(pattern.include)))
                        self._note_name(anchored)

    def _note_name(self, line: str) -> None:
        plain = [part for part in line.split("/") if _PLAIN_NAME.fullmatch(part)]
        if not plain or "[" in line or "\\" in line:
            self.names = None
        elif self.names is not None:
            self.names.add(plain[-1])

    def verdict(self, path: Path, *, is_folder: bool) -> bool | None:
        """True if a pattern matches this entry itself, False if a `!` pattern does, and None if none does."""
        name = readable_path(path)
        if not name.startswith(self._prefix):
            return None
        return self.verdict_on_name(name.removeprefix(self._prefix).replace(os.sep, "/"), is_folder=is_folder)

    def verdict_on_name(self, name: str, *, is_folder: bool) -> bool | None:
        """As `verdict`, for a name that starts at the folder and has `/` between its parts."""
        for regex, needs_folder, verdict in reversed(self._patterns):
            # pathspec captures a group where it matches only a folder above the entry, which git does not count.
            if (is_folder or not needs_folder) and (match := regex.search(name)) and not match.lastgroup:
                return verdict
        return None

    def cover(self, path: Path, *, is_folder: bool = False) -> bool:
        """The `verdict` on the path, or else on the nearest folder above it that has one."""
        name = readable_path(path)
        name = name.removeprefix(self._prefix).replace(os.sep, "/") if name.startswith(self._prefix) else ""
        while name:
            if (verdict := self.verdict_on_name(name, is_folder=is_folder)) is not None:
                return verdict
            name, is_folder = name.rpartition("/")[0], True
        return False


def _mended(regex: re.Pattern[str], ignore_case: bool) -> re.Pattern[str]:
    """pathspec lets a set such as `[!a]` match the `/` between folders, which git does not."""
    source = re.sub(r"\[\^(?!/\])", "(?!/)[^", regex.pattern)
    return re.compile(source, re.IGNORECASE if ignore_case else 0)
