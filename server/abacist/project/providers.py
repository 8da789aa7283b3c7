"""Which files of a project provide a name, for languages that find a module by its name alone."""

import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from abacist.project.inputs import Input
from abacist.semantics.notation import PATH_PREFIX
from abacist.semantics.queries import Graph

_ANY_NAME = "any name"  # It stands for a change to any provided name.


class Providers:
    """The index of one project in one language. `names_in` reads a file and does not parse it."""

    def __init__(self, graph: Graph, paths: Iterable[Path], names_in: Callable[[Path], Iterable[str]]) -> None:
        self._graph = graph
        self._names_in = names_in
        self._names: dict[Path, frozenset[str]] = {}
        self._paths: dict[str, set[Path]] = {}
        self._sorted: dict[str, tuple[Path, ...]] = {}
        self._watched: dict[str, Input[None]] = {}
        self._real_names: dict[str, str] = {}  # By absolute path. Following links is slow.
        for path in paths:
            self._update(path)

    def find(self, name: str) -> tuple[Path, ...]:
        """If the name is a path, it is absolute."""
        name = self._one_spelling(name, "")
        self._watch(name)
        if name in self._paths and name not in self._sorted:
            self._sorted[name] = tuple(sorted(self._paths[name]))
        return self._sorted.get(name, ())

    def find_alike(self, name: str) -> tuple[tuple[Path, ...], ...]:
        """As `find`, in groups that provide all the same names. A file whose own path is provided stands alone."""
        self._watch(_ANY_NAME)
        groups: dict[frozenset[str] | Path, list[Path]] = {}
        for path in self.find(name):
            is_provided = self._one_spelling(f"{PATH_PREFIX}{path}", "") in self._paths
            groups.setdefault(path if is_provided else self._names[path], []).append(path)
        return tuple(map(tuple, groups.values()))

    def refresh(self, path: Path) -> frozenset[str]:
        """Returns the names that the file began or ceased to provide."""
        self._real_names = {}
        changed = self._update(path)
        if changed:
            changed |= {_ANY_NAME}
        for name in changed & self._watched.keys():
            self._graph.write(self._watched[name], None)
        return changed

    def _update(self, path: Path) -> frozenset[str]:
        before, folder = self._names.pop(path, frozenset()), os.path.dirname(path)
        names = frozenset(self._one_spelling(name, folder) for name in self._names_in(path))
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
        return before ^ names

    def _watch(self, name: str) -> None:
        if name not in self._watched:
            self._watched[name] = Input(name, None, partial(self._watched.pop, name, None))
            self._graph.release(self._watched[name])
        self._graph.read(self._watched[name])

    def _one_spelling(self, name: str, folder: str) -> str:
        if not name.startswith(PATH_PREFIX):
            return name
        path = os.path.abspath(os.path.join(folder, name.removeprefix(PATH_PREFIX)))
        if path not in self._real_names:
            self._real_names[path] = PATH_PREFIX + os.path.realpath(path)
        return self._real_names[path]
