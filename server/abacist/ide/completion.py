"""What could be written here. The grammar says which keywords and operators can come; the facts, which names."""

import re
from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import Any, NamedTuple

from abacist.ide.documentation import declaration, document_definition, document_entry, headline
from abacist.ide.markup import Block
from abacist.ide.outline import loosely
from abacist.ide.places import PLACEHOLDER, in_comment, unit_before
from abacist.semantics.analysis import definition_of, facts_of
from abacist.semantics.files import File, Unit
from abacist.semantics.language import Language
from abacist.semantics.symbols import Candidate, Definition, Offer, Symbol, SymbolKind
from abacist.semantics.table import Entry, Form, Kind
from abacist.syntax.tables import END
from abacist.text.spans import Edit, Span, shifted, touches

_MAX_ITEMS = 400  # Past this the editor is told to ask again as the user types on.


class Rank(IntEnum):
    FITTING_OPERATOR = 0
    LOCAL = 1
    DEFINITION = 2
    BUILT_IN = 3
    KEYWORD = 4
    OTHER_OPERATOR = 5


class Item(NamedTuple):
    label: str
    span: Span  # What it replaces.
    rank: Rank
    kind: SymbolKind | Kind
    detail: str = ""
    snippet: str = ""
    about: Entry | Definition[Any] | None = None

    def documentation(self, language: Language) -> list[Block]:
        if isinstance(self.about, Entry):
            return document_entry(language, self.about)
        return document_definition(language, self.about) if self.about else []


class Completions(NamedTuple):
    items: list[Item]
    is_incomplete: bool = False


def complete(file: File, offset: int, *, only_offers: bool = False) -> Completions:
    """With `only_offers`, nothing is listed unless the place is special, as that of a type or a member is."""
    unit = unit_before(file, offset)
    cursor = offset - unit.start
    if not file.is_read or in_comment(unit, cursor):
        return Completions([])
    offer = _offer_at(unit, cursor)
    if offer and offer.is_text:
        found = _listed(unit, _ranked(offer.candidates()), Span(offer.start, offer.end), "")
    elif _in_literal(unit, cursor):
        return Completions([])
    else:
        found = _in_code(unit, cursor, only_offers)
    start = unit.start
    return found._replace(items=[item._replace(span=shifted(item.span, start)) for item in found.items])


def _in_code(unit: Unit, cursor: int, only_offers: bool) -> Completions:
    file, language = unit.file, unit.file.language
    word = _run_before(unit.text, cursor, language.name_character)
    typed = unit.text[word.start : word.end]
    if typed[:1].isdigit():
        return Completions([])
    expected = language.expected(unit.piece, word.start)
    if END in expected:
        expected += language.expected(unit.piece, 0)  # The next declaration could start here.
    grammar_items = [*_operators(unit, word, expected), *_keywords(unit, word, expected)]
    if not typed:
        symbols = _run_before(unit.text, cursor, r"[^\w\s\"'(){}\[\],;.]")
        if begun := unit.text[symbols.start : symbols.end]:
            operators = _operators(unit, symbols, language.expected(unit.piece, symbols.start))
            grammar_items += [item for item in operators if item.label.startswith(begun)]
    if "NAME" not in expected:
        return Completions([] if only_offers else _distinct(grammar_items))
    with file.trial(unit, Edit(cursor, cursor, PLACEHOLDER)) as trial:
        facts = facts_of(trial)
        offer = _offer_at(trial, cursor)
        if only_offers and (offer is None or offer.with_locals):
            return Completions([])
        if offer is None and any(touches(definition, cursor) for definition in facts.definitions.values()):
            return Completions([item for item in grammar_items if item.rank is Rank.KEYWORD])  # A new name goes here.
        candidates = _ranked(offer.candidates() if offer else language.candidates(trial))
        if offer is None or offer.with_locals:
            visible = [item for item in facts.definitions.values() if item.visible and touches(item.visible, cursor)]
            visible.sort(key=lambda local: -local.start)  # An inner local hides an outer one.
            candidates = [*((Rank.LOCAL, Candidate(local.name, local.symbol)) for local in visible), *candidates]
        found = _listed(trial, candidates, word, typed)
    keeps_grammar = offer is None or offer.with_locals
    return found._replace(items=_distinct([*found.items, *(grammar_items if keeps_grammar else ())]))


def _ranked(candidates: Iterable[Candidate]) -> list[tuple[Rank, Candidate]]:
    return [(Rank.BUILT_IN if isinstance(item.target, Entry) else Rank.DEFINITION, item) for item in candidates]


def _listed(unit: Unit, candidates: list[tuple[Rank, Candidate]], span: Span, typed: str) -> Completions:
    is_incomplete = len(candidates) > _MAX_ITEMS
    if is_incomplete:
        # The editor narrows a short list itself. A long one is narrowed here, by the same loose matching.
        matches = loosely(typed).match
        candidates = [pair for pair in candidates if matches(pair[1].name)]
        candidates.sort(key=lambda pair: (not pair[1].name.startswith(typed), pair[0] is Rank.DEFINITION))
    items = [_item(candidate, span, rank) for rank, candidate in candidates[:_MAX_ITEMS]]
    return Completions(_distinct(items), is_incomplete)


def _item(candidate: Candidate, span: Span, rank: Rank) -> Item:
    name, target, kind, detail, snippet = candidate
    if isinstance(target, Entry):
        return Item(name, span, rank, target.kind, detail or headline(target), snippet or target.snippet, target)
    if isinstance(target, Symbol) and (definition := definition_of(target)):
        return Item(name, span, rank, definition.kind, detail or declaration(definition), snippet, definition)
    return Item(name, span, rank, kind, detail, snippet)


def _operators(unit: Unit, span: Span, expected: list[str]) -> Iterator[Item]:
    """The operators that can follow an operand; first those with a row for its type."""
    end = len(unit.text[: span.start].rstrip())
    operands = [item for item in facts_of(unit).expressions if item.end == end and item.start < end]
    if not operands:
        return
    left = str(max(operands, key=lambda operand: operand.start).type)
    for entry in unit.file.language.table(unit.file.dialect):
        if entry.form in (Form.INFIX, Form.POSTFIX) and entry.name in expected:
            rows = [row for row in entry.rows if row.operands[:1] == (left,)]
            detail = ", ".join(map(entry.signature, rows[:2])) + ", …" * (len(rows) > 2) or headline(entry)
            rank = Rank.FITTING_OPERATOR if rows else Rank.OTHER_OPERATOR
            yield Item(entry.name, span, rank, entry.kind, detail, about=entry)


def _keywords(unit: Unit, span: Span, expected: list[str]) -> Iterator[Item]:
    language = unit.file.language
    table = language.table(unit.file.dialect)
    for kind in expected:
        if kind != END and kind not in language.parser.tables.declared and kind[-1].isalnum():
            entry = next(iter(table.find(kind)), None)
            yield _item(Candidate(kind, entry, SymbolKind.KEYWORD), span, Rank.KEYWORD)


def _offer_at(unit: Unit, cursor: int) -> Offer | None:
    offers = [offer for offer in reversed(facts_of(unit).offers) if touches(offer, cursor)]
    return min(offers, key=lambda offer: offer.end - offer.start, default=None)


def _in_literal(unit: Unit, cursor: int) -> bool:
    token = unit.tree.path_to(cursor)[-1] if unit.tree else None
    return bool(token and token.text[:1] in ('"', "`") and token.start < cursor < token.end)


def _run_before(text: str, cursor: int, character: str) -> Span:
    start = cursor
    while start and re.match(character, text[start - 1]):
        start -= 1
    return Span(start, cursor)


def _distinct(items: list[Item]) -> list[Item]:
    first: dict[str, Item] = {}
    for item in items:
        first.setdefault(item.label, item)
    return list(first.values())
