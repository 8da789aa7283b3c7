"""Evaluates one step of a constant expression: the order of operands, casts, and the compiler's folding of rationals.

Everything here takes outcomes and gives an outcome, so the checker can evaluate as it walks. A failure of an operand is
handed on as the same object.
"""

from collections.abc import Callable, Iterable, Sequence

from abacist.languages.archetype.data.types import (
    BOOL,
    DURATION,
    INT,
    MAP_KINDS,
    NAT,
    RATIONAL,
    TEZ,
    Type,
    has_unknown,
    option_of,
    tuple_of,
)
from abacist.languages.archetype.data.values import (
    Constant,
    Field,
    Outcome,
    Rational,
    Some,
    Value,
    Variant,
    is_ordered,
    is_within_budget,
)
from abacist.languages.archetype.library.pitfalls import find_crash
from abacist.languages.archetype.library.table import traits_of
from abacist.languages.archetype.runtime import arithmetic, computations
from abacist.semantics.constants import NO_VALUE, Failure, first_failure
from abacist.semantics.overloads import Selection
from abacist.semantics.table import Kind

_NUMBERS = (NAT, INT, RATIONAL)


def evaluate(selection: Selection[Type], operands: Sequence[Outcome]) -> Outcome:
    """The outcome of an operator or a built-in.

    The compiler folds rational operations on literals: it computes them itself, and reduces the result. But it folds
    nothing inside a rational operation that it cannot fold. So `2 / 4` is 1/2 or 2/4, depending on what is around it.
    A constant carries both answers until that is known: `value` is the folded one, and `unfolded` the other.
    """
    if all(operand is NO_VALUE for operand in operands):
        return NO_VALUE
    if selection.row is None or find_crash(selection, operands):
        return NO_VALUE
    if selection.entry.kind is Kind.OPERATOR:
        operands = [cast(operand, parameter) for operand, parameter in zip(operands, selection.parameters, strict=True)]
    unfolded = [_unfolded(operand) for operand in operands]
    if not _is_foldable(selection):
        outcome = _apply(selection, operands)
        return outcome if unfolded == list(operands) else _with_unfolded(outcome, _apply(selection, unfolded))
    as_run = _apply(selection, unfolded)
    literals = [operand for operand in operands if isinstance(operand, Constant) and operand.literal]
    return _with_unfolded(_fold(selection, literals), as_run) if len(literals) == len(operands) else as_run


def _is_foldable(selection: Selection[Type]) -> bool:
    if selection.entry.kind is not Kind.OPERATOR or TEZ in selection.parameters:
        return False
    return selection.result == RATIONAL or (selection.name == "-" and len(selection.parameters) == 1)


def _fold(selection: Selection[Type], literals: list[Constant]) -> Outcome:
    if len(literals) == 1:
        value = arithmetic.UNARY["-"](literals[0])
    else:
        value = arithmetic.combine_rationals(selection.name, *map(arithmetic.as_rational, literals))
    if selection.result == RATIONAL:
        value = arithmetic.reduced(value)
    # A failure while folding is a crash of the compiler.
    return NO_VALUE if isinstance(value, Failure) else _outcome(selection.result, value, literal=True)


def _unfolded(outcome: Outcome) -> Outcome:
    return outcome.unfolded if isinstance(outcome, Constant) and outcome.unfolded is not None else outcome


def _with_unfolded(outcome: Outcome, unfolded: Outcome) -> Outcome:
    if not isinstance(outcome, Constant) or (isinstance(unfolded, Constant) and unfolded.value == outcome.value):
        return outcome
    return outcome._replace(unfolded=unfolded)


def _apply(selection: Selection[Type], operands: Sequence[Outcome]) -> Outcome:
    name, traits = selection.name, traits_of(selection.name)
    if traits.stops_on is not None and selection.result == BOOL:
        left, right = operands
        runs_right = isinstance(left, Constant) and not skips_right_operand(name, left)
        return through_branch(right if runs_right else left)
    constants = [operand for operand in operands if isinstance(operand, Constant)]
    if len(constants) < len(operands):
        failure = first_failure(_in_running_order(selection, operands))
        return failure or _failure_from_right_operand(selection, operands[-1])
    compute: Callable[..., Value] | None
    if selection.entry.kind is Kind.OPERATOR:
        compute = arithmetic.UNARY[name] if len(operands) == 1 else arithmetic.BINARY[name]
    else:
        compute = computations.FUNCTIONS.get(name)
    if compute is None or (traits.picks_by_order and not is_ordered(selection.result)):
        return NO_VALUE
    return _outcome(selection.result, compute(*constants))


def skips_right_operand(spelling: str, left: Outcome) -> bool:
    """Whether this is `false and ..` or `true or ..`."""
    stops_on = traits_of(spelling).stops_on
    if stops_on is None:
        return False
    return is_true(left) if stops_on else is_false(left)


def _failure_from_right_operand(selection: Selection[Type], right: Outcome) -> Outcome:
    """A zero divisor, or a shift that is too long, fails whatever the left operand is."""
    if isinstance(right, Constant):
        traits = traits_of(selection.name)
        if traits.is_euclidean and right.value == 0:
            return arithmetic.DIVISION_BY_ZERO
        if traits.is_shift and selection.result == NAT and right.value > arithmetic.MAX_NAT_SHIFT:
            return arithmetic.NAT_SHIFT_OVERFLOW
    return NO_VALUE


def _in_running_order(selection: Selection[Type], operands: Sequence[Outcome]) -> Iterable[Outcome]:
    """Most operands run from last to first. If two of them fail, the one that runs first gives the failure."""
    name, first = selection.name, selection.parameters[0]
    traits = traits_of(name)
    is_tez_by_nat = name == "div" and selection.parameters == (TEZ, NAT)
    if is_tez_by_nat or (traits.picks_by_order and first == RATIONAL) or first.kind == "set":
        return operands
    if traits.runs_first_operand_first or first.kind in MAP_KINDS:
        return [operands[0], *reversed(operands[1:])]
    return reversed(operands)


def _outcome(type_: Type, value: Value, *, literal: bool = False) -> Outcome:
    if isinstance(value, Failure):
        return value
    constant = Constant(type_, value, literal)
    return constant if value is not NO_VALUE and is_within_budget(constant) else NO_VALUE


def evaluate_call(run: Callable[[list[Constant]], Outcome], arguments: Sequence[Outcome], is_inlined: bool) -> Outcome:
    """A call of one of the user's functions, which `run` runs. As in `evaluate`, it may have two answers."""

    def call(outcomes: Sequence[Outcome]) -> Outcome:
        constants = [Constant(item.type, item.value) for item in outcomes if isinstance(item, Constant)]
        if len(constants) < len(outcomes):
            return first_failure(outcomes if is_inlined else reversed(outcomes)) or NO_VALUE
        return run(constants)

    outcome, unfolded = call(arguments), [_unfolded(argument) for argument in arguments]
    return outcome if unfolded == list(arguments) else _with_unfolded(outcome, call(unfolded))


def evaluate_chain(links: Sequence[Outcome]) -> Outcome:
    """`a < b <= c`, given the outcomes of `a < b` and `b <= c`. It stops at the first link that does not hold."""
    return next((link for link in links if not is_true(link)), Constant(BOOL, True))


def cast(outcome: Outcome, target: Type) -> Outcome:
    """The outcome as a `target`. Only numbers keep their value: keys, contracts and the like are not evaluated."""
    if not isinstance(outcome, Constant) or outcome.type == target:
        return outcome
    if target == INT and outcome.type in (NAT, DURATION):
        unfolded = None if outcome.unfolded is None else cast(outcome.unfolded, INT)
        return Constant(INT, outcome.value, outcome.literal and outcome.type == NAT, unfolded)
    if target == RATIONAL and outcome.type in (NAT, INT):
        number = _unfolded(outcome)
        return (
            Constant(RATIONAL, Rational(number.value, 1), outcome.literal) if isinstance(number, Constant) else number
        )
    return NO_VALUE


def through_name(outcome: Outcome) -> Outcome:
    """The outcome of a name that is bound to this one. It is no literal, and it keeps only its folded value."""
    return Constant(outcome.type, outcome.value) if isinstance(outcome, Constant) else outcome


def through_branch(outcome: Outcome) -> Outcome:
    """The outcome of a `? :` or a `match` whose chosen branch has this one."""
    return outcome._replace(literal=False) if isinstance(outcome, Constant) else outcome


def _construct(type_: Type, items: Sequence[Outcome], build: Callable[[list[Constant]], Value]) -> Outcome:
    constants = [Constant(item.type, item.value) for item in items if isinstance(item, Constant)]
    if len(constants) < len(items):
        return first_failure(reversed(items)) or NO_VALUE
    outcome = _outcome(type_, build(constants))
    if outcome is NO_VALUE or has_unknown(type_):
        return NO_VALUE
    if any(_unfolded(item) is not item for item in items):
        return _with_unfolded(outcome, _construct(type_, [_unfolded(item) for item in items], build))
    return outcome


def _values(constants: list[Constant]) -> tuple[Value, ...]:
    return tuple(constant.value for constant in constants)


def make_tuple(items: Sequence[Outcome]) -> Outcome:
    if len(items) == 1:
        return items[0]
    return _construct(tuple_of(*(item.type for item in items if isinstance(item, Constant))), items, _values)


def make_some(item: Outcome) -> Outcome:
    if not isinstance(item, Constant):
        return item
    outcome = _outcome(option_of(item.type), Some(item.value))
    return outcome if item.unfolded is None else _with_unfolded(outcome, make_some(item.unfolded))


def make_none(type_: Type) -> Outcome:
    """`type_` is the option type."""
    return Constant(type_, None) if type_.kind == "option" and not has_unknown(type_) else NO_VALUE


def make_list(type_: Type, items: Sequence[Outcome]) -> Outcome:
    """A list, a set or a map. The items of a map are pairs."""

    def build(constants: list[Constant]) -> Value:
        if type_.kind not in ("list", "set", "map"):
            return NO_VALUE
        if any(item.type != tuple_of(*type_.arguments) for item in constants):
            return NO_VALUE
        values = _values(constants)
        if type_.kind == "list":
            return values
        # Of two entries with one key, the first is kept.
        distinct = {item if type_.kind == "set" else item[0]: item for item in reversed(values)}
        return computations.sorted_items(type_, list(distinct.values()))

    return _construct(type_, items, build)


def make_variant(type_: Type, name: str, items: Sequence[Outcome]) -> Outcome:
    """An enum's constructor, or `left` or `right`."""
    return _construct(type_, items, lambda constants: Variant(name, tuple(constants)))


def make_record(type_: Type, names: Sequence[str], items: Sequence[Outcome]) -> Outcome:
    """The fields must be in the order of their declaration."""
    if type_.kind not in ("record", "event") or len(names) != len(items):
        return first_failure(reversed(items)) or NO_VALUE
    return _construct(type_, items, lambda constants: tuple(map(Field, names, constants)))


def field_of(outcome: Outcome, name: str, type_: Type) -> Outcome:
    if not isinstance(outcome, Constant):
        return outcome
    fields = outcome.value if outcome.type.kind in ("record", "event") else ()
    return next((cast(field.constant, type_) for field in fields if field.name == name), NO_VALUE)


def component_of(outcome: Outcome, index: int) -> Outcome:
    if not isinstance(outcome, Constant):
        return outcome
    if outcome.type.kind != "tuple" or not 0 <= index < len(outcome.value):
        return NO_VALUE
    return Constant(outcome.type.arguments[index], outcome.value[index])


def look_up(entries: Outcome, key: Outcome) -> Outcome:
    """`entries[key]`."""
    if not isinstance(entries, Constant) or not isinstance(key, Constant) or entries.type.kind != "map":
        return first_failure([entries, key]) or NO_VALUE
    key_type, value_type = entries.type.arguments
    if not isinstance(key := cast(key, key_type), Constant):
        return key
    found = next((Some(value) for stored, value in entries.value if stored == key.value), None)
    return Constant(option_of(value_type), found)


def content_of(outcome: Outcome) -> Outcome:
    """What a constant `some(..)` holds."""
    if isinstance(outcome, Constant) and outcome.type.kind == "option" and outcome.value is not None:
        return Constant(outcome.type.arguments[0], outcome.value.content)
    return NO_VALUE


def is_true(outcome: Outcome) -> bool:
    return isinstance(outcome, Constant) and outcome.value is True


def is_false(outcome: Outcome) -> bool:
    return isinstance(outcome, Constant) and outcome.value is False


def is_none(outcome: Outcome) -> bool:
    return isinstance(outcome, Constant) and outcome.value is None


def is_literal_zero(outcome: Outcome) -> bool:
    """Whether a literal is one that the compiler refuses to the right of `/`."""
    return isinstance(outcome, Constant) and outcome.type in _NUMBERS and arithmetic.as_rational(outcome).numerator == 0
