"""Finds the files of a project that hold certain words, such as the JavaScript that adds operators to JSON Logic."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from abacist.project.configuration import Configuration
from abacist.project.discovery import Finder, Project
from abacist.project.reading import Unreadable, read_file
from abacist.project.stamps import Stamp, stamp_of, to_remember


class Search(NamedTuple):
    project: Project
    endings: tuple[str, ...]
    words: tuple[str, ...]

    def finder(self, configuration: Configuration) -> Finder:
        return Finder(configuration, with_excluded=True, endings=self.endings)

    def candidates(self, finder: Finder) -> Iterator[Path]:
        return finder.files(self.project.root, recursive=self.project.is_marked)


class Searcher:
    """When a search is repeated, it reads only the files that have changed."""

    def __init__(self) -> None:
        self._verdicts: dict[tuple[Path, tuple[str, ...]], tuple[Stamp, bool]] = {}

    def found(self, search: Search, configuration: Configuration) -> tuple[Path, ...]:
        return tuple(path for path in search.candidates(search.finder(configuration)) if self.matches(path, search))

    def matches(self, path: Path, search: Search) -> bool:
        stamp, known = stamp_of(path), self._verdicts.get((path, search.words))
        if known and known[0] == stamp:
            return known[1]
        stamp = to_remember(stamp)
        try:
            text = read_file(path).text
        except Unreadable:
            text = ""
        verdict = any(word in text for word in search.words)
        self._verdicts[path, search.words] = stamp, verdict
        return verdict
