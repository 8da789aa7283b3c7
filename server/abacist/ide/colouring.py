"""What each word of a declaration is, for the editor to colour."""

from collections.abc import Iterator
from enum import IntFlag, StrEnum
from typing import Any, NamedTuple

from abacist.semantics.analysis import definition_of, facts_of
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import Definition, Symbol, SymbolKind
from abacist.semantics.table import Entry, Kind


class Lexical(StrEnum):
    COMMENT = "comment"
    NUMBER = "number"
    STRING = "string"


class Trait(IntFlag):
    DECLARATION = 1
    READ_ONLY = 2
    ASSIGNED = 4
    BUILT_IN = 8


Role = SymbolKind | Kind | Lexical
_PLAIN = Trait(0)


class Word(NamedTuple):
    start: int
    end: int
    role: Role
    traits: Trait = _PLAIN


def words(unit: Unit, *, names_only: bool = False) -> list[Word]:
    """In order and without overlaps. `names_only` leaves out what the editor's own grammar colours."""
    if not unit.file.is_read:
        return []
    known = _disjoint(_from_facts(unit))
    return known if names_only else _disjoint([*known, *_from_tokens(unit, known)])


def _from_facts(unit: Unit) -> list[Word]:
    facts = facts_of(unit)
    found = []
    for definition in facts.definitions.values():
        role, traits = _style(definition)
        found.append(Word(definition.start, definition.end, role, traits | Trait.DECLARATION))
    for start, end, symbol, writes in facts.references:
        if style := _style_of(symbol, unit):
            role, traits = style
            found.append(Word(start, end, role, (traits | Trait.ASSIGNED) if writes else traits))
    for call in facts.calls:
        # Skip an operator that is written around its operands, such as an index: it is not one word.
        if isinstance(call.target, Entry) and len(unit.text[call.start : call.end].split()) == 1:
            kind = call.target.kind
            found.append(Word(call.start, call.end, kind, _BUILT_IN_TRAITS.get(kind, Trait.BUILT_IN)))
    return found


_BUILT_IN_TRAITS = {Kind.OPERATOR: _PLAIN, Kind.KEYWORD: _PLAIN, Kind.CONSTANT: Trait.BUILT_IN | Trait.READ_ONLY}


def _from_tokens(unit: Unit, known: list[Word]) -> Iterator[Word]:
    parser = unit.file.language.parser
    lexed, declared = parser.lex(unit.text), parser.tables.declared
    yield from (Word(start, end, Lexical.COMMENT) for start, end in lexed.comments)
    pending = known[::-1]
    for token in lexed.tokens:
        while pending and pending[-1].end <= token.start:
            pending.pop()
        first = token.text[:1]
        if not first or (pending and pending[-1].start < token.end):
            continue
        if token.kind not in declared:
            if token.text[-1].isalnum():
                yield Word(token.start, token.end, Kind.KEYWORD)
        elif first in "\"'`":
            yield Word(token.start, token.end, Lexical.STRING)
        elif token.text.lstrip("-.")[:1].isdigit():
            yield Word(token.start, token.end, Lexical.NUMBER)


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
    for word in sorted(found, key=lambda word: word.start):
        if word.start < word.end and (not kept or kept[-1].end <= word.start):
            kept.append(word)
    return kept
