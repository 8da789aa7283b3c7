"""What files that are no longer in memory have asked of other files.

An edit that changes none of the answers changes none of their results, so they need not be checked again.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from abacist.project.inputs import Input
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import Cell, Graph, Memo, ask_again, query
from abacist.syntax.tree import Parse


class _Question(NamedTuple):
    unit: int | None  # The index of a unit, or None for the file.
    key: tuple[Any, ...] | None  # That of a query, or None for the text.


_WHOLE_TEXT = _Question(None, None)


class Answers(NamedTuple):
    layout: int
    values: list[object] | None  # None if any edit may change them.

    def are_still(self, before: "Answers") -> bool:
        # A query whose result comes out the same gives the very same object.
        return self.layout == before.layout and self.values is not None and self.values is before.values


class Questions:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._asked: dict[Path, Cell[frozenset[_Question]]] = {}

    def note(self, file: File) -> None:
        """Remember what the results of a file have taken from other files."""
        found: dict[Path, set[_Question]] = {}
        for path, question in _questions_of(file):
            found.setdefault(path, set()).add(question)
        for path, questions in found.items():
            cell = self._asked.setdefault(path, Cell(frozenset()))
            if not questions <= cell.value:
                self._graph.write(cell, cell.value | questions)

    def forget(self, path: Path) -> None:
        """All that depends on this file is about to be checked again."""
        if (cell := self._asked.get(path)) and cell.value:
            self._graph.write(cell, frozenset())

    def answers(self, file: File) -> Answers:
        cell = self._asked.setdefault(file.path, Cell(frozenset())) if file.path else None
        if cell is None or _WHOLE_TEXT in cell.value:
            return Answers(file.layout, None)
        try:
            return Answers(file.layout, _answers(file, cell))
        except Exception:  # The check of the file itself reports a crash.
            return Answers(file.layout, None)


@query(keep=True)
def _answers(file: File, asked: Cell[frozenset[_Question]]) -> list[object]:
    answers: list[object] = []
    for index, key in file.graph.read(asked):
        if index is None and key:
            answers.append(ask_again(file, key))
        elif index is not None and index < len(file.units):
            answers.append(ask_again(file.units[index], key) if key else file.units[index].text)
    return answers


def _questions_of(file: File) -> Iterator[tuple[Path, _Question]]:
    """Each place where one file's query reads another file, in all that the file's results depend on."""
    pending = [memo for unit in file.units for memo in unit.memos.values()]
    seen = set(pending)
    loaded: set[File] = set()
    parses: set[int] = set()  # Those that were read by a query of some other unit or of a file.
    while pending:
        reader = pending.pop()
        for cell in reader.reads:
            if isinstance(cell, Memo):
                home = _file_of(cell)
                if home is not _file_of(reader) and home is not file and home.path:
                    yield home.path, _question(cell)
                if cell not in seen:
                    seen.add(cell)
                    pending.append(cell)
            elif isinstance(cell, Input) and isinstance(cell.value, File):
                loaded.add(cell.value)
            elif isinstance(cell, Input) and isinstance(cell.need, Path):
                yield cell.need, _WHOLE_TEXT
            elif isinstance(cell.value, Parse) and not _is_parse_of(reader.owner, cell.value):
                parses.add(id(cell.value))
    for other in loaded if parses else ():
        if other.path and other is not file:
            indexes = (index for index, unit in enumerate(other.units) if id(unit.parse) in parses)
            yield from ((other.path, _Question(index, None)) for index in indexes)


def _question(memo: Memo) -> _Question:
    """A query with units among its arguments cannot be asked again, since their files may be dropped."""
    if _holds_source(memo.key[1:]):
        return _WHOLE_TEXT
    return _Question(memo.owner.piece.index if isinstance(memo.owner, Unit) else None, memo.key)


def _holds_source(value: object) -> bool:
    return any(map(_holds_source, value)) if isinstance(value, tuple | frozenset) else isinstance(value, Unit | File)


def _file_of(memo: Memo) -> File:
    owner = memo.owner
    assert isinstance(owner, Unit | File)
    return owner.file if isinstance(owner, Unit) else owner


def _is_parse_of(owner: object, parse: Parse) -> bool:
    return isinstance(owner, Unit) and owner.parse is parse
