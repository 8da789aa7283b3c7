"""Finds the values that an expression lacks, and checks it again with those that the user gives."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from abacist.semantics.analysis import definition_of, facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.facts import Expression, Facts
from abacist.semantics.files import Unit
from abacist.semantics.given_values import given_value
from abacist.semantics.language import BadOption, full_language
from abacist.semantics.symbols import SymbolKind
from abacist.text.spans import Edit, Spanned, covers, same_span
from abacist.text.wording import one_line

_FIELD = re.compile(r"\.\w+")


class Need(NamedTuple):
    """A part of an expression whose value would have to be given. Parts with the same text get the same value."""

    name: str  # Its text.
    type: object
    parts: tuple[Expression, ...]
    problem: str = ""  # Why the value that was given is refused.


@contextmanager
def with_values(unit: Unit, edit: Edit, span: Spanned, values: Mapping[str, str]) -> Iterator[tuple[Unit, list[Need]]]:
    """A trial of the unit in which the span has the values that it needs, and the needs that are left.

    `values` has an expression for each name. An empty one means that the user does not want to be asked again.
    A value may bring a new need to light, as when `f(x)` turns out to read the storage. So this goes in rounds.
    """
    assumed: dict[tuple[int, int], tuple[object, object]] = {}
    while True:
        with unit.file.trial(unit, edit) as trial:
            trial.assumed = dict(assumed)
            left = []
            for need in _Needs(facts_of(trial), span).all():
                try:
                    if need.name not in values:
                        left.append(need)
                    elif values[need.name].strip():
                        given = given_value(unit, need.name, values[need.name], need.type)
                        assumed |= {(part.start, part.end): (given.type, given.value) for part in need.parts}
                except BadOption as error:
                    left.append(need._replace(problem=str(error)))
            if len(assumed) == len(trial.assumed):
                yield trial, left
                return


class _Needs:
    """The needs are the smallest parts that have no value, and whose value can be written."""

    def __init__(self, facts: Facts, span: Spanned) -> None:
        self._unit = facts.unit
        self._can_be_given = full_language(facts.unit.file).can_be_given
        self._symbols = {(item.start, item.end): item.symbol for item in facts.references if covers(span, item)}
        self._own = {item.symbol for item in facts.definitions.values() if covers(span, item) and item.start < item.end}
        self._callees = {(call.start, call.end) for call in facts.calls if not same_span(call, call.extent)}
        parts = {(item.start, item.end): item for item in facts.expressions if covers(span, item)}
        self._inside: dict[tuple[int, int] | None, list[Expression]] = {}
        around: list[Expression] = []
        for part in sorted(parts.values(), key=lambda item: (item.start, -item.end)):
            while around and not covers(around[-1], part):
                around.pop()
            self._inside.setdefault((around[-1].start, around[-1].end) if around else None, []).append(part)
            around.append(part)

    def all(self) -> list[Need]:
        named: dict[str, list[Expression]] = {}
        for whole in self._inside.get(None, ()):
            for part in self._within(whole) or ():
                text = self._unit.text[part.start : part.end]
                # To ask for the whole would be to hand the question back.
                if text.strip("() ") != self._unit.text[whole.start : whole.end].strip("() "):
                    named.setdefault(one_line(text), []).append(part)
        return [Need(name, parts[0].type, tuple(parts)) for name, parts in named.items()]

    def _within(self, part: Expression) -> list[Expression] | None:
        """None if it rests on something like a table. Then a larger part must be given."""
        span = (part.start, part.end)
        symbol = self._symbols.get(span)
        if part.value is not NO_VALUE or span in self._callees or symbol in self._own:
            return []
        below = [self._within(inner) for inner in self._inside.get(span, ())]
        is_blocked = None in below
        if not is_blocked and any(below) and not self._is_field_of_need(part, below):
            return [need for needs in below for need in needs or ()]
        if self._can_be_given(part.type):
            return [] if self._uses_own_name(part) else [part]
        definition = definition_of(symbol) if symbol else None
        return None if is_blocked or (definition and definition.kind is not SymbolKind.FUNCTION) else []

    def _is_field_of_need(self, part: Expression, below: list[list[Expression] | None]) -> bool:
        """For `order.price`, the one field is asked for, and not the whole record."""
        owner = self._inside[part.start, part.end][0]
        is_field = owner.start == part.start and _FIELD.fullmatch(self._unit.text, owner.end, part.end) is not None
        return is_field and below == [[owner]] and self._can_be_given(part.type)

    def _uses_own_name(self, part: Expression) -> bool:
        """Whether it uses a name that the expression binds, such as a lambda's parameter. That has no one value."""
        used = (symbol for (start, end), symbol in self._symbols.items() if part.start <= start and end <= part.end)
        return not self._own.isdisjoint(used)
