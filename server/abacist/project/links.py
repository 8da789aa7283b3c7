"""Which paths lead to one file through symbolic links.

Each path is analysed as a file of its own, since imports and settings start where it stands. They share their text.
"""

import os
from pathlib import Path


class Links:
    """It knows only the paths that were given to `look_up`, and the real paths of those."""

    def __init__(self) -> None:
        self._real: dict[Path, Path] = {}  # Only for the paths that pass through a link.
        self._linked: dict[Path, dict[Path, None]] = {}  # The same paths, by their real path.

    def look_up(self, path: Path) -> list[Path]:
        """As `spellings`, after asking the disk where the path leads now."""
        try:
            name = os.path.realpath(path)
        except (OSError, ValueError):
            name = str(path)
        if (old := self._real.pop(path, None)) is not None:
            del self._linked[old][path]
        if name != str(path):
            real = self._real[path] = Path(name)
            self._linked.setdefault(real, {})[path] = None
        return self.spellings(path)

    def real(self, path: Path) -> Path:
        return self._real.get(path, path)

    def spellings(self, path: Path) -> list[Path]:
        """This path, and then the others that lead to its file."""
        real = self.real(path)
        linked = self._linked.get(real)
        return list(dict.fromkeys([path, real, *linked])) if linked else [path]
