"""What each word of a declaration is, for the editor to colour."""

from enum import IntFlag
from operator import itemgetter
from typing import Any

from abacist.ide.tokens import Lexical, tokens_of
from abacist.semantics.analysis import definition_of, facts_of
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Definition, Symbol, SymbolKind
from abacist.semantics.table import Entry, Kind


class Trait(IntFlag):
    DECLARATION = 1
    READ_ONLY = 2
    ASSIGNED = 4
    BUILT_IN = 8


Role = SymbolKind | Kind | Lexical
Word = tuple[int, int, Role, int]
"""A start, an end, a role and a sum of traits. A plain tuple is much quicker to make than a named one."""

_PLAIN = Trait(0)
_BUILT_IN_TRAITS = {Kind.OPERATOR: _PLAIN, Kind.KEYWORD: _PLAIN, Kind.CONSTANT: Trait.BUILT_IN | Trait.READ_ONLY}
_START = itemgetter(0)


def words(unit: Unit, *, names_only: bool = False) -> list[Word]:
    """In order and without overlaps. `names_only` leaves out what the editor's own grammar colours."""
    if not unit.file.is_read:
        return []
    known = _disjoint(_from_facts(unit))
    return known if names_only else _with_tokens(unit, known)


def _from_facts(unit: Unit) -> list[Word]:
    facts, text, built_in = facts_of(unit), unit.text, Trait.BUILT_IN
    found: list[Word] = []
    for definition in facts.definitions.values():
        role, traits = _style(definition)
        found.append((definition.start, definition.end, role, traits | Trait.DECLARATION))
    styles = {symbol: _style_of(symbol, unit) for symbol in dict.fromkeys([item.symbol for item in facts.references])}
    for start, end, symbol, writes, _ in facts.references:
        if style := styles[symbol]:
            role, traits = style
            found.append((start, end, role, (traits | Trait.ASSIGNED) if writes else traits))
    for call in facts.calls:
        # Skip an operator that is written around its operands, such as an index: it is not one word.
        if isinstance(call.target, Entry) and len(text[call.start : call.end].split(maxsplit=1)) == 1:
            kind = call.target.kind
            found.append((call.start, call.end, kind, _BUILT_IN_TRAITS.get(kind, built_in)))
    return found


def _with_tokens(unit: Unit, known: list[Word]) -> list[Word]:
    """Adds the comments, keywords and literals that overlap no known word."""
    tokens, pending = tokens_of(unit), known[::-1]
    found: list[Word] = []
    for start, end, role in zip(tokens.starts, tokens.ends, tokens.roles, strict=True):
        while pending and pending[-1][1] <= start:
            found.append(pending.pop())
        if not pending or end <= pending[-1][0]:
            found.append((start, end, role, 0))
    return found + pending[::-1]


def _style_of(symbol: Symbol, user: Unit) -> tuple[Role, Trait] | None:
    if symbol.unit is user:
        return _defined_style(symbol)
    return _shared_style(symbol.unit, symbol.key)


@query()
def _shared_style(unit: Unit, key: str) -> tuple[Role, Trait] | None:
    """A query, so that an edit to a declaration's body does not recolour its users."""
    return _defined_style(Symbol(unit, key))


def _defined_style(symbol: Symbol) -> tuple[Role, Trait] | None:
    definition = definition_of(symbol)
    return _style(definition) if definition else None


def _style(definition: Definition[Any]) -> tuple[Role, Trait]:
    is_fixed = definition.kind is SymbolKind.CONSTANT or (
        definition.read_only and definition.kind is SymbolKind.VARIABLE
    )
    return definition.kind, Trait.READ_ONLY if is_fixed else _PLAIN


def _disjoint(found: list[Word]) -> list[Word]:
    kept: list[Word] = []
    reached = 0
    for word in sorted(found, key=_START):
        if reached <= word[0] < word[1]:
            kept.append(word)
            reached = word[1]
    return kept
