"""Puts a completion list in order. Each signal says something of a word, and has one weight for all languages."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from math import log1p
from operator import attrgetter

from abacist.ide.expectation import Expectation
from abacist.ide.habits import Habits, Uses
from abacist.ide.names import Item, Rank
from abacist.semantics.notation import Notation
from abacist.semantics.symbols import Definition, SymbolKind
from abacist.semantics.table import Entry, Kind

_WEIGHTS = {
    "after the last name": 0.8,
    "after the name before": 1.1,
    "after the same 1": 0.7,
    "after the same 2": 0.5,
    "after the same 3": 0.6,
    "after the same 4": 0.7,
    "after the same 6": 0.6,
    "built-in as call": -0.2,
    "built-in as statement": -0.4,
    "built-in as value": -0.9,
    "common in the language": 1.7,
    "expected name": 2.1,
    "expected type": 1.6,
    "field as statement": 0.9,
    "field as value": 0.9,
    "field in these brackets": -2.4,
    "fitting operator as value": -0.8,
    "function as call": 0.6,
    "function as statement": -1.0,
    "function as value": -0.8,
    "global as statement": 1.3,
    "global as value": 0.7,
    "in these brackets": -0.1,
    "just written": -0.4,
    "keyword as call": 0.1,
    "keyword as statement": 0.2,
    "keyword as value": -0.3,
    "like the last names": 0.3,
    "local as call": -0.9,
    "local as statement": 0.1,
    "local as value": 2.4,
    "nearness": 2.0,
    "operator as value": -1.1,
    "other type": -0.4,
    "preferred": 1.0,
    "seen after this token": 0.2,
    "starts as typed": 3.6,
    "type as call": 0.4,
    "type as statement": -1.1,
    "unused local": 1.0,
    "used": 0.6,
    "used above": -0.4,
    "uses": -0.1,
    "usual after this token": 1.8,
}

_CALLED = (SymbolKind.FUNCTION, SymbolKind.METHOD, SymbolKind.EVENT)
_TYPES = (SymbolKind.TYPE, SymbolKind.RECORD, SymbolKind.ENUM, SymbolKind.MODULE, SymbolKind.INTERFACE)
_NAME_PART = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")


def ranked(
    items: Sequence[Item], typed: str, language: Notation, habits: Habits, expectation: Expectation
) -> list[Item]:
    """The likeliest first. Words with another first letter than the typed one are not weighed, and come last."""
    initial = typed[:1].lower()
    begun = [item for item in items if item.label[: len(initial)].lower() == initial]
    others = sorted((item for item in items if item.label[: len(initial)].lower() != initial), key=attrgetter("label"))
    judge = _Judge(begun, typed, language, habits, expectation)
    begun.sort(key=lambda item: (-judge.score(item), item.label))
    others.sort(key=attrgetter("rank"))
    return sorted([*begun, *others], key=lambda item: item.rank is not Rank.PREFERRED)


class _Judge:
    def __init__(
        self, items: Collection[Item], typed: str, language: Notation, habits: Habits, expectation: Expectation
    ) -> None:
        self._typed, self._expectation = typed, expectation
        self._wanted_parts = _parts(expectation.name)
        self._common = _commonness(language.common_words)
        self._uses = habits.uses({item.label for item in items}, typed[:1])
        self._totals = [sum(counts) for counts in zip(*(uses.after_same for uses in self._uses.values()), strict=True)]
        self._text = habits
        self._parents, self._used_parents = _parents_of(item.label for item in items), _parents_of(self._uses)
        before = habits.before
        previous = before[-1] if before else ";"
        if previous == "(" and language.calls_are_lists:
            self._place = "call"
        elif previous in (";", "{", "}") and not language.calls_are_lists:
            self._place = "statement"
        else:
            self._place = "value"
        self._usual = _commonness(language.usual_words_after.get(previous, ""))
        siblings = habits.siblings()
        self._siblings = set(siblings)
        names = [(gap, token) for gap, token in enumerate(reversed(before[-8:])) if token[-1].isalnum()]
        self._after_name = Counter(habits.after(names[0][1], names[0][0]) if names else ())
        self._after_earlier = Counter(habits.after(names[1][1], names[1][0]) if len(names) > 1 else ())
        self._recent = {part for _, name in names[:3] for part in _parts(name)}

    def score(self, item: Item) -> float:
        return sum(_WEIGHTS.get(signal, 0) * strength for signal, strength in self.signals(item))

    def signals(self, item: Item) -> Iterator[tuple[str, float]]:
        label, group = item.label, _group(item)
        yield f"{group} as {self._place}", 1
        if item.rank is Rank.PREFERRED:
            yield "preferred", 1
        if label.startswith(self._typed):
            yield "starts as typed", 1
        if label in self._common and not isinstance(item.about, Definition):
            yield "common in the language", self._common[label]
        if label in self._usual:
            yield "usual after this token", self._usual[label]
        yield from self._fit(item)
        if self._parents:
            yield from self._as_path(label)
        if uses := self._uses.get(label):
            yield from self._habits(label, group, uses)

    def _fit(self, item: Item) -> Iterator[tuple[str, float]]:
        if (wanted := self._expectation.types) and (types := _types_of(item)):
            yield ("other type" if wanted.isdisjoint(types) else "expected type"), 1
        parts = _parts(item.label)
        if shared := parts & self._wanted_parts:
            yield "expected name", len(shared) / len(parts | self._wanted_parts)
        if shared := parts & self._recent:
            yield "like the last names", len(shared) / len(parts)

    def _as_path(self, label: str) -> Iterator[tuple[str, float]]:
        parent, _, last = label.replace("/", ".").rpartition(".")
        if label.replace("/", ".") in self._parents:
            yield "holds other paths", 1
        if parent in self._used_parents:
            yield "beside a used path", 1
        if parent and (distance := self._text.distance_to(last)) is not None:
            yield "nearness of the last step", _nearness(distance)

    def _habits(self, label: str, group: str, uses: Uses) -> Iterator[tuple[str, float]]:
        yield "used", 1
        yield "uses", log1p(uses.after_same[0])
        yield "nearness", _nearness(uses.distance)
        for length, count in enumerate(uses.after_same):
            if count and length:
                yield f"after the same {length}", count / (self._totals[length] + 1)
        if uses.after_same[1]:
            yield "seen after this token", 1
        if uses.above:
            yield "used above", 1
        if group == "local" and uses.above == 1:
            yield "unused local", 1
        if label in self._siblings:
            yield ("field in these brackets" if group == "field" else "in these brackets"), 1
        if self._after_name[label]:
            yield "after the last name", log1p(self._after_name[label])
        if self._after_earlier[label]:
            yield "after the name before", log1p(self._after_earlier[label])
        if uses.distance <= len(label) + 3:
            yield "just written", 1


def _nearness(distance: int) -> float:
    return 1 - log1p(distance) / 10


def _parents_of(paths: Iterable[str]) -> set[str]:
    return {path.replace("/", ".").rpartition(".")[0] for path in paths} - {""}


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
