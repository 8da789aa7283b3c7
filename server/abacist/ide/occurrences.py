"""What each occurrence of a name means, as plain data. So a rename need not keep any file in memory."""

import os
from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from abacist.ide.navigation import whole_word
from abacist.semantics.analysis import definition_of, facts_of
from abacist.semantics.files import File, Unit
from abacist.semantics.language import Language
from abacist.semantics.symbols import Definition
from abacist.semantics.table import Entry
from abacist.text.spans import Spanned


@dataclass(frozen=True, slots=True, eq=False)
class Source:
    """The text of a file, which may not be loaded."""

    path: Path | None
    language: Language
    text: str
    buffer: File | None = None  # The file itself, if it is in memory anyway.


class Sources(Protocol):
    """The files of the workspace."""

    def around(self, homes: Collection[Path]) -> Iterable[Source]:
        """The files of all languages that are open, in the workspace, or in the project of any of `homes`."""

    def may_use(self, source: Source, home: Path) -> bool:
        """False if it is known that a file cannot see the definitions of `home`."""

    def load(self, source: Source) -> File | None:
        """The file may be let go at the next call."""


class Origin(NamedTuple):
    """Where a definition is. It stays the same when the file is loaded again, or through a symbolic link."""

    file: Hashable
    offset: int


class Occurrence(NamedTuple):
    start: int  # In offsets of the file.
    name: str
    meaning: Definition[Any] | Entry
    is_guess: bool


def occurrences(file: File, names: Collection[str]) -> Iterator[Occurrence]:
    """The definitions and uses of these names. Only the declarations that hold one are checked."""
    searches = [whole_word(name).search for name in names]
    for unit in file.units:
        if any(search(unit.text) for search in searches):
            for at, meaning, is_guess in _meanings(unit, names):
                yield Occurrence(unit.start + at.start, unit.text[at.start : at.end], meaning, is_guess)


def _meanings(unit: Unit, names: Collection[str]) -> Iterator[tuple[Spanned, Definition[Any] | Entry, bool]]:
    facts, text = facts_of(unit), unit.text
    for call in facts.calls:
        if isinstance(call.target, Entry) and text[call.start : call.end] in names:
            yield call, call.target, False
    for definition in facts.definitions.values():
        if text[definition.start : definition.end] in names:
            yield definition, definition, False
    for reference in facts.references:
        if text[reference.start : reference.end] in names and (found := definition_of(reference.symbol)):
            yield reference, found, reference.is_guess


class Identities:
    """Gives one identity to all the paths of a file. A buffer without a path is its own identity."""

    def __init__(self) -> None:
        self._real: dict[Path, str] = {}

    def of(self, source: Source) -> Hashable:
        return self._of_path(source.path) if source.path else source.buffer

    def origin(self, definition: Definition[Any], reader: Source) -> Origin:
        """`reader` is the file that uses the definition. No other can use one of a buffer without a path."""
        unit = definition.symbol.unit
        return Origin(self._of_path(unit.file.path) if unit.file.path else reader.buffer, unit.start + definition.start)

    def _of_path(self, path: Path) -> str:
        if path not in self._real:
            self._real[path] = os.path.realpath(path)
        return self._real[path]
