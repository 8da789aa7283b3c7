"""Hover: the type and value of the code under the cursor, and the table row that gave that type."""

from typing import NamedTuple

from abacist.ide.cursor import expression_at, in_comment, innermost
from abacist.ide.documentation import describe_risk, describe_use, document_definition, headline, value_suffix
from abacist.ide.keywords import keyword_at
from abacist.ide.markup import Block, Source, Text
from abacist.ide.status import reading_sentence
from abacist.ide.summaries import document_summary
from abacist.semantics.analysis import definition_of, facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.facts import Call, Expression, Facts
from abacist.semantics.files import File
from abacist.semantics.symbols import SymbolKind
from abacist.semantics.table import Entry, Form, Kind, Row, spellings_of
from abacist.text.spans import Span, Spanned, same_span, shifted


class Hover(NamedTuple):
    span: Span
    blocks: list[Block]


def hover(file: File, offset: int) -> Hover | None:
    unit = file.unit_at(offset)
    place = offset - unit.start
    if in_comment(unit, place + 1):
        return None
    facts = facts_of(unit)
    # A cursor just past a name still means that name.
    is_past = place > 0 and not unit.text[place : place + 1].strip()
    found = (
        _word_hover(facts, place)
        or (_word_hover(facts, place - 1) if is_past else None)
        or _expression_hover(facts, place)
    )
    return Hover(shifted(found.span, unit.start), found.blocks) if found else None


def _word_hover(facts: Facts, offset: int) -> Hover | None:
    return _name_hover(facts, offset) or _keyword_hover(facts, offset)


def _keyword_hover(facts: Facts, offset: int) -> Hover | None:
    """For a keyword of which the checker has recorded no use."""
    keyword = keyword_at(facts.unit, offset)
    if keyword is None or expression_at(facts, keyword.span):  # The type and value of `true` say more.
        return None
    return Hover(keyword.span, _entry_blocks(facts, Call(*keyword.span, keyword.entry, keyword.span), keyword.entry))


def _name_hover(facts: Facts, offset: int) -> Hover | None:
    language = facts.unit.file.language
    call = innermost(facts.calls, offset)
    if call and isinstance(call.target, Entry):
        return Hover(Span(call.start, call.end), _entry_blocks(facts, call, call.target))
    reference, definition = innermost(facts.references, offset), innermost(facts.definitions.values(), offset)
    if reference and (definition is None or reference.end - reference.start < definition.end - definition.start):
        definition = definition_of(reference.symbol)
    else:
        reference = None
    if definition is None:
        return None
    name: Spanned = reference or definition
    # The expression that ends in this name: the name itself, or a field access.
    use = innermost((item for item in facts.expressions if item.end == name.end), name.start) if reference else None
    blocks = document_definition(language, definition, use.type if use else None)
    use = expression_at(facts, call.extent) if call else use
    if use and use.value is not NO_VALUE and definition.value is NO_VALUE:
        blocks.insert(1, Source(f"{use.type}{value_suffix(language, use.value, use.type)}", language.id))
    is_module = definition.kind in (SymbolKind.MODULE, SymbolKind.INTERFACE)
    if is_module and (sentence := reading_sentence(definition.symbol.unit.file)):
        blocks.append(Text(sentence))
    blocks += document_summary(definition)
    return Hover(Span(name.start, name.end), blocks + _remarks(facts, use))


def _entry_blocks(facts: Facts, call: Call, entry: Entry) -> list[Block]:
    language = facts.unit.file.language
    whole = expression_at(facts, call.extent)
    result = call.result
    if result is None and whole:
        result = whole.type
    if call.types and result is not None and (call.row or entry.form is not Form.WORD):
        first = entry.signature(Row(tuple(map(str, call.types)), str(result)))
    else:
        first = entry.signature(call.row) if call.row else _written_form(entry)
    if whole and whole.value is not NO_VALUE:
        first += f"\n{value_suffix(language, whole.value, whole.type).lstrip()}"
    promoted = [
        f"`{promotion.source}` is promoted to `{promotion.target}`."
        for promotion in facts.promotions
        if any(same_span(argument, promotion) for argument in call.arguments)
    ]
    remarks = [Text(line) for line in (" ".join(dict.fromkeys(promoted)), *(whole.notes if whole else ())) if line]
    operands = call.row.operands if call.row else spellings_of(call.types)
    return [
        Source(first, language.id),
        *describe_risk(entry, call.row),
        *remarks,
        *describe_use(entry, call.row, operands),
    ]


def _written_form(entry: Entry) -> str:
    """Where a keyword has no stated syntax, its example shows how it is written."""
    is_bare_word = entry.form is Form.WORD and entry.kind is not Kind.TYPE and not (entry.syntax or entry.rows)
    return entry.examples[0].code if is_bare_word and entry.examples else headline(entry)


def _expression_hover(facts: Facts, offset: int) -> Hover | None:
    found = innermost(facts.expressions, offset)
    if found is None or (facts.unit.text[offset].isspace() and "\n" in facts.unit.text[found.start : found.end]):
        return None
    language = facts.unit.file.language
    shown = Source(f"{found.type}{value_suffix(language, found.value, found.type)}", language.id)
    return Hover(Span(found.start, found.end), [shown, *_remarks(facts, found)])


def _remarks(facts: Facts, expression: Expression | None) -> list[Block]:
    if expression is None:
        return []
    targets = [promotion.target for promotion in facts.promotions if same_span(promotion, expression)]
    return [Text(line) for line in (*(f"Promoted to `{target}` here." for target in targets[-1:]), *expression.notes)]
