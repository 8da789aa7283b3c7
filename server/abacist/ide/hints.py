"""Inline values of constant expressions."""

from collections.abc import Iterator
from typing import NamedTuple

from abacist.ide.places import units_in
from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.facts import Expression, Facts
from abacist.semantics.files import File
from abacist.text.spans import Spanned, touches
from abacist.text.wording import shortened

_MAX_LABEL = 40


class Hint(NamedTuple):
    offset: int
    label: str


def hints(file: File, span: Spanned) -> list[Hint]:
    found = []
    for unit in units_in(file, span):
        start = unit.start
        for expression in largest_constants(facts_of(unit)):
            if not expression.is_literal and touches(span, start + expression.end):
                value = file.language.show(expression.value, expression.type)
                if value != unit.text[expression.start : expression.end]:
                    label = shortened(" ".join(value[: _MAX_LABEL * 2].splitlines()), _MAX_LABEL)
                    found.append(Hint(start + expression.end, f"= {label}"))
    return found


def largest_constants(facts: Facts) -> Iterator[Expression]:
    """The constant expressions that are not part of another."""
    constants = [item for item in reversed(facts.expressions) if item.value is not NO_VALUE and item.start < item.end]
    end = 0
    for expression in sorted(constants, key=lambda item: (item.start, -item.end)):
        if expression.end > end:
            end = expression.end
            yield expression
