"""One working tree: where git keeps its files, which files it tracks, and its patterns outside `.gitignore`."""

import os
import unicodedata
from bisect import bisect_left
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

from abacist.project.git.config import Config, expanded, user_file
from abacist.project.git.index import tracked_names
from abacist.project.reading import normalised, read_bytes, readable_path


def git_text(path: Path) -> str:
    """The text as git reads it, which knows no UTF-16. A file that cannot be read is empty."""
    try:
        return read_bytes(path).decode("utf-8-sig", "surrogateescape").replace("\r\n", "\n")
    except (OSError, ValueError):
        return ""


class Repository:
    """Each file that it looks for is added to `files_used`."""

    def __init__(self, top: Path, files_used: set[Path], on_error: Callable[[Path, OSError], None]) -> None:
        self.top = top
        self._files_used = files_used
        self._on_error = on_error
        # In a submodule or an added worktree, `.git` is a file that names the folder. Worktrees share a common one.
        own = top / ".git"
        if not os.path.isdir(own):
            own = normalised(top / self._read(own).removeprefix("gitdir:").strip())
        self._own_folder = own
        self._common_folder = normalised(own / self._read(own / "commondir").strip())
        self._config = Config(own, self._common_folder, self._read)
        self.ignores_case = self._config.is_on("core.ignorecase")

    def exclude_texts(self) -> list[str]:
        """The patterns that apply to the whole tree, the strongest first."""
        stated = self._config.values.get("core.excludesfile")
        paths = [self._common_folder / "info" / "exclude"]
        if stated != "":
            paths.append(self.top / expanded(stated) if stated else user_file("ignore"))
        return [self._read(path) for path in paths]

    def tracks(self, path: Path) -> bool:
        """Whether it is a tracked file, link or submodule."""
        name = self._name_of(path)
        return self._first_from(name) == name

    def tracks_below(self, folder: Path) -> bool:
        prefix = f"{self._name_of(folder)}/"
        return self._first_from(prefix).startswith(prefix)

    def _first_from(self, name: str) -> str:
        position = bisect_left(self._tracked, name)
        return self._tracked[position] if position < len(self._tracked) else ""

    def _name_of(self, path: Path) -> str:
        return self._comparable(readable_path(path.relative_to(self.top).as_posix()))

    def _comparable(self, name: str) -> str:
        """macOS may spell an accented letter in one way on disk, and in another in the index."""
        name = unicodedata.normalize("NFC", name)
        return name.lower() if self.ignores_case else name

    @cached_property
    def _tracked(self) -> list[str]:
        """Sorted. The index is read only once a pattern has matched something."""
        index = self._own_folder / "index"
        self._files_used.add(index)
        try:
            names = tracked_names(index, 32 if self._config.values.get("extensions.objectformat") == "sha256" else 20)
        except OSError as error:
            self._on_error(index, error)
            return []
        return sorted(self._comparable(b"\0".join(names).decode("utf-8", "surrogateescape")).split("\0"))

    def _read(self, path: Path) -> str:
        self._files_used.add(normalised(path))
        return git_text(path)
