"""What is shown inside the lines: values of constant expressions, inferred types and promotions."""

import re
from collections.abc import Collection, Iterator
from enum import StrEnum
from typing import NamedTuple

from abacist.ide.cursor import units_in
from abacist.ide.documentation import equated
from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.facts import Expression, Facts
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.text.spans import Edit, Spanned, shifted_edit, touches
from abacist.text.wording import shortened

_MAX_LABEL = 40
_MAX_TOOLTIP = 1000
_LAYOUT = re.compile(r"""("(?:[^"\\]|\\.)*")|[\s(),;]""")  # A string is matched so that it stays whole.
_BEFORE_VALUE = re.compile(r"\s*=?\s*")
_HEAD = re.compile(r"\(?[^\s(]+")
_NAME = re.compile(r"[A-Za-z][\w-]*")
_WORD = re.compile(r"[A-Za-z0-9]+")


class HintKind(StrEnum):
    VALUE = "values"
    TYPE = "types"
    PROMOTION = "promotions"


class Hint(NamedTuple):
    offset: int
    label: str
    kind: HintKind = HintKind.VALUE
    edit: Edit | None = None  # Writes it into the text.
    in_full: str = ""  # The whole text if the label had to be shortened, or what a rounded value leaves out.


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
    unit, language = facts.unit, facts.unit.file.language
    yield from (Hint(item.hint_offset or item.end, item.inline) for item in facts.expressions if item.inline)
    for expression in largest_constants(facts):
        if not expression.is_literal and not expression.inline:
            value, remark = language.readable(expression.value, expression.type)
            if not _repeats(value, unit.text[expression.start : expression.end]):
                sign, text = equated(value).split(" ", 1)
                hint = _hint(expression.hint_offset or expression.end, f"{sign} ", text, HintKind.VALUE)
                yield hint._replace(in_full=hint.in_full or shortened(remark, _MAX_TOOLTIP))


def _repeats(value: str, code: str) -> bool:
    """Whether the code already says the value, as `(2)` says 2 and `NOT_OWNER` says "not-owner"."""
    if value.startswith('"') and _NAME.fullmatch(code):
        return value[1:-1].lower().replace("-", "_") == code.lower().replace("-", "_")
    return _bare(value) == _bare(code)


def _bare(text: str) -> str:
    """Without its spaces, parentheses and separators."""
    return _LAYOUT.sub(lambda match: match[1] or "", text)


def _types(facts: Facts) -> Iterator[Hint]:
    # An outer expression is recorded after those inside it, so it is the one that stays.
    starting_at = {expression.start: expression for expression in facts.expressions}
    for definition in facts.definitions.values():
        edit = definition.annotation() if definition.annotation else None
        if definition.start == definition.end or not (edit or definition.is_type_inferred):
            continue
        gap = _BEFORE_VALUE.match(facts.unit.text, definition.end)
        value = starting_at.get(gap.end()) if gap else None
        if value and _shows_type(facts.unit, value, str(definition.type)):
            continue
        # If the annotation is inserted after the name, the hint shows the same text at the same offset.
        if edit and edit.start == edit.end and edit.start >= definition.end:
            yield _hint(edit.start, "", edit.text.strip(), HintKind.TYPE)._replace(edit=edit)
        else:
            yield _hint(definition.end, ": ", str(definition.type), HintKind.TYPE)._replace(edit=edit)


def _shows_type(unit: Unit, value: Expression, type: str) -> bool:
    """Whether a value's text makes its type plain, as `"a"`, `Suit::Hearts` and `(read-decimal "fee")` do."""
    if type != str(value.type) or not type.isidentifier():
        return False
    if value.is_literal:
        return type not in unit.file.language.surprising_literal_types
    head = _HEAD.match(unit.text, value.start, value.end)
    return head is not None and type in _WORD.findall(head[0])


def _promotions(facts: Facts) -> Iterator[Hint]:
    for start, end, source, target in facts.promotions:
        if start < end:
            yield _hint(end, "", f"{source} → {target}", HintKind.PROMOTION)


def _hint(offset: int, opening: str, text: str, kind: HintKind) -> Hint:
    label = shortened(" ".join(text[: _MAX_LABEL * 2].splitlines()), _MAX_LABEL)
    return Hint(offset, opening + label, kind, None, "" if label == text else shortened(text, _MAX_TOOLTIP))


def largest_constants(facts: Facts) -> Iterator[Expression]:
    """The constant expressions that are not part of another."""
    constants = [item for item in reversed(facts.expressions) if item.value is not NO_VALUE and item.start < item.end]
    end = 0
    for expression in sorted(constants, key=lambda item: (item.start, -item.end)):
        if expression.end > end:
            end = expression.end
            yield expression
