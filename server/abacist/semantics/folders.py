"""What completion offers in the path of an import."""

from collections.abc import Container, Iterator
from contextlib import suppress
from pathlib import Path

from abacist.semantics.symbols import Candidate, SymbolKind


def folder_candidates(base: Path, typed: str, endings: Container[str], own: Path | None) -> Iterator[Candidate]:
    """The files and folders in the folder that a typed path has reached from `base`, without the file `own`."""
    folder = typed[: typed.rfind("/") + 1]
    with suppress(OSError, ValueError):  # The folder may not exist.
        for path in sorted((base / folder).iterdir()):
            if path.name.startswith(".") or path == own:
                continue
            if path.suffix.lower() in endings:
                yield Candidate(folder + path.name, kind=SymbolKind.MODULE)
            elif path.is_dir():
                yield Candidate(f"{folder}{path.name}/", kind=SymbolKind.MODULE)
