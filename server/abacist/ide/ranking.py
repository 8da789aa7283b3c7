"""Puts a completion list in order. Each signal says something of a word, and has one weight for all languages.

A word's score is the sum of its signals, each times its weight. docs/conformance.md says where the weights come from.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from math import log1p
from operator import attrgetter

from abacist.ide.expectation import Expectation
from abacist.ide.habits import Habits, Uses
from abacist.ide.names import Item, Rank
from abacist.semantics.notation import Notation
from abacist.semantics.symbols import Definition, SymbolKind
from abacist.semantics.table import Entry, Kind

# The weight of each group of words, by the place: the head of a call such as `(f a)`, a statement's start, or a value.
_GROUP_WEIGHTS = {
    "local": {"call": -0.9, "statement": 0.1, "value": 2.4},
    "field": {"call": 0.0, "statement": 0.8, "value": 0.9},
    "global": {"call": 0.1, "statement": 1.4, "value": 0.7},
    "function": {"call": 0.6, "statement": -1.0, "value": -0.7},
    "type": {"call": 0.4, "statement": -1.1, "value": 0.0},
    "keyword": {"call": 0.1, "statement": 0.2, "value": -0.3},
    "built-in": {"call": -0.2, "statement": -0.3, "value": -0.9},
    "fitting operator": {"call": 0.0, "statement": -0.3, "value": 0.5},
    "operator": {"call": -1.1, "statement": -1.1, "value": -1.1},
}
_WEIGHTS = {
    "starts as typed": 3.6,  # And not only with the same letters in another case.
    # What the code expects.
    "expected type": 1.6,
    "other type": -0.4,
    "expected name": 2.1,
    "like the last names": 0.3,
    # How public code uses the word.
    "common in the language": 1.9,
    "usual after this token": 1.7,
    # How this file uses it.
    "used": 0.5,
    "nearness": 1.8,
    "nearness of a path's last step": 0.3,
    "seen after this token": 0.3,
    "after the same tokens": 0.6,
    "after the last name": 0.8,
    "after the name before": 1.1,
    # How this declaration uses it.
    "used above": -0.4,
    "just written": -0.4,
    "unused local": 1.0,
    "field already given": -2.4,
}

_CALLED = (SymbolKind.FUNCTION, SymbolKind.METHOD, SymbolKind.EVENT)
_TYPES = (SymbolKind.TYPE, SymbolKind.RECORD, SymbolKind.ENUM, SymbolKind.MODULE, SymbolKind.INTERFACE)
_NAME_PART = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_LAST_STEP = re.compile(r"[./]([^./]+)\Z")
_RECENT_TOKENS = 8


def ranked(
    items: Sequence[Item], typed: str, language: Notation, habits: Habits, expectation: Expectation
) -> list[Item]:
    """Preferred items first, then the likeliest. Words with another first letter than the typed one are not weighed."""
    initial = typed[:1].lower()
    begun = [item for item in items if item.label[: len(initial)].lower() == initial]
    others = [item for item in items if item.label[: len(initial)].lower() != initial]
    if len(begun) > 1:
        scorer = _Scorer(begun, typed, language, habits, expectation)
        begun.sort(key=lambda item: (-scorer.score(item), item.label))
    others.sort(key=attrgetter("rank", "label"))
    return sorted([*begun, *others], key=lambda item: item.rank is not Rank.PREFERRED)


class _Scorer:
    def __init__(
        self, items: Collection[Item], typed: str, language: Notation, habits: Habits, expectation: Expectation
    ) -> None:
        self._typed, self._habits, self._expectation = typed, habits, expectation
        previous = habits.before[-1] if habits.before else ";"
        self._place = _place_after(previous, language)
        self._common = _commonness(language.common_words)
        self._usual = _commonness(language.usual_words_after.get(previous, ""))
        self._uses = habits.uses({item.label for item in items}, typed[:1])
        self._totals = [sum(counts) for counts in zip(*(uses.after_same for uses in self._uses.values()), strict=True)]
        self._siblings = set(habits.siblings())
        # The last names before the cursor, each with the number of tokens between it and the cursor.
        recent = enumerate(reversed(habits.before[-_RECENT_TOKENS:]))
        names = [(token, gap) for gap, token in recent if token[-1].isalnum()]
        self._after_last = Counter(habits.after(*names[0]) if names else ())
        self._after_earlier = Counter(habits.after(*names[1]) if len(names) > 1 else ())
        self._recent_parts = {part for name, _ in names[:3] for part in _parts(name)}

    def score(self, item: Item) -> float:
        group = _group(item)
        signals = self._signals(item, group)
        return _GROUP_WEIGHTS[group][self._place] + sum(_WEIGHTS[signal] * strength for signal, strength in signals)

    def _signals(self, item: Item, group: str) -> Iterator[tuple[str, float]]:
        label = item.label
        yield "starts as typed", label.startswith(self._typed)
        if label in self._common and not isinstance(item.about, Definition):
            yield "common in the language", self._common[label]
        if label in self._usual:
            yield "usual after this token", self._usual[label]
        yield from self._signals_of_fit(item)
        if (step := _LAST_STEP.search(label)) and (distance := self._habits.distance_to(step[1])) is not None:
            yield "nearness of a path's last step", _nearness(distance)
        if uses := self._uses.get(label):
            yield from self._signals_of_use(label, group, uses)

    def _signals_of_fit(self, item: Item) -> Iterator[tuple[str, float]]:
        if (wanted := self._expectation.types) and (types := _types_of(item)):
            yield ("other type" if wanted.isdisjoint(types) else "expected type"), 1
        parts, wanted_parts = _parts(item.label), _parts(self._expectation.name)
        if shared := parts & wanted_parts:
            yield "expected name", len(shared) / len(parts | wanted_parts)
        if shared := parts & self._recent_parts:
            yield "like the last names", len(shared) / len(parts)

    def _signals_of_use(self, label: str, group: str, uses: Uses) -> Iterator[tuple[str, float]]:
        yield "used", 1
        yield "nearness", _nearness(uses.distance)
        yield "seen after this token", uses.after_same[1] > 0
        # For each length of context, this word's share of the words that followed it.
        shares = (count / (total + 1) for count, total in zip(uses.after_same[1:], self._totals[1:], strict=True))
        yield "after the same tokens", sum(shares)
        yield "after the last name", log1p(self._after_last[label])
        yield "after the name before", log1p(self._after_earlier[label])
        yield "used above", uses.above > 0
        yield "just written", uses.distance <= len(label) + len(" , ")
        yield "unused local", group == "local" and uses.above == 1  # That one use declares it.
        yield "field already given", group == "field" and label in self._siblings


def _place_after(token: str, language: Notation) -> str:
    if language.calls_are_lists:
        return "call" if token == "(" else "value"
    return "statement" if token in (";", "{", "}") else "value"


def _nearness(distance: int) -> float:
    return 1 - log1p(distance) / 10


def _group(item: Item) -> str:
    if item.rank in (Rank.FITTING_OPERATOR, Rank.OTHER_OPERATOR):
        return "fitting operator" if item.rank is Rank.FITTING_OPERATOR else "operator"
    if item.rank is Rank.LOCAL:
        return "local"
    if item.kind in _TYPES:
        return "type"
    if item.rank is Rank.KEYWORD or item.kind == Kind.KEYWORD:
        return "keyword"
    if isinstance(item.about, Entry):
        return "built-in"
    if item.kind in _CALLED:
        return "function"
    is_field = item.kind == SymbolKind.FIELD and (item.about is None or item.about.parent is not None)
    return "field" if is_field else "global"


def _types_of(item: Item) -> Collection[str]:
    if isinstance(item.about, Definition):
        return () if item.about.type is None else {str(item.about.type)} - {"unknown"}
    return _results(item.about) if item.about else ()


@lru_cache(maxsize=4096)
def _results(entry: Entry) -> frozenset[str]:
    return frozenset(row.result for row in entry.rows)


@lru_cache(maxsize=8192)
def _parts(name: str) -> frozenset[str]:
    """`maxAmount` and `max-amount` have the same two."""
    return frozenset(part.lower() for part in _NAME_PART.findall(name))


@lru_cache(maxsize=256)
def _commonness(words: str) -> dict[str, float]:
    """From 1 for the first of the words, down towards 0 for the last."""
    listed = words.split()
    return {word: 1 - log1p(index) / log1p(2 * len(listed)) for index, word in enumerate(listed)}
