"""Which files of a project provide a name, for languages that find a module by its name alone."""

import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from abacist.project.inputs import Input
from abacist.semantics.notation import PATH_PREFIX
from abacist.semantics.queries import Graph


class Providers:
    """The index of one project in one language. `names_in` reads a file and does not parse it."""

    def __init__(self, graph: Graph, paths: Iterable[Path], names_in: Callable[[Path], Iterable[str]]) -> None:
        self._graph = graph
        self._names_in = names_in
        self._names: dict[Path, frozenset[str]] = {}
        self._paths: dict[str, set[Path]] = {}
        self._sorted: dict[str, tuple[Path, ...]] = {}
        self._watched: dict[str, Input[None]] = {}
        for path in paths:
            self.refresh(path)

    def find(self, name: str) -> tuple[Path, ...]:
        """If the name is a path, it is absolute."""
        name = _one_spelling(name, Path())
        if name not in self._watched:
            self._watched[name] = Input(name, None, partial(self._watched.pop, name, None))
            self._graph.release(self._watched[name])
        self._graph.read(self._watched[name])
        if name in self._paths and name not in self._sorted:
            self._sorted[name] = tuple(sorted(self._paths[name]))
        return self._sorted.get(name, ())

    def refresh(self, path: Path) -> frozenset[str]:
        """Returns the names that the file began or ceased to provide."""
        before = self._names.pop(path, frozenset())
        names = frozenset(_one_spelling(name, path.parent) for name in self._names_in(path))
        if names:
            self._names[path] = names
        for name in before ^ names:
            self._sorted.pop(name, None)
            paths = self._paths.pop(name, set())
            if name in names:
                paths.add(path)
            else:
                paths.discard(path)
            if paths:
                self._paths[name] = paths
            if name in self._watched:
                self._graph.write(self._watched[name], None)
        return before ^ names


def _one_spelling(name: str, folder: Path) -> str:
    if not name.startswith(PATH_PREFIX):
        return name
    return PATH_PREFIX + os.path.realpath(os.path.abspath(os.path.join(folder, name.removeprefix(PATH_PREFIX))))
