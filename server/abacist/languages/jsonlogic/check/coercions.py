"""Which conversion an operator applies to an argument, and which row of its table tells of it."""

import math
from collections.abc import Sequence

from abacist.languages.jsonlogic.data.types import Type, type_of
from abacist.languages.jsonlogic.data.values import Value, kind_of
from abacist.languages.jsonlogic.library.evaluation import Evaluation
from abacist.languages.jsonlogic.library.json_eval_rs import conversions
from abacist.languages.jsonlogic.library.operators import Coercion, Operator, Term
from abacist.languages.jsonlogic.library.shared import ORDERINGS
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.table import Row

_TEXTUAL = frozenset(["string", "array", "object"])


def coercion_of(argument: Term, evaluation: Evaluation) -> Coercion | None:
    """None where it is used as it is, or where that depends on a neighbour which is not known."""
    call = argument.parent
    if call is None or call.operator is None or call.refusal or (call.operator.spreads and call.is_bare):
        return None
    coercion, dialect = call.operator.coercion_at(argument.place), evaluation.dialect
    is_equality = call.name in ("==", "!=") and argument.place < (call.operator.uses or len(call.arguments))
    if is_equality or (call.name in ORDERINGS and coercion and not dialect.shortcut):
        own = _type(argument, evaluation)
        other = _type(
            call.arguments[argument.place - 1 if argument.place else min(1, len(call.arguments) - 1)], evaluation
        )
        if is_equality:
            is_numeric = own != other and own.kinds <= {"string", "boolean"} and other.kinds <= {"number", "boolean"}
            return dialect.operators["-"].coercion if is_numeric else None
        if own.kinds & _TEXTUAL and other.kinds & _TEXTUAL:
            return None
    return coercion


def _type(term: Term, evaluation: Evaluation) -> Type:
    value = evaluation.value(term)
    return term.type if value is NO_VALUE else type_of(value)


def coerced(argument: Term, coercion: Coercion, evaluation: Evaluation) -> Value:
    """What an argument becomes. NO_VALUE if it stays as it is, is not known, or cannot be converted."""
    value = evaluation.value(argument)
    if value is NO_VALUE or kind_of(value) == coercion.target:
        return NO_VALUE
    try:
        result = coercion.convert(value)
    except Failure:
        return NO_VALUE
    if argument.parent and argument.parent.name in ("==", "!=") and coercion is conversions.AS_NUMBER:
        return result if conversions.loosely_equal(value, result) and math.isfinite(result) else NO_VALUE
    return result


def row_for(operator: Operator, types: Sequence[Type]) -> Row | None:
    rows, names = operator.entry.rows, [str(type_) for type_ in types]
    if operator.equality:
        pairs = [tuple(names[:2]), tuple(names[1::-1])]
        fitting = (row for row in rows for pair in pairs if all(map(_fits, row.operands, pair)))
        return next(fitting, None) if "any" not in names[:2] else None
    kinds = [name for place, name in enumerate(names) if operator.coercion_at(place)]
    if operator.coercion is None or all(kind == operator.coercion.target for kind in kinds):
        return rows[0]
    return next((row for kind, row in zip(operator.coercion.notes, rows[1:], strict=False) if kind in kinds), None)


def _fits(wanted: str, found: str) -> bool:
    return wanted in (found, "any")
