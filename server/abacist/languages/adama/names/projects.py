"""Which files make up the document that a file is part of, and where its names are declared."""

import json
import os
from collections.abc import Hashable, Iterator
from pathlib import Path
from typing import NamedTuple

from abacist.semantics.files import File, Unit
from abacist.semantics.language import Setting
from abacist.semantics.queries import query
from abacist.semantics.symbols import Choose
from abacist.text.neighbours import SortedNames, sort_names

SETTINGS = (
    Setting("root", "path", "The document's main file, within which its fragments are checked.", '"src/game.adama"'),
    Setting("imports", "path", "The folder in which `@include` looks.", '"src/parts"'),
)

ALL = ("all", "")
INCLUDES = ("all", "include")
LINKS = ("all", "link")

_ROOT_NAMES = ("main.adama", "backend.adama")
_FOLDER_NAMES = ("imports", "backend")
# So many files are each asked for a name. More share an index, which is made again whenever a name comes or goes.
_FEW_FILES = 16


class Inclusion(NamedTuple):
    file: File | None
    is_repeated: bool = False


class Document(NamedTuple):
    """A root file, with all that it includes."""

    root: File
    folders: tuple[Path, ...]  # Where an include is looked for, in order.
    routes: dict[File, tuple[Unit, ...]]  # For each file, the includes that lead to it from the root.
    inclusions: dict[Unit, Inclusion]
    brought_in: dict[Unit, list[File]]  # For each include of the root, the files whose routes start with it.
    is_partial: bool  # The true root is unknown or an include is missing, so any name may be declared elsewhere.

    def find(self, namespace: Hashable, name: str) -> tuple[Unit, ...]:
        """The units that declare a name, in the order in which the compiler reads them."""
        if len(self.routes) == 1:
            return self.root.find(namespace, name)
        return _declaring(self.root, self.folders, namespace, name)

    def names(self, namespace: Hashable, choose: Choose = sorted) -> list[str]:
        if len(self.routes) > _FEW_FILES:
            return choose(_index(self.root, self.folders).get(namespace, {}).keys())
        return choose(set().union(*(file.names(namespace) for file in self.routes)))

    def similar_names(self, namespace: Hashable, name: str) -> tuple[str, ...]:
        """The names that an unknown one may be a misspelling of."""
        return _similar_names(self.root, self.folders, namespace, name)

    def first_of_each_kind(self, namespace: Hashable, name: str) -> tuple[Unit, ...]:
        """As `find`, without the units that are of the same kind as an earlier one."""
        units = self.find(namespace, name)
        return _first_of_each_kind(self.root, self.folders, namespace, name) if len(units) > 1 else units

    def reading_order(self, unit: Unit) -> list[int]:
        """A key that sorts units as the compiler reads them. Edits change it, so no query may return it."""
        return [step.piece.index for step in (*self.routes.get(unit.file, ()), unit)]

    def precedes(self, first: Unit, second: Unit) -> bool:
        if first.file is second.file:
            return first.precedes(second)
        return self.reading_order(first) < self.reading_order(second)

    def may_declare(self, name: str) -> bool:
        """Whether a name that was not found may exist all the same."""
        if self.is_partial or not name:  # An empty name was made up by the repair of a syntax error.
            return True
        # The host declares the types of a `@link`, and their names start with `_`.
        return name.startswith("_") and bool(self.find(*LINKS))


class _Space(NamedTuple):
    """A root file and its import folders."""

    root: Path
    folders: tuple[Path, ...]


@query()
def kind_of(unit: Unit) -> str:
    return unit.tree.kind


@query()
def included_path(unit: Unit) -> str:
    """The path of an `@include`, such as `a/b`. It is empty if the include does not parse."""
    return "" if unit.broken else "/".join(word.text for word in unit.tree.children[0].children)


@query()
def document_of(file: File) -> Document:
    path = file.path
    if path is None:
        return _assembled(file, ())
    # The import folders of the first document that the file seems to be a fragment of, though nothing includes it.
    likely_folders: tuple[Path, ...] = ()
    for space in _spaces(file, path):
        if space.root == path:
            return _assembled(file, space.folders)
        if not any(path.is_relative_to(folder) for folder in space.folders):
            continue
        root = file.load(space.root)
        if root and file in (document := _assembled(root, space.folders)).routes:
            return document
        is_likely_fragment = root or path.parent in space.folders or space.folders[0] in path.parents
        if is_likely_fragment and not likely_folders:
            likely_folders = space.folders
    if likely_folders and path.name not in _ROOT_NAMES:
        return _assembled(file, likely_folders)._replace(is_partial=True)
    return _assembled(file, _import_folders(file, path))


def _import_folders(file: File, root: Path) -> tuple[Path, ...]:
    stated = file.options.settings.get("imports")
    return (_normalized(stated),) if isinstance(stated, Path) else _usual_folders(root)


def _usual_folders(root: Path) -> tuple[Path, ...]:
    return tuple(root.parent / name for name in _FOLDER_NAMES)


def _spaces(file: File, path: Path) -> Iterator[_Space]:
    """The documents that a file may belong to, the most explicit first."""
    root = file.options.settings.get("root")
    if isinstance(root, Path):
        yield _Space(_normalized(root), _import_folders(file, _normalized(root)))
    for folder in path.parents:
        yield from _listed_spaces(file.read(folder / "local.verse.json"), folder)
    for folder in path.parents:
        yield from (_Space(folder / name, _import_folders(file, folder / name)) for name in _ROOT_NAMES)


def _listed_spaces(text: str | None, folder: Path) -> Iterator[_Space]:
    """The documents that the development server's `local.verse.json` lists."""
    for space in _space_objects(text):
        main, imports = space.get("main"), space.get("import")
        has_null_character = "\0" in f"{main}{imports}"  # No path may have one.
        if isinstance(main, str) and not has_null_character:
            root = _normalized(folder / main)
            yield _Space(root, (_normalized(folder / imports),) if isinstance(imports, str) else _usual_folders(root))


def _space_objects(text: str | None) -> list[dict[str, object]]:
    try:
        listing = json.loads(text) if text else None
    except (ValueError, RecursionError):
        return []
    spaces = listing.get("spaces") if isinstance(listing, dict) else None
    if not isinstance(spaces, list):
        return []
    return [space for space in spaces if isinstance(space, dict)]


def _normalized(path: Path) -> Path:
    return Path(os.path.normpath(path))


@query()
def _assembled(root: File, folders: tuple[Path, ...]) -> Document:
    routes: dict[File, tuple[Unit, ...]] = {root: ()}
    inclusions: dict[Unit, Inclusion] = {}
    brought_in: dict[Unit, list[File]] = {}
    pending = list(reversed(root.find(*INCLUDES)))
    while pending:
        unit = pending.pop()
        file = _load_included(root, folders, included_path(unit))
        inclusions[unit] = Inclusion(file, file in routes)
        if file and file not in routes:
            routes[file] = (*routes[unit.file], unit)
            brought_in.setdefault(routes[file][0], []).append(file)
            pending += reversed(file.find(*INCLUDES))
    is_partial = any(inclusion.file is None for inclusion in inclusions.values())
    return Document(root, folders, routes, inclusions, brought_in, is_partial)


def _load_included(root: File, folders: tuple[Path, ...], name: str) -> File | None:
    if name in ("", "main"):
        return None
    for folder in folders:
        if file := root.load(folder / f"{name}.adama"):
            return file
    return None


@query()
def _declaring(root: File, folders: tuple[Path, ...], namespace: Hashable, name: str) -> tuple[Unit, ...]:
    document = _assembled(root, folders)
    if len(document.routes) > _FEW_FILES:
        files = _index(root, folders).get(namespace, {}).get(name, [])
    else:
        files = list(document.routes)
    return tuple(sorted((unit for file in files for unit in file.find(namespace, name)), key=document.reading_order))


@query()
def _index(root: File, folders: tuple[Path, ...]) -> dict[Hashable, dict[str, list[File]]]:
    """The files that declare each name, by namespace."""
    index: dict[Hashable, dict[str, list[File]]] = {}
    for file in _assembled(root, folders).routes:
        for namespace, name in file.all_keys():
            index.setdefault(namespace, {}).setdefault(name, []).append(file)
    return index


@query()
def _similar_names(root: File, folders: tuple[Path, ...], namespace: Hashable, name: str) -> tuple[str, ...]:
    return _sorted_names(root, folders, namespace).similar_to(name)


@query(keep=True)  # Kept, because each keystroke in a name makes a new unknown name.
def _sorted_names(root: File, folders: tuple[Path, ...], namespace: Hashable) -> SortedNames:
    return sort_names(_assembled(root, folders).names(namespace))


@query()
def _first_of_each_kind(root: File, folders: tuple[Path, ...], namespace: Hashable, name: str) -> tuple[Unit, ...]:
    first: dict[str, Unit] = {}
    for unit in _assembled(root, folders).find(namespace, name):
        first.setdefault(kind_of(unit), unit)
    return tuple(first.values())
