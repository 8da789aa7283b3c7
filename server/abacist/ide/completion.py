"""What could be written here. Keywords and operators come from the grammar, and names from the facts."""

import re
from collections.abc import Iterator
from contextlib import nullcontext
from typing import NamedTuple

from abacist.ide.cursor import PLACEHOLDER, in_comment, unit_before
from abacist.ide.documentation import headline
from abacist.ide.names import MAX_DETAIL, Item, NameCache, Names, Rank, item_of
from abacist.semantics.analysis import facts_of
from abacist.semantics.facts import Facts
from abacist.semantics.files import File, Unit
from abacist.semantics.symbols import Candidate, Offer, SymbolKind
from abacist.semantics.table import Entry, Form, Row
from abacist.syntax.tables import END
from abacist.text.spans import Edit, Span, shifted, touches
from abacist.text.wording import shortened

_SYMBOL_CHARACTER = r"[^\w\s\"'(){}\[\],;.]"


class Completions(NamedTuple):
    items: list[Item]
    span: Span  # What an item replaces, unless it says otherwise.
    is_incomplete: bool = False


def complete(file: File, offset: int, cache: NameCache | None = None, *, only_offers: bool = False) -> Completions:
    """With `only_offers`, items are listed only where the language has an `Offer`, as for a type or a member."""
    unit = unit_before(file, offset)
    start = unit.start
    cursor = offset - start
    nothing = Completions([], Span(offset, offset))
    if not file.is_read or in_comment(unit, cursor):
        return nothing
    offer = _offer_at(unit, cursor)
    if offer and offer.is_text:
        items, is_incomplete = Names(offer.candidates()).matching(unit.text[offer.start : cursor])
        return Completions(items, shifted(offer, start), is_incomplete)
    word = _run_before(unit.text, cursor, file.language.name_character)
    if _in_literal(unit, cursor) or unit.text[word.start : word.end][:1].isdigit():
        return nothing
    items, is_incomplete = _in_code(unit, word, cache or NameCache(), only_offers)
    return Completions(_distinct(items), shifted(word, start), is_incomplete)


def _in_code(unit: Unit, word: Span, cache: NameCache, only_offers: bool) -> tuple[list[Item], bool]:
    file, language, cursor = unit.file, unit.file.language, word.end
    typed = unit.text[word.start : cursor]
    expected = language.expected(unit.piece, word.start)
    if END in expected:
        expected += language.expected(unit.piece, 0)  # The next declaration could start here.
    keywords = list(_keywords(unit, expected))
    operators = [*_operators(unit, word.start, expected), *(() if typed else _begun_operators(unit, cursor))]
    if "NAME" not in expected:
        return [] if only_offers else [*operators, *keywords], False
    # If a name is already begun, the unit parses as it is. Otherwise a trial puts a name at the cursor.
    is_known = not unit.broken and bool(typed) and language.is_name(typed)
    with nullcontext(unit) if is_known else file.trial(unit, Edit(cursor, cursor, PLACEHOLDER)) as trial:
        facts, offer = facts_of(trial), _offer_at(trial, cursor)
        if offer and not offer.with_locals:
            return cache.matching(unit, trial, offer, typed)
        if only_offers:
            return [], False
        if offer is None and any(touches(definition, cursor) for definition in facts.definitions.values()):
            return keywords, False  # A new name goes here.
        locals = _locals_at(facts, cursor)
        names, is_incomplete = cache.matching(unit, trial, offer, typed)
    return [*locals, *names, *operators, *keywords], is_incomplete


def _locals_at(facts: Facts, cursor: int) -> list[Item]:
    visible = [item for item in facts.definitions.values() if item.visible and touches(item.visible, cursor)]
    visible.sort(key=lambda local: -local.start)  # An inner local hides an outer one.
    return [item_of(Candidate(local.name, local.symbol), Rank.LOCAL) for local in visible]


def _begun_operators(unit: Unit, cursor: int) -> list[Item]:
    """The operators that start with the symbols before the cursor, such as `<=` after `<`."""
    symbols = _run_before(unit.text, cursor, _SYMBOL_CHARACTER)
    if not (begun := unit.text[symbols.start : cursor]):
        return []
    operators = _operators(unit, symbols.start, unit.file.language.expected(unit.piece, symbols.start))
    return [item._replace(span=shifted(symbols, unit.start)) for item in operators if item.label.startswith(begun)]


def _operators(unit: Unit, offset: int, expected: list[str]) -> Iterator[Item]:
    """The operators that can follow an operand; first those with a row for its type."""
    end = len(unit.text[:offset].rstrip())
    operands = [item for item in facts_of(unit).expressions if item.end == end and item.start < end]
    if not operands:
        return
    left = str(max(operands, key=lambda operand: operand.start).type)
    table = unit.file.language.table(unit.file.dialect)
    for entry in (entry for kind in expected for entry in table.find(kind) if entry.name == kind):
        if entry.form in (Form.INFIX, Form.POSTFIX):
            rows = [row for row in entry.rows if row.operands[:1] == (left,)]
            detail = _first_signatures(entry, rows) if rows else headline(entry)
            yield Item(
                entry.name,
                Rank.FITTING_OPERATOR if rows else Rank.OTHER_OPERATOR,
                entry.kind,
                shortened(detail, MAX_DETAIL),
                "",
                entry,
            )


def _first_signatures(entry: Entry, rows: list[Row]) -> str:
    shown = ", ".join(map(entry.signature, rows[:2]))
    return f"{shown}, …" if len(rows) > 2 else shown


def _keywords(unit: Unit, expected: list[str]) -> Iterator[Item]:
    language = unit.file.language
    table = language.table(unit.file.dialect)
    for kind in expected:
        if kind != END and kind not in language.parser.tables.declared and kind[-1].isalnum():
            yield item_of(Candidate(kind, table.get(kind), SymbolKind.KEYWORD), Rank.KEYWORD)


def _offer_at(unit: Unit, cursor: int) -> Offer | None:
    offers = [offer for offer in reversed(facts_of(unit).offers) if touches(offer, cursor)]
    return min(offers, key=lambda offer: offer.end - offer.start, default=None)


def _in_literal(unit: Unit, cursor: int) -> bool:
    token = unit.tree.path_to(cursor)[-1] if unit.tree else None
    if token is None or token.text[:1] not in ('"', "`") or cursor <= token.start:
        return False
    is_closed = len(token.text) > 1 and token.text[-1] == token.text[0]
    return cursor < token.end or not is_closed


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
