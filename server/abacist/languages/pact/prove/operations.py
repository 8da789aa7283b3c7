"""The natives that read nothing but their arguments, on values of which some may be terms."""

from collections.abc import Callable, Sequence
from typing import Any

import z3

from abacist.languages.pact.data.types import LIST, Type
from abacist.languages.pact.data.values import ListValue, ObjectValue, Value, is_known
from abacist.languages.pact.library.builtins import select
from abacist.languages.pact.library.evaluation import operand_type
from abacist.languages.pact.prove import containers, numbers
from abacist.languages.pact.prove.runs import Skipped, Write
from abacist.languages.pact.prove.symbolic import SymbolicWorld, symbolic_world_of
from abacist.languages.pact.prove.terms import SCALARS, Term, settled
from abacist.languages.pact.run.annotations import Annotation
from abacist.languages.pact.run.machine import Builtin, Context, Function, as_bool, as_value
from abacist.languages.pact.runtime.faults import WRONG_ARGUMENTS
from abacist.semantics.constants import Failure, Unsupported
from abacist.semantics.overloads import Refusal

_RULES = numbers.RULES | containers.RULES
_NEVER_FAIL = frozenset(
    {"+", "=", "!=", "length", "contains", "reverse", "distinct", "str-to-list", "base64-encode", "typeof", "show"}
    | {"is-principal", "typeof-principal", "&", "|", "xor", "~", "hash", "remove"}
)
_UNROLLED = 1  # A list of unknown length is gone through exactly if it has at most this many items.


def on_terms(builtin: Builtin) -> Builtin:
    name = builtin.name

    def run(context: Context, arguments: Sequence[Any]) -> Any:
        world = symbolic_world_of(context)
        arguments = [settled(argument) for argument in arguments]
        if name in ("identity", "constantly"):
            return as_value(arguments[0])
        if name not in _WITH_FUNCTIONS and all(map(is_known, arguments)):
            return builtin.run(context, arguments)
        arguments = [world.terms.typed(argument) for argument in arguments]
        selection = select(name, tuple(map(_operand_type, arguments)), world.dialect.name)
        if isinstance(selection, Refusal) and name in _WITH_FUNCTIONS:
            raise Unsupported(f"`{name}` is given arguments that are not modelled")
        if isinstance(selection, Refusal):
            raise Failure(selection.message, WRONG_ARGUMENTS)
        if name in _WITH_FUNCTIONS:
            return _WITH_FUNCTIONS[name](world, *arguments)
        if any(isinstance(argument, Function) for argument in arguments):
            raise Unsupported(f"`{name}` is given a function")
        exact = _RULES[name](world.terms, *arguments) if name in _RULES else None
        return _unconstrained(world, builtin, arguments, selection.result) if exact is None else exact

    return builtin._replace(run=run)


def _operand_type(operand: object) -> Type:
    return LIST if isinstance(operand, Term) and operand.kind == "list" else operand_type(operand)


def _annotation(type_: Type) -> Annotation | None:
    return Annotation(type_.kind) if type_.kind in (*SCALARS, "list", "object") else None


def _unconstrained(world: SymbolicWorld, builtin: Builtin, arguments: Sequence[Value], result: Type) -> Value:
    terms, name = world.terms, builtin.name

    def outcome() -> Value | None:
        terms.doubt(f"what `{name}` gives for an unknown value")
        if name not in _NEVER_FAIL and terms.search.choose(2):
            return None
        value = terms.fresh(_annotation(result))
        terms.search.append(world.guesses, (name, arguments, value))
        return value

    value: Value | None = terms.remembered(name, arguments, outcome)
    if value is None:
        raise Failure(f"`{name}` fails")
    return value


def passes(world: SymbolicWorld, test: Function, *arguments: Value) -> bool:
    return as_bool(world.as_test(test.apply(arguments), "if", world.place))


def any_turns(world: SymbolicWorld, turn: Callable[[], object]) -> None:
    """One turn on arbitrary values stands for all the turns of a loop. That is sound if none changes the state."""
    events, place = world.record.events, world.place
    start, allowances = len(events), world.record.scene.allowance_changes
    world.terms.doubt("a loop over a list of unknown length")
    turn()
    world.place = place
    if any(isinstance(event, Write) for event in events[start:]) or allowances != world.record.scene.allowance_changes:
        raise Unsupported("a loop over a list of unknown length writes to a table, or uses a managed capability")
    events.append(Skipped(place))


def _items(world: SymbolicWorld, values: Any) -> Sequence[Value] | None:
    """None for a list that is too long to go through."""
    values = settled(values)
    if isinstance(values, ListValue):
        return values.items
    for length in range(_UNROLLED + 1):
        if world.terms.search.decide(z3.Length(values.formula) == length):
            items = [containers.item_at(world.terms, values, index) for index in range(length)]
            values.refine(ListValue(items))
            return items
    return None


def _any_item(world: SymbolicWorld, values: Any) -> Value:
    values = settled(values)
    if isinstance(values, ListValue):
        return values.items[world.terms.search.choose(len(values.items))]
    return world.terms.fresh(values.item)


def _map(world: SymbolicWorld, function: Function, values: Term) -> Value:
    if (items := _items(world, values)) is not None:
        return ListValue([as_value(function.apply([item])) for item in items])
    any_turns(world, lambda: function.apply([_any_item(world, values)]))
    result = world.terms.fresh_term("list")
    world.terms.search.state(z3.Length(result.formula) == z3.Length(values.formula))
    return result


def _filter(world: SymbolicWorld, test: Function, values: Term) -> Value:
    if (items := _items(world, values)) is not None:
        return ListValue([item for item in items if passes(world, test, item)])
    any_turns(world, lambda: passes(world, test, _any_item(world, values)))
    result = world.terms.fresh(Annotation("list", values.item))
    world.terms.search.state(z3.Length(world.terms.formula(result)) <= z3.Length(values.formula))
    return result


def _fold(world: SymbolicWorld, step: Function, total: Value, values: Term) -> Value:
    if (items := _items(world, values)) is None:
        any_turns(world, lambda: step.apply([world.terms.fresh(None), _any_item(world, values)]))
        return world.terms.fresh(None)
    for item in items:
        total = as_value(step.apply([total, item]))
    return total


def _zip(world: SymbolicWorld, combine: Function, left: Term, right: Term) -> Value:
    firsts, seconds = _items(world, left), _items(world, right)
    if firsts is not None and seconds is not None:
        return ListValue([as_value(combine.apply(pair)) for pair in zip(firsts, seconds, strict=False)])
    if any(items is not None and not items for items in (firsts, seconds)):
        return ListValue([])
    any_turns(world, lambda: combine.apply([_any_item(world, left), _any_item(world, right)]))
    return world.terms.fresh_term("list")


def _where(world: SymbolicWorld, key: Value, test: Function, record: ObjectValue) -> Value:
    return passes(world, test, world.operate("at", [key, record]))


_WITH_FUNCTIONS: dict[str, Callable[..., Value]] = {
    "map": _map,
    "filter": _filter,
    "fold": _fold,
    "zip": _zip,
    "where": _where,
    "compose": lambda world, first, second, value: as_value(second.apply([as_value(first.apply([value]))])),
    "bind": lambda world, record, body: as_value(body.apply([record])),
    "and?": lambda world, first, second, value: passes(world, first, value) and passes(world, second, value),
    "or?": lambda world, first, second, value: passes(world, first, value) or passes(world, second, value),
    "not?": lambda world, test, value: not passes(world, test, value),
}
