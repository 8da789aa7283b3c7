"""What could be written here. Keywords and operators come from the grammar, and names from the facts."""

import re
from collections.abc import Iterator
from contextlib import nullcontext
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from abacist.ide.cursor import PLACEHOLDER, in_comment, unit_before
from abacist.ide.documentation import headline
from abacist.ide.expectation import Expectation, expectation_at, expectation_in_text
from abacist.ide.habits import Habits
from abacist.ide.names import MAX_DETAIL, Item, NameCache, Names, Rank, item_of
from abacist.ide.ranking import ranked
from abacist.semantics.analysis import facts_of
from abacist.semantics.facts import Facts
from abacist.semantics.files import File, Unit
from abacist.semantics.language import full_language
from abacist.semantics.notation import Notation
from abacist.semantics.symbols import Candidate, Definition, Guess, Offer, SymbolKind
from abacist.semantics.table import Entry, Form, Row
from abacist.syntax.tables import END
from abacist.text.spans import Edit, Span, shifted, touches
from abacist.text.wording import shortened

_COLON = re.compile(r'"?\s*:')
_SYMBOL_CHARACTER = r"[^\w\s\"'(){}\[\],;.]"


class Completions(NamedTuple):
    items: list[Item]  # The likeliest first.
    span: Span  # What an item replaces, unless it says otherwise.
    is_incomplete: bool = False
    snippet_span: Span | None = None  # In a string, a snippet also replaces the closing quote.


class _Found(NamedTuple):
    items: list[Item]
    is_incomplete: bool = False
    expectation: Expectation = Expectation()


def complete(file: File, offset: int, cache: NameCache | None = None, *, only_offers: bool = False) -> Completions:
    """With `only_offers`, items are listed only where the language has an `Offer`, as for a type or a member."""
    unit = unit_before(file, offset)
    start = unit.start
    cursor = offset - start
    nothing = Completions([], Span(offset, offset))
    if not file.is_read or in_comment(unit, cursor):
        return nothing
    language = full_language(file)
    offer, guess = _offer_at(unit, cursor), language.guess(unit, cursor)
    text = Span(offer.start, offer.end) if offer and offer.is_text else guess and guess.text
    if text:
        word, found = Span(text.start, cursor), _in_text(unit, text, cursor, offer, guess)
    else:
        word = _word_before(unit, cursor)
        if _in_literal(unit, cursor) or unit.text[word.start : word.end][:1].isdigit():
            return nothing
        found = _in_code(unit, word, cache or NameCache(), only_offers)
        found = found if only_offers else _with_guess(found, guess)
        found = found._replace(items=_as_written(found.items, unit.text[word.start : cursor], language))
    items, replaced = _distinct(found.items), text or word
    if len(items) > 1:
        habits = Habits(unit, word.start, replaced.end)
        items = ranked(items, unit.text[word.start : cursor], language, habits, found.expectation)
    has_quote = text and unit.text.endswith('"', 0, text.start) and unit.text.startswith('"', text.end)
    quoted = Span(start + replaced.start, start + replaced.end + 1) if has_quote else None
    return Completions(items, shifted(replaced, start), found.is_incomplete, quoted)


def _in_text(unit: Unit, text: Span, cursor: int, offer: Offer | None, guess: Guess | None) -> _Found:
    typed = unit.text[text.start : cursor]
    items, is_incomplete = Names(offer.candidates() if offer and offer.is_text else ()).matching(typed)
    # Where the items have no definition and no detail, they are themselves only what is written nearby.
    if guess and guess.text and not any(item.label.startswith(typed) and (item.about or item.detail) for item in items):
        items = [*items, *Names(guess.candidates).matching(typed)[0]]
    if _COLON.match(unit.text, text.end):
        items = [item._replace(snippet="") for item in items]  # Only the key is being changed.
    elif items and (snippet := full_language(unit.file).key_snippet(unit, text.start)):
        items = [item._replace(snippet=snippet.replace("NAME", item.label.replace("$", r"\$"))) for item in items]
    # Whether the guess is used depends on what is typed, so the editor must ask again.
    return _Found(items, is_incomplete or bool(guess and guess.text), expectation_in_text(unit.text, text.start))


def _with_guess(found: _Found, guess: Guess | None) -> _Found:
    if guess is None:
        return found
    if guess.is_preferred:
        return found._replace(items=[*(item_of(each, Rank.PREFERRED) for each in guess.candidates), *found.items])
    return found._replace(items=[*found.items, *map(item_of, guess.candidates)])


def _as_written(items: list[Item], typed: str, language: Notation) -> list[Item]:
    """With names escaped. After a sign such as `@`, only the words that start with it are left."""
    written = [
        item._replace(label=label)
        if isinstance(item.about, Definition) and (label := language.escaped(item.label)) != item.label
        else item
        for item in items
    ]
    if typed and typed[0] in language.name_prefixes:
        return [item for item in written if item.span or item.label[0] == typed[0]]
    return written


def _in_code(unit: Unit, word: Span, cache: NameCache, only_offers: bool) -> _Found:
    file, language, cursor = unit.file, unit.file.language, word.end
    typed = unit.text[word.start : cursor]
    expected = language.expected(unit.piece, word.start)
    if END in expected:
        expected += language.expected(unit.piece, 0)  # The next declaration could start here.
    keywords = [*_second_words(unit, word.start), *_keywords(unit, expected)]
    begun = () if typed.strip(language.name_prefixes) else _begun_operators(unit, cursor)
    operators = [*_operators(unit, word.start, expected), *begun]
    if "NAME" not in expected:
        return _Found([] if only_offers else [*operators, *keywords])
    # If a name is already begun, the unit parses as it is. Otherwise a trial puts a name at the cursor.
    is_known = not unit.broken and bool(typed) and language.is_name(typed)
    with nullcontext(unit) if is_known else file.trial(unit, Edit(cursor, cursor, PLACEHOLDER)) as trial:
        facts, offer = facts_of(trial), _offer_at(trial, cursor)
        if offer and not offer.with_locals:
            names, is_incomplete = cache.matching(unit, trial, offer, typed)
            items = [*names, *keywords] if offer.with_keywords else names
            return _Found(items, is_incomplete, expectation_at(facts, word))
        if only_offers:
            return _Found([])
        if offer is None and any(touches(definition, cursor) for definition in facts.definitions.values()):
            return _Found(keywords)  # A new name goes here.
        preferred = (each.candidates() for each in facts.preferred if touches(each, cursor))
        first = [item_of(candidate, Rank.PREFERRED) for candidate in chain.from_iterable(preferred)]
        locals = _locals_at(facts, cursor)
        names, is_incomplete = cache.matching(unit, trial, offer, typed)
        return _Found([*first, *locals, *names, *operators, *keywords], is_incomplete, expectation_at(facts, word))


def _second_words(unit: Unit, start: int) -> Iterator[Item]:
    """The rest of a keyword in two parts, such as `transfer` after `no `."""
    language = unit.file.language
    for keyword, head in _keywords_in_two_parts(language):
        if unit.text.endswith(head, 0, start) and keyword in language.expected(unit.piece, start - len(head)):
            entry = language.table(unit.file.dialect).get(keyword)
            item = item_of(Candidate(keyword[len(head) :], entry, SymbolKind.KEYWORD), Rank.PREFERRED)
            yield item._replace(snippet="")


@lru_cache
def _keywords_in_two_parts(language: Notation) -> list[tuple[str, str]]:
    """Each with its first part."""
    found = (re.fullmatch(r"(\w+ |\?)\w+", literal) for literal in language.parser.tables.literals)
    return [(match[0], match[1]) for match in found if match]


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
        if kind != END and kind not in language.parser.tables.declared and any(map(str.isalpha, kind)):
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


def _word_before(unit: Unit, cursor: int) -> Span:
    language = unit.file.language
    start = _run_before(unit.text, cursor, language.name_character).start
    return Span(start - unit.text.endswith(tuple(language.name_prefixes), 0, start), cursor)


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
