"""What is shown inside the lines: values of constant expressions, inferred types and promotions."""

from collections.abc import Collection, Iterator
from enum import StrEnum
from typing import NamedTuple

from abacist.ide.cursor import units_in
from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.facts import Expression, Facts
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.text.spans import Edit, Spanned, shifted_edit, touches
from abacist.text.wording import shortened

_MAX_LABEL = 40


class HintKind(StrEnum):
    VALUE = "values"
    TYPE = "types"
    PROMOTION = "promotions"


class Hint(NamedTuple):
    offset: int
    label: str
    kind: HintKind = HintKind.VALUE
    edit: Edit | None = None  # Writes it into the text.
    in_full: str = ""  # The whole text, if the label had to be shortened.


def hints(file: File, span: Spanned, kinds: Collection[HintKind] = (HintKind.VALUE,)) -> list[Hint]:
    found = []
    for unit in units_in(file, span):
        start = unit.start
        for hint in _hints_of(unit):
            if hint.kind in kinds and touches(span, start + hint.offset):
                edit = shifted_edit(hint.edit, start) if hint.edit else None
                found.append(Hint(start + hint.offset, hint.label, hint.kind, edit, hint.in_full))
    return found


@query(keep=True)
def _hints_of(unit: Unit) -> list[Hint]:
    """Remembered, since some editors ask for the whole file after every change."""
    facts = facts_of(unit)
    found = [*_values(facts), *_types(facts), *_promotions(facts)]
    return sorted(dict.fromkeys(found), key=lambda hint: hint.offset)


def _values(facts: Facts) -> Iterator[Hint]:
    unit = facts.unit
    yield from (Hint(expression.end, expression.inline) for expression in facts.expressions if expression.inline)
    for expression in largest_constants(facts):
        if not expression.is_literal and not expression.inline:
            value = unit.file.language.show(expression.value, expression.type)
            if value != unit.text[expression.start : expression.end]:
                yield _hint(expression.end, "= ", value, HintKind.VALUE)


def _types(facts: Facts) -> Iterator[Hint]:
    for definition in facts.definitions.values():
        if definition.start < definition.end and definition.annotation and (edit := definition.annotation()):
            # If the annotation is inserted after the name, the hint shows the same text at the same offset.
            if edit.start == edit.end and edit.start >= definition.end:
                yield _hint(edit.start, "", edit.text.strip(), HintKind.TYPE)._replace(edit=edit)
            else:
                yield _hint(definition.end, ": ", str(definition.type), HintKind.TYPE)._replace(edit=edit)


def _promotions(facts: Facts) -> Iterator[Hint]:
    for start, end, source, target in facts.promotions:
        if start < end:
            yield _hint(end, "", f"{source} → {target}", HintKind.PROMOTION)


def _hint(offset: int, opening: str, text: str, kind: HintKind) -> Hint:
    label = shortened(" ".join(text[: _MAX_LABEL * 2].splitlines()), _MAX_LABEL)
    return Hint(offset, opening + label, kind, None, "" if label == text else shortened(text, _MAX_LABEL * 25))


def largest_constants(facts: Facts) -> Iterator[Expression]:
    """The constant expressions that are not part of another."""
    constants = [item for item in reversed(facts.expressions) if item.value is not NO_VALUE and item.start < item.end]
    end = 0
    for expression in sorted(constants, key=lambda item: (item.start, -item.end)):
        if expression.end > end:
            end = expression.end
            yield expression
