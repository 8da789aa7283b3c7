"""Which conversion an operator applies to an argument, and which row of its table tells of it."""

from collections.abc import Sequence
from functools import lru_cache

from abacist.languages.jsonlogic.data.types import Type, type_of
from abacist.languages.jsonlogic.data.values import Value, kind_of
from abacist.languages.jsonlogic.library.evaluation import Evaluation
from abacist.languages.jsonlogic.library.operators import Coercion, Operator, Term
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.table import Row

_TEXTUAL = frozenset(["string", "array", "object"])


def coercion_of(argument: Term, evaluation: Evaluation) -> Coercion | None:
    """None where it is used as it is, or where that depends on a neighbour which is not known."""
    call = argument.parent
    if call is None or call.operator is None or call.refusal or (call.operator.spreads and call.is_bare):
        return None
    if _is_loose_equality(call) and argument.index < (call.operator.uses or len(call.arguments)):
        own, other = _compared_types(argument, call, evaluation)
        is_numeric = own != other and own.kinds <= {"string", "boolean"} and other.kinds <= {"number", "boolean"}
        # An equality converts to a number as subtraction does.
        return evaluation.dialect.operators["-"].coercion if is_numeric else None
    coercion = call.operator.coercion_at(argument.index)
    if coercion and call.has(Trait.ORDERING) and evaluation.dialect.orders_text:
        own, other = _compared_types(argument, call, evaluation)
        if own.kinds & _TEXTUAL and other.kinds & _TEXTUAL:
            return None
    return coercion


def _is_loose_equality(call: Term) -> bool:
    return call.has(Trait.EQUALITY) and not call.has(Trait.STRICT)


def _compared_types(argument: Term, call: Term, evaluation: Evaluation) -> tuple[Type, Type]:
    """The type of an argument, and of the one before it. The first is compared with the second, if there is one."""
    other = argument.index - 1 if argument.index > 0 else min(1, len(call.arguments) - 1)
    return _type(argument, evaluation), _type(call.arguments[other], evaluation)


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
    if coercion.holds_in_equality and argument.parent and _is_loose_equality(argument.parent):
        return result if coercion.holds_in_equality(value, result) else NO_VALUE
    return result


def row_for(operator: Operator, types: Sequence[Type]) -> Row | None:
    return _row_for(operator, tuple([type_.kinds for type_ in types]))


@lru_cache(maxsize=1024)
def _row_for(operator: Operator, given: tuple[frozenset[str], ...]) -> Row | None:
    rows, names = operator.entry.rows, [str(Type(kinds)) for kinds in given]
    if operator.equality:
        pairs = [tuple(names[:2]), tuple(reversed(names[:2]))]
        fitting = (row for row in rows for pair in pairs if all(map(_fits, row.operands, pair)))
        return next(fitting, None) if "any" not in names[:2] else None
    kinds = [name for index, name in enumerate(names) if operator.coercion_at(index)]
    if operator.coercion is None or all(kind == operator.coercion.target for kind in kinds):
        return rows[0]
    return next((row for kind, row in zip(operator.coercion.notes, rows[1:], strict=False) if kind in kinds), None)


def _fits(wanted: str, found: str) -> bool:
    return wanted in (found, "any")
