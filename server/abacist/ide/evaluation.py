"""Evaluates a selection, or any text, in the scope of a place in a file."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from types import MappingProxyType
from typing import NamedTuple

from abacist.ide.cursor import expression_at, expressions_around, trimmed
from abacist.ide.documentation import MAX_VALUE
from abacist.ide.markup import Block, Source, Text
from abacist.ide.steps import trace_lines
from abacist.ide.what_if import Need, with_values
from abacist.project.evaluation import evaluate
from abacist.semantics import codes
from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Severity
from abacist.semantics.facts import Expression
from abacist.semantics.files import File, Unit
from abacist.semantics.language import full_language
from abacist.semantics.runs import Values
from abacist.text.spans import Edit, Span, Spanned, covers, same_span, shifted
from abacist.text.wording import listed, one_line, quoted, shortened

_NO_VALUES: Mapping[str, str] = MappingProxyType({})
_MAX_STEPS_SHOWN = 200
_MAX_TRIALS = 4
_MAX_UNITS_BACK = 20
# If one of these covers the whole expression, the expression is valid. Only the code around it wants another type.
_TYPE_FAULTS = (codes.TYPE_MISMATCH, codes.ARGUMENT_TYPE, codes.OPERAND_TYPE)


class Outcome(NamedTuple):
    code: str = ""
    type: str | None = None
    value: str | None = None
    error: str | None = None
    notes: tuple[str, ...] = ()
    span: Span | None = None  # Of the text that was evaluated, if it is in the file.
    needs: tuple[Need, ...] = ()
    steps: tuple[str, ...] = ()  # Only if values were given.
    may_have_run: bool = False  # It has no value, but the run of a script may give it one.

    def blocks(self, language: str) -> list[Block]:
        steps = [Source("\n".join(self.steps), "text")] if self.steps else []
        if self.error:
            return [Text(self.error), *steps]
        value = "" if self.value is None else f" = {self.value}"
        line = Source(f"{shortened(one_line(self.code), 60)}{value} : {self.type}", language)
        remarks = [*(["It has no constant value."] if self.value is None else []), *self.notes]
        return [line, *map(Text, remarks), *steps]


def evaluate_selection(file: File, selection: Spanned, values: Mapping[str, str] = _NO_VALUES) -> Outcome:
    """An empty selection means the expression at the cursor. `values` answers the needs of an earlier outcome."""
    span = trimmed(file.text, selection)
    unit = file.unit_at(span.start)
    inside, facts = shifted(span, -unit.start), facts_of(unit)
    if span.start == span.end:
        # On an operator or a function's name, that is the whole use.
        named = [call.extent for call in facts.calls if covers(call, inside)]
        found = (expression_at(facts, named[0]) if named else None) or next(
            iter(expressions_around(facts, inside)), None
        )
        if found is None:
            return Outcome(error="There is no expression at the cursor.")
    else:
        found = expression_at(facts, inside)
    if found and not unit.broken:
        span = shifted(found, unit.start)
        outcome = _what_if(unit, Edit(0, 0, ""), found, _outcome(unit, found), values)._replace(span=span)
        is_open = outcome.value is None and not outcome.error and not values
        return outcome._replace(may_have_run=is_open)
    span = shifted(found, unit.start) if found else span
    return evaluate_at(file, span.start, file.text[span.start : span.end], values)._replace(span=span)


def with_values_from_runs(outcome: Outcome, seen: Sequence[Values]) -> Outcome:
    """For an outcome that `may_have_run`. `seen` has the expression's values in each script that reached it."""
    values = list(dict.fromkeys(text for item in seen for text in item.texts))
    if len(values) == 1 and not any(item.has_others for item in seen):
        note = "This is not constant. It has this value when the script runs."
        return outcome._replace(value=shortened(values[0], MAX_VALUE), notes=(*outcome.notes, note), needs=())
    if values:
        shown = listed([quoted(value) for value in values], "and")
        note = f"When the script runs, its first {'values are' if len(values) > 1 else 'value is'} {shown}."
        return outcome._replace(notes=(*outcome.notes, note))
    return outcome


def evaluate_at(file: File, offset: int, code: str, values: Mapping[str, str] = _NO_VALUES) -> Outcome:
    """The text is tried in place of an expression near the offset, so that it sees the same names."""
    code = code.strip()
    alone = evaluate(full_language(file), code, file.options)
    if alone.error == "syntax":
        return Outcome(code, error=alone.message)
    tried = [
        outcome
        for unit, replaced in _nearby_expressions(file, offset)
        if (outcome := _in_place_of(unit, replaced, code, values))
    ]
    if best := next((outcome for outcome in tried if outcome.value is not None), None):
        return best
    if alone.error is None and alone.text is not None:
        return Outcome(code, str(alone.type), shortened(alone.text, MAX_VALUE), notes=alone.notes)
    if tried and alone.error != "runtime":
        return next((outcome for outcome in tried if outcome.error is None), tried[0])
    return Outcome(code, error=alone.message) if alone.error else Outcome(code, str(alone.type))


def _nearby_expressions(file: File, offset: int) -> Iterator[tuple[Unit, Expression]]:
    """The expressions around a place, or else the nearest ones before it."""
    index = file.unit_at(offset).piece.index
    for unit in reversed(file.units[max(index - _MAX_UNITS_BACK, 0) : index + 1]):
        facts, place = facts_of(unit), offset - unit.start
        nearby = expressions_around(facts, Span(place, place))
        nearby = nearby or sorted(facts.expressions, key=lambda item: (abs(item.end - place), item.start))
        if nearby and not unit.broken:
            yield from ((unit, replaced) for replaced in nearby[:_MAX_TRIALS])
            return


def _in_place_of(unit: Unit, replaced: Expression, code: str, values: Mapping[str, str]) -> Outcome | None:
    for text in (code, f"({code})"):
        edit = Edit(replaced.start, replaced.end, text)
        with unit.file.trial(unit, edit) as trial:
            start = replaced.start + (len(text) - len(code)) // 2
            spans = Span(start, start + len(code)), Span(replaced.start, replaced.start + len(text))
            found = expression_at(facts_of(trial), spans[0]) or expression_at(facts_of(trial), spans[1])
            if found and not trial.broken:
                return _what_if(unit, edit, found, _outcome(trial, found), values)._replace(code=code)
    return None


def _what_if(unit: Unit, edit: Edit, span: Spanned, plain: Outcome, values: Mapping[str, str]) -> Outcome:
    """If the plain outcome has no value, try again with the given values, and with a larger budget."""
    if plain.value is not None or plain.error or not full_language(unit.file).takes_given_values:
        return plain
    with with_values(unit, edit, span, values) as (trial, needs):
        expression = expression_at(facts_of(trial), span)
        if expression is None:
            return plain
        outcome = _outcome(trial, expression)
        steps = tuple(islice(trace_lines(trial, expression), _MAX_STEPS_SHOWN)) if trial.assumed else ()
        return outcome._replace(needs=() if outcome.error else tuple(needs), steps=steps)


def _outcome(unit: Unit, expression: Expression) -> Outcome:
    code = unit.text[expression.start : expression.end]
    if expression.value is not NO_VALUE:
        value = shortened(unit.file.language.show(expression.value, expression.type), MAX_VALUE)
        return Outcome(code, str(expression.type), value, notes=expression.notes)
    for item in facts_of(unit).diagnostics:
        is_fault = item.severity is Severity.ERROR or item.code is codes.CONSTANT_FAILURE
        is_about_position = item.code in _TYPE_FAULTS and same_span(item, expression)
        if is_fault and covers(expression, item) and not is_about_position:
            return Outcome(code, error=item.message)
    return Outcome(code, str(expression.type), notes=expression.notes)
