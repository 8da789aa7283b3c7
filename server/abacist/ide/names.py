"""The items of a completion list, and lists of names that stay cheap however many a file has."""

from bisect import bisect_left
from collections.abc import Collection, Iterable
from enum import IntEnum
from functools import lru_cache, partial
from itertools import takewhile
from typing import Any, NamedTuple

from abacist.ide.documentation import document_definition, document_entry, headline, summary
from abacist.ide.markup import Block
from abacist.ide.outline import subsequence_pattern
from abacist.semantics.analysis import definition_of
from abacist.semantics.files import File, Unit
from abacist.semantics.language import full_language
from abacist.semantics.notation import Notation
from abacist.semantics.symbols import Candidate, Definition, Offer, Symbol, SymbolKind
from abacist.semantics.table import Entry, Kind
from abacist.text.spans import Span
from abacist.text.wording import shortened

MAX_DETAIL = 44  # Some editors make the menu as wide as the longest.
_MAX_WHOLE = 400  # A longer list is narrowed here, and the editor is told to ask again as the user types on.
_MAX_NARROWED = 120


class Rank(IntEnum):
    """Where an item comes from. `ranking.py` weighs this with much else."""

    PREFERRED = 1
    FITTING_OPERATOR = 2
    LOCAL = 3
    DEFINITION = 4
    BUILT_IN = 5
    KEYWORD = 6
    OTHER_OPERATOR = 7


class Item(NamedTuple):
    label: str
    rank: Rank
    kind: SymbolKind | Kind
    detail: str = ""
    snippet: str = ""
    about: Entry | Definition[Any] | None = None
    span: Span | None = None  # What it replaces, if that is not what the others do.

    def documentation(self, language: Notation) -> list[Block]:
        if isinstance(self.about, Entry):
            blocks = document_entry(language, self.about)
            return blocks[1:] if headline(self.about) == self.detail else blocks
        return document_definition(language, self.about) if self.about else []


def item_of(candidate: Candidate, rank: Rank | None = None) -> Item:
    name, target, kind, detail, snippet = candidate
    if isinstance(target, Entry):
        return Item(
            name, rank or Rank.BUILT_IN, target.kind, detail or _detail(target), snippet or target.snippet, target
        )
    definition = definition_of(target) if isinstance(target, Symbol) else None
    if definition:
        kind, detail = definition.kind, detail or summary(definition)
    return Item(name, rank or Rank.DEFINITION, kind, shortened(detail, MAX_DETAIL), snippet, definition)


@lru_cache(maxsize=4096)
def _detail(entry: Entry) -> str:
    return shortened(headline(entry), MAX_DETAIL)


class Names:
    """Candidates by name. An item is made only when it is first listed, since that may check a declaration."""

    def __init__(self, candidates: Iterable[Candidate]) -> None:
        self._candidates: dict[str, Candidate] = {}
        for candidate in candidates:
            self._candidates.setdefault(candidate.name, candidate)
        self._items: dict[str, Item] = {}

    def matching(self, typed: str, is_part: bool = False) -> tuple[list[Item], bool]:
        """The items, and whether some were left out. `is_part` says that some were left out of the candidates."""
        is_long = is_part or len(self._candidates) > _MAX_WHOLE
        names = _narrowed(self._candidates, typed) if is_long else sorted(self._candidates)
        return [self._items.get(name) or self._item(name) for name in names], is_long

    def _item(self, name: str) -> Item:
        item = self._items[name] = item_of(self._candidates[name])
        return item


def _narrowed(names: Iterable[str], typed: str) -> list[str]:
    """The first names that hold the typed letters in order. Names that start with those letters come first."""
    loose = sorted(filter(subsequence_pattern(typed).match, names))
    first = bisect_left(loose, typed)
    begun = takewhile(lambda name: name.startswith(typed), loose[first : first + _MAX_NARROWED])
    return list(dict.fromkeys([*begun, *loose[:_MAX_NARROWED]]))[:_MAX_NARROWED]


class _Chooser:
    """A `Choose` that narrows a long list, so that the language looks up only names that could be shown."""

    def __init__(self, typed: str) -> None:
        self._typed = typed
        self.has_narrowed = False

    def __call__(self, names: Collection[str]) -> list[str]:
        if len(names) <= _MAX_WHOLE and not self.has_narrowed:
            return sorted(names)
        self.has_narrowed = True
        return _narrowed(names, self._typed)


class _Remembered(NamedTuple):
    unit: Unit
    surroundings: object
    names: Names


class NameCache:
    """What one declaration can name, kept for as long as only that declaration's text changes."""

    def __init__(self) -> None:
        self._last: _Remembered | None = None

    def matching(self, unit: Unit, trial: Unit, offer: Offer | None, typed: str) -> tuple[list[Item], bool]:
        """`trial` is the unit with a name at the cursor. Two offers count as the same if they are equal `partial`s."""
        source = offer.candidates if offer else None
        asked = (source.func, source.args, source.keywords) if isinstance(source, partial) else source
        text, start = unit.file.text, unit.start
        surroundings = asked, trial.tree.kind, unit.keys, text[:start], text[start + len(unit.text) :]
        if self._last and self._last.unit is unit and self._last.surroundings == surroundings:
            return self._last.names.matching(typed)
        choose = _Chooser(typed)
        if offer is None:
            names = Names(full_language(unit.file).candidates(trial, choose))
        else:
            names = Names(offer.candidates(choose) if offer.chooses else offer.candidates())
        self._last = None if choose.has_narrowed else _Remembered(unit, surroundings, names)
        return names.matching(typed, choose.has_narrowed)

    def forget(self, edited: File | None = None) -> None:
        """Call after any change. `matching` itself notices an edit to the declaration's own file."""
        if self._last and self._last.unit.file is not edited:
            self._last = None
