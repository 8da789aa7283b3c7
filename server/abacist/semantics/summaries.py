"""What a definition does when it runs, in words that fit every language.

A summary holds no offsets and compares by value, so an edit that changes no effect goes no further than its unit.
"""

from enum import StrEnum
from typing import NamedTuple

from abacist.semantics.files import Unit
from abacist.semantics.symbols import Symbol
from abacist.text.spans import Span, Spanned


class Action(StrEnum):
    """The values are keys of `abacist summary --format json`, and never change. They are shown in this order."""

    READS = "reads"  # A table, an asset or a stored variable.
    WRITES = "writes"
    ACQUIRES = "acquires"  # A capability.
    REQUIRES = "requires"  # A capability that the caller must hold, or a state that the contract must be in.
    ENFORCES = "enforces"  # A guard, or a test of who the caller is.
    SIGNS = "signs"  # What the caller must sign, or whose signature it needs.
    MOVES = "moves"  # Money.
    EMITS = "emits"  # An event.
    CALLS = "calls"  # A definition, which is followed if it is the effect's `target`, or code that is out of sight.
    FAILS = "fails"  # The subject is the code that can fail, and the detail is its failure.
    MISLEADS = "misleads"  # A result that may be wrong without failing. The detail says how.


class Site(NamedTuple):
    """A place in a unit, by its number in `UnitSummaries.places`. `place_of` gives its span."""

    unit: Unit
    number: int


class Effect(NamedTuple):
    action: Action
    subject: str  # As code on one line: a table, a capability with its arguments, an amount.
    site: Site
    detail: str = ""  # Plain text, with code between backquotes.
    target: Symbol | None = None  # The table, capability or function that the subject names.
    through: tuple[str, ...] = ()  # The definitions that are called on the way to it, the outermost first.


class Summary(NamedTuple):
    symbol: Symbol
    name: str
    effects: tuple[Effect, ...] = ()

    def of(self, *actions: Action) -> list[Effect]:
        return [effect for effect in self.effects if effect.action in actions]


class UnitSummaries:
    """What `Language.summarise` records about one unit: `begin` each definition that runs, then `add` its effects."""

    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        self.places: list[Span] = []
        self._definitions: list[tuple[Symbol, str, list[Effect]]] = []

    def begin(self, symbol: Symbol, name: str) -> None:
        self._definitions.append((symbol, name, []))

    def add(self, action: Action, subject: str, at: Spanned, detail: str = "", target: Symbol | None = None) -> None:
        self.places.append(Span(at.start, at.end))
        self.add_effect(Effect(action, subject, Site(self.unit, len(self.places) - 1), detail, target))

    def add_effect(self, effect: Effect) -> None:
        """For a language that follows calls itself, and so has effects with sites in other units."""
        self._definitions[-1][2].append(effect)

    def summaries(self) -> dict[str, Summary]:
        """By the key of each symbol."""
        return {symbol.key: Summary(symbol, name, tuple(effects)) for symbol, name, effects in self._definitions}
