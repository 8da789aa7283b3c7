"""Which files of a project provide a name, for languages that find a module by its name alone."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from abacist.languages import language_of
from abacist.project.discovery import Project
from abacist.semantics.language import Language
from abacist.semantics.queries import Cell, Graph


class Providers:
    """The index of one project in one language. It reads the project's files and parses none."""

    def __init__(self, graph: Graph, project: Project, language: Language, text_of: Callable[[Path], str | None]):
        self._graph = graph
        self._language = language
        self._text_of = text_of
        self._names: dict[Path, frozenset[str]] = {}
        self._paths: dict[str, set[Path]] = {}
        self._watched: dict[str, Cell[None]] = {}
        for path in project.files():
            self.refresh(path)

    def find(self, name: str) -> tuple[Path, ...]:
        if name not in self._watched:
            self._watched[name] = Cell(None, partial(self._watched.pop, name, None))
            self._graph.release(self._watched[name])
        self._graph.read(self._watched[name])
        return tuple(sorted(self._paths.get(name, ())))

    def refresh(self, path: Path) -> None:
        text = self._text_of(path) if language_of(path) == self._language.id else None
        before, names = self._names.pop(path, frozenset()), frozenset(self._language.provides(text) if text else ())
        if names:
            self._names[path] = names
        for name in before ^ names:
            paths = self._paths.pop(name, set()) ^ {path}
            if paths:
                self._paths[name] = paths
            if name in self._watched:
                self._graph.write(self._watched[name], None)
