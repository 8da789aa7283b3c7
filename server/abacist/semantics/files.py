"""A file as a list of declarations, kept up to date under edits.

What a query gets through `Unit.parse` and through `File.find`, `names`, `load`, `read` and `providers` is recorded
as a dependency.
"""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from copy import copy
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from abacist.semantics.crashes import crash_problem
from abacist.semantics.notation import EXPRESSION, Key, Notation, Options
from abacist.semantics.queries import Cell, Graph, Memo
from abacist.syntax.cutting import Cut, Piece, Pieces
from abacist.syntax.tree import ABSENT, Node, Parse, Problem
from abacist.text.interruption import checkpoint
from abacist.text.limits import MAX_FILE_SIZE
from abacist.text.lines import LineIndex
from abacist.text.spans import Edit, apply_edits

MARKER = "abacist:"  # It starts a directive to Abacist in a comment.

_UNREAD = "unread"  # The kind of the one unit of a file that is not read, or could not be cut.
_EVERY_NAMESPACE = object()

Assumed = Mapping[tuple[int, int], tuple[Any, Any]]


class Host(Protocol):
    """The world outside a file."""

    graph: Graph

    def load_for(self, importer: "File", path: Path) -> "File | None": ...

    def read(self, path: Path) -> str | None: ...

    def project_root(self, near: Path) -> Path: ...

    def sources(self, near: Path, endings: tuple[str, ...], words: tuple[str, ...]) -> tuple[Path, ...]: ...

    def is_same_file(self, first: "File", second: "File") -> bool:
        """Whether they are one file on disk, perhaps reached by two paths. For features only."""

    def providers(self, name: str, near: Path, language: Notation) -> tuple[Path, ...]: ...

    def alike_providers(self, name: str, near: Path, language: Notation) -> tuple[tuple[Path, ...], ...]: ...


class Unit:
    """One declaration. It keeps its identity while its text changes, and its order among those that remain."""

    __slots__ = ("_parse", "assumed", "file", "graph", "keys", "memos", "piece")

    def __init__(self, file: "File", piece: Piece, parse: Parse) -> None:
        self.file = file
        self.graph = file.graph
        self.memos: dict[Hashable, Memo] = {}
        self.piece = piece
        self.keys: tuple[Key, ...] = ()
        # For a trial that asks "what if": the type and value to take for the expression in each of these spans.
        self.assumed: Assumed | None = None
        self._parse = Cell(parse)

    @property
    def parse(self) -> Parse:
        return self.graph.read(self._parse)

    @property
    def tree(self) -> Node:
        return self.parse.tree

    @property
    def broken(self) -> bool:
        """Whether it has a syntax error, so that its tree is partly a guess."""
        return self.parse.broken

    @property
    def text(self) -> str:
        self.graph.read(self._parse)
        return self.piece.text

    @property
    def kind(self) -> str:
        """A unit's kind and `context` never change."""
        return self.piece.kind

    @property
    def context(self) -> Hashable:
        return self.piece.context

    @property
    def start(self) -> int:
        """Its offset in the file. For features only: a query that used it would go stale."""
        return self.file.pieces.starts[self.piece.index]

    def precedes(self, other: "Unit") -> bool:
        """Whether it comes before another unit of the same file."""
        return self.piece.index < other.piece.index

    def replace(self, parse: Parse, is_only_change: bool) -> None:
        if is_only_change:
            self.graph.write_and_settle(self._parse, parse, self)
        else:
            self.graph.write(self._parse, parse)

    def forget(self) -> None:
        for memo in list(self.memos.values()):
            self.graph.discard(memo)


_Identity = tuple[str, str, Hashable, Hashable]
_KeyChanges = dict[Key, list[Unit]]
"""For each key that some unit began or ceased to declare, the units that began to."""


def in_file_order(units: Iterable[Unit]) -> list[Unit]:
    return sorted(units, key=lambda unit: unit.piece.index)


class File:
    def __init__(self, host: Host, path: Path | None, language: Notation, options: Options, text: str) -> None:
        self.host = host
        self.graph = host.graph
        self.memos: dict[Hashable, Memo] = {}
        self.path = path
        self.language = language
        self.options = options
        self.is_built_in = path is not None and path.parent == language.built_in_folder  # It is in no project.
        self.lines = LineIndex(text)
        self.pieces = Pieces(self._cut)
        self.units: list[Unit] = []
        self.layout = 0  # Rises whenever a unit or a declared name comes or goes.
        # These let the file's diagnostics be gathered without a visit to every unit.
        self.unchecked: set[Unit] = set()
        self.reporting: set[Unit] = set()  # Those that have diagnostics.
        self.marked: set[Unit] = set()  # Those whose text holds MARKER.
        self._declared: dict[Hashable, dict[str, tuple[Unit, ...]]] = {}
        # By namespace and name. The name None stands for the list of all names in the namespace.
        self._watched: dict[tuple[Hashable, str | None], Cell[None]] = {}
        # The parses that an edit removed. Opening a comment or bracket removes many, and closing it brings them back.
        self._removed_parses: dict[_Identity, Parse] = {}
        self.is_read = self._is_worth_reading()  # A file that is not read is one unit with no tree.
        self._update(Edit(0, 0, text))

    @property
    def text(self) -> str:
        """For features only, like `units`: a query that used either would go stale."""
        return self.lines.text

    @property
    def dialect(self) -> str | None:
        return self.options.dialect

    def find(self, namespace: Hashable, name: str) -> tuple[Unit, ...]:
        """The units that declare a name, in the order of the file."""
        self._watch(namespace, name)
        names = self._declared.get(namespace)
        return names.get(name, ()) if names else ()

    def names(self, namespace: Hashable) -> Collection[str]:
        """All names of a namespace, in no fixed order. A query that asks runs again whenever one comes or goes."""
        self._watch(namespace, None)
        return self._declared.get(namespace, {}).keys()

    def all_keys(self) -> list[Key]:
        """As `names`, for every namespace."""
        self._watch(_EVERY_NAMESPACE, None)
        return [(namespace, name) for namespace, names in self._declared.items() for name in names]

    def load(self, path: Path) -> "File | None":
        """Another file of this language, or None if it cannot be read. A relative path starts at this file."""
        target = self.resolve(path)
        return self.host.load_for(self, target) if target else None

    def read(self, path: Path) -> str | None:
        """The text of any other file, found as `load` finds it."""
        target = self.resolve(path)
        return self.host.read(target) if target else None

    def providers(self, name: str) -> tuple[Path, ...]:
        """The files of this one's project for which `Language.provides` gives the name, this one perhaps too."""
        return self.host.providers(name, self.path, self.language) if self.path and not self.is_built_in else ()

    def alike_providers(self, name: str) -> tuple[tuple[Path, ...], ...]:
        """`providers`, in groups that provide all the same names. A file whose own path is provided stands alone."""
        return self.host.alike_providers(name, self.path, self.language) if self.path else ()

    def project_folders(self) -> list[Path]:
        """This file's folder and those above it, up to the root of its project."""
        if self.path is None:
            return []
        root = self.host.project_root(self.path)
        return [folder for folder in self.path.parents if folder.is_relative_to(root)]

    def sources(self, endings: tuple[str, ...], words: tuple[str, ...]) -> tuple[Path, ...]:
        """The project's files with one of these endings, in any language, that hold one of the words."""
        return self.host.sources(self.path, endings, words) if self.path else ()

    def resolve(self, path: Path) -> Path | None:
        """None for a relative path if this file has no path of its own, as when it was never saved."""
        if self.path is None:
            return path if path.is_absolute() else None
        return self.path.parent / path

    def unit_at(self, offset: int) -> Unit:
        return self.units[max(self.pieces.starts.find(offset), 0)]

    def edit(self, edit: Edit) -> bool:
        """Returns whether a declared name came or went."""
        length, was_read = len(self.text), self.is_read
        self.lines.apply(edit)
        self.is_read = self._is_worth_reading()
        return self._update(edit if was_read and self.is_read else Edit(0, length, self.text))

    def trial(self, unit: Unit, edit: Edit) -> AbstractContextManager[Unit]:
        """A temporary copy of a unit with an edit applied, in offsets of the unit. No other unit sees the copy."""
        piece = copy(unit.piece)
        piece.text = apply_edits(piece.text, [edit])
        return self._temporary(piece)

    def trial_expression(self, unit: Unit, text: str) -> AbstractContextManager[Unit]:
        """A temporary unit that holds one expression, in the place of another unit."""
        piece = Piece(text, Cut(len(text), EXPRESSION, len(text)))
        piece.index = unit.piece.index
        return self._temporary(piece)

    @contextmanager
    def _temporary(self, piece: Piece) -> Iterator[Unit]:
        temporary = Unit(self, piece, self._parse(piece))
        try:
            yield temporary
        finally:
            temporary.forget()
            self.unchecked.discard(temporary)

    def is_one_declaration(self, unit: Unit, text: str) -> bool:
        """Whether a text would be cut as one piece in the place of a unit. Only then can it stand in a `trial`."""
        if unit.piece.content is not None:
            return False  # Its scanner reads more than the one piece.
        index = unit.piece.index
        state = self.units[index - 1].piece.state if index else self.language.first_state(self.path, self.options)
        return self.language.cut(text, 0, state).end == len(text)

    def forget(self) -> None:
        """Drop all that was worked out about this file."""
        for unit in self.units:
            unit.forget()
        for memo in list(self.memos.values()):
            self.graph.discard(memo)

    def _watch(self, namespace: Hashable, name: str | None) -> None:
        key = (namespace, name)
        cell = self._watched.get(key)
        if cell is None:
            cell = self._watched[key] = Cell(None, partial(self._watched.pop, key, None))
            self.graph.release(cell)
        self.graph.read(cell)

    def _is_worth_reading(self) -> bool:
        return len(self.text) <= MAX_FILE_SIZE and self.language.claims(self.path, self.text, self.options)

    def _cut(self, text: str, start: int, state: Hashable) -> Cut:
        if len(text) > MAX_FILE_SIZE:
            message = f"this file is larger than {MAX_FILE_SIZE >> 20} MB"
            return Cut(len(text), _UNREAD, len(text), context=Problem(0, 0, message, code="limit-exceeded"))
        if not self.is_read:
            return Cut(len(text), _UNREAD, len(text))
        own_length = self.options.expression_start
        if self.options.is_expression or (own_length is not None and start >= own_length):
            return Cut(len(text), EXPRESSION, len(text))
        if own_length is not None:
            text = text[:own_length]
        try:
            is_first = start == 0 and state is None
            cut = self.language.cut(
                text, start, self.language.first_state(self.path, self.options) if is_first else state
            )
            if cut.end <= start < len(text) and (cut.content is None or cut.state == state):
                raise ValueError("the scanner made no progress")
        except Exception as error:
            return Cut(len(text), _UNREAD, len(text), context=crash_problem(error))
        return cut

    def _update(self, edit: Edit) -> bool:
        """Cut again around an edit, and bring the units there up to date. Returns whether a name came or went."""
        first, last, pieces = self.pieces.update(self.text, edit)
        old = self.units[first:last]
        gone = {unit: _identity(unit.piece) for unit in old}
        known = {identity: unit.parse for unit, identity in gone.items()}
        units: list[Unit] = []
        edited: list[tuple[Unit, Parse]] = []
        changes: _KeyChanges = {}
        for piece, unit in zip(pieces, list(_match_units(old, pieces)), strict=True):
            identity = _identity(piece)
            if unit and gone.pop(unit) == identity:
                unit.piece = piece
            else:
                parse = known.get(identity) or self._removed_parses.pop(identity, None) or self._parse(piece)
                parse, keys = self._with_keys(piece, parse)
                if unit:
                    unit.piece = piece
                    edited.append((unit, parse))
                else:
                    unit = Unit(self, piece, parse)
                self._note_new_text(unit)
                self._set_keys(unit, keys, changes)
            units.append(unit)
        if changes or gone or len(units) != len(old):
            self.layout += 1
        self._remove(gone, changes)
        self.units[first:last] = units
        self._update_names(changes)
        for unit, parse in edited:
            unit.replace(parse, is_only_change=len(edited) == 1)
        if len(gone) > 1:
            self._removed_parses = {identity: known[identity] for identity in gone.values()}
        return bool(changes)

    def _note_new_text(self, unit: Unit) -> None:
        self.unchecked.add(unit)
        if MARKER in unit.piece.text:
            self.marked.add(unit)
        else:
            self.marked.discard(unit)

    def _remove(self, units: Collection[Unit], changes: _KeyChanges) -> None:
        for unit in units:
            self._set_keys(unit, (), changes)
            unit.forget()
        self.unchecked.difference_update(units)
        self.reporting.difference_update(units)
        self.marked.difference_update(units)

    def _parse(self, piece: Piece) -> Parse:
        if piece.kind == _UNREAD:
            return Parse(ABSENT, [piece.context] if isinstance(piece.context, Problem) else [])
        checkpoint()
        try:
            return self.language.parse(piece)
        except Exception as error:
            return Parse(ABSENT, [crash_problem(error)])

    def _with_keys(self, piece: Piece, parse: Parse) -> tuple[Parse, tuple[Key, ...]]:
        if piece.kind == _UNREAD:
            return parse, ()
        try:
            return parse, tuple(dict.fromkeys(self.language.declares(piece, parse)))
        except Exception as error:
            return Parse(ABSENT, [crash_problem(error)]), ()

    @staticmethod
    def _set_keys(unit: Unit, keys: tuple[Key, ...], changes: _KeyChanges) -> None:
        if keys != unit.keys:
            for key in set(unit.keys).difference(keys):
                changes.setdefault(key, [])
            for key in set(keys).difference(unit.keys):
                changes.setdefault(key, []).append(unit)
            unit.keys = keys

    def _update_names(self, changes: _KeyChanges) -> None:
        for key, added in changes.items():
            namespace, name = key
            names = self._declared.setdefault(namespace, {})
            before = names.pop(name, ())
            units = [unit for unit in before if key in unit.keys] + added
            if units:
                names[name] = tuple(in_file_order(units))
            elif not names:
                del self._declared[namespace]
            self._notify(namespace, name)
            if not before or not units:  # The name came or went, so the list of all names changed too.
                self._notify(namespace, None)
                self._notify(_EVERY_NAMESPACE, None)

    def _notify(self, namespace: Hashable, name: str | None) -> None:
        if cell := self._watched.get((namespace, name)):
            self.graph.write(cell, None)


def _identity(piece: Piece) -> _Identity:
    return piece.text, piece.kind, piece.context, piece.content


def _match_units(old: Sequence[Unit], pieces: Sequence[Piece]) -> Iterable[Unit | None]:
    """For each new piece, the old unit that it continues, if any. Units are never reordered."""
    unchanged = {_identity(piece) for piece in pieces}
    indexes: dict[_Identity, list[int]] = {}
    for index in reversed(range(len(old))):
        indexes.setdefault(_identity(old[index].piece), []).append(index)
    next_old = 0
    for piece in pieces:
        same_text = indexes.get(_identity(piece), [])
        while same_text and same_text[-1] < next_old:
            same_text.pop()
        if same_text:
            next_old = same_text[-1] + 1
            yield old[same_text[-1]]
        elif (
            next_old < len(old)
            and _is_same_kind(old[next_old], piece)
            and _identity(old[next_old].piece) not in unchanged
        ):
            next_old += 1
            yield old[next_old - 1]
        else:
            yield None


def _is_same_kind(unit: Unit, piece: Piece) -> bool:
    return unit.kind == piece.kind and unit.context == piece.context
