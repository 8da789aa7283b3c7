"""Warnings about rules that run, but hardly as their author meant."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.check.analysis import Comparison
from abacist.languages.jsonlogic.check.condition_pitfalls import choice_faults, connective_faults, text_for_path
from abacist.languages.jsonlogic.check.context import Context
from abacist.languages.jsonlogic.check.data_paths import TAKES_PATHS, first_step, loop_items
from abacist.languages.jsonlogic.check.operand_pitfalls import (
    array_operands,
    calls_in_data,
    equality_faults,
    missing_start,
    ordered_versions,
    repeated_keys,
    search_faults,
)
from abacist.languages.jsonlogic.check.path_checks import Fields, path_faults
from abacist.languages.jsonlogic.check.reasons import skipped_arguments
from abacist.languages.jsonlogic.check.schema_checks import NullTests, unlisted_values
from abacist.languages.jsonlogic.data.types import ARRAY, BOOLEAN, OBJECT
from abacist.languages.jsonlogic.data.values import Value, is_truthy, write
from abacist.languages.jsonlogic.library.community.operators import Thrown
from abacist.languages.jsonlogic.library.dialect import Objects
from abacist.languages.jsonlogic.library.operators import Fault, Term
from abacist.languages.jsonlogic.library.shared import branches, conditions, is_short_circuit, read_fix
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.nodes import first_key, inside
from abacist.languages.jsonlogic.syntax.spelling import meant_operator
from abacist.semantics import codes
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.text.interruption import with_checkpoints
from abacist.text.spans import Edit, Fix
from abacist.text.suggestions import suggest
from abacist.text.wording import quoted

_SKIPPING = frozenset([Trait.CHOOSES, Trait.STOPS_AT_FALSE, Trait.STOPS_AT_TRUE, Trait.CATCHES])
_HAS_CONDITIONS = frozenset([Trait.CHOOSES, Trait.STOPS_AT_FALSE, Trait.STOPS_AT_TRUE, Trait.TESTS_ITEMS])
_ON_SCALARS = (Trait.ARITHMETIC, Trait.EQUALITY, Trait.ORDERING, Trait.ON_TEXT, Trait.SEARCHES)


class Pitfalls:
    def __init__(self, comparison: Comparison, context: Context, fields: Fields | None, is_expression: bool) -> None:
        self._comparison = comparison
        self._analysis = comparison.chosen
        self._dialect = comparison.chosen.dialect
        self._constants = comparison.chosen.constants
        self._context = context
        self._fields = fields
        self._null_tests = NullTests(self._analysis.reading, fields) if fields and fields.schema.path else None
        self._is_expression = is_expression  # `eval` expects constants, and shows a failure as its answer.
        self._faulty: set[Term] = set()  # These have a fault or depend on one, so they get no further warning.

    def find(self) -> Iterator[Fault]:
        """At most one fault for each term."""
        reading = self._analysis.reading
        self._faulty.update(reading.faulty)
        unreached = self._unreached()
        for term in with_checkpoints(reading.terms):
            if term.node.kind == "object" and term not in self._faulty:
                fault = next(self._faults(term, is_reached=term not in unreached), None)
                if fault:
                    self._faulty.add(term)
                    yield fault
            if term in self._faulty and term.parent and self._constants.outcomes[term.parent] is not NO_VALUE:
                self._faulty.add(term.parent)
        if self._analysis.fails_to_negate and not reading.refusals:
            yield _missing_negation(reading.root)

    @cached_property
    def _scalar_loops(self) -> set[Term]:
        """The loops that use their whole item as a number or a text. A test for null does not count."""
        loops: set[Term] = set()
        for term in self._analysis.reading.terms:
            call = term.parent
            if term.loop and call and first_step(term, self._dialect) == "" and any(map(call.has, _ON_SCALARS)):
                is_null_test = any(argument.node.kind == "null" for argument in call.arguments)
                if not is_null_test:
                    loops.add(term.loop)
        return loops

    def _unreached(self) -> set[Term]:
        """The terms that a constant condition never leads to, or whose failure `try` catches."""
        unreached: set[Term] = set()
        for term in with_checkpoints(self._analysis.reading.terms[::-1]):
            if term in unreached:
                unreached.update(term.arguments)
            elif _SKIPPING.isdisjoint(term.traits):
                continue
            elif term.has(Trait.CATCHES):
                unreached.update(term.arguments[:-1])
            else:
                unreached.update(skipped_arguments(term, self._constants.value))
        return unreached

    def _faults(self, term: Term, is_reached: bool) -> Iterator[Fault]:
        if len(term.node.children) > 1:
            yield from calls_in_data(term, self._dialect) if term.form == "literal" else repeated_keys(term)
        if term.loop and term.loop.has(Trait.ITERATES):
            yield from self._outer_data(term, term.loop)
        if term.form == "template" and self._dialect.objects is Objects.TEMPLATE:
            yield from self._misspelt_template(term)
        elif term.operator:
            yield from self._call_faults(term, is_reached)
        if self._is_expression or not is_reached:
            return
        if self._constants.outcomes[term] is not NO_VALUE:
            yield from text_for_path(term, self._constants.value(term) if self._comparison.is_settled(term) else None)
            failure = self._constants.own_failure(term)
            if failure and not isinstance(failure, Thrown) and self._comparison.is_settled(term):
                yield Fault(term.node, failure.warning, codes.CONSTANT_FAILURE)
        if not _HAS_CONDITIONS.isdisjoint(term.traits):
            yield from self._constant_conditions(term)

    def _call_faults(self, call: Term, is_reached: bool) -> Iterator[Fault]:
        comparison, fields = self._comparison, self._fields
        if not TAKES_PATHS.isdisjoint(call.traits):
            yield from path_faults(call, self._analysis.sampled, fields)
        elif call.has(Trait.CHOOSES):
            yield from _nested_conditions(call)
            yield from choice_faults(call)
            yield from self._missing_else(call)
        elif is_short_circuit(call):
            yield from connective_faults(call, self._constants, self._context.is_condition)
        elif call.has(Trait.EQUALITY):
            yield from self._array_comparison(call)
            yield from unlisted_values(call, fields) if fields else ()
            yield from equality_faults(call, comparison)
        elif call.has(Trait.ORDERING):
            yield from ordered_versions(call, self._dialect)
            yield from self._null_tests.faults(call) if self._null_tests else ()
        elif call.has(Trait.SEARCHES) and len(call.arguments) > 1:
            yield from self._in_object(call)
            yield from search_faults(call, comparison)
            yield from unlisted_values(call, fields) if fields else ()
        elif call.has(Trait.ARITHMETIC) and is_reached:
            yield from self._arithmetic(call)
        elif call.has(Trait.FOLDS):
            yield from missing_start(call, comparison)

    def _conditions_of(self, term: Term) -> Sequence[Term]:
        """The arguments that should depend on the data."""
        if term.has(Trait.CHOOSES):
            return conditions(term)
        if term.has(Trait.TESTS_ITEMS):
            return term.arguments[1:2]
        if is_short_circuit(term) and any(self._constants.outcomes[item] is NO_VALUE for item in term.arguments):
            return [test for test in term.arguments if test.form == "call" and test.type == BOOLEAN]
        return ()

    def _constant_conditions(self, term: Term) -> Iterator[Fault]:
        for test in self._conditions_of(term):
            value = self._constants.value(test)
            if test in self._faulty or _is_switch(test):
                continue
            if value is NO_VALUE and test.form == "array":
                yield Fault(
                    test.node, "this condition is always true", own.CONSTANT_CONDITION, "it is an array with items"
                )
            elif value is not NO_VALUE and self._comparison.is_settled(test):
                has_text = any(part.node.kind == "STRING" for part in (test, *test.arguments))
                advice = 'a string is only text; `{"var": …}` reads the data' if has_text else ""
                message = f"this condition is always {'true' if is_truthy(value) else 'false'}"
                fix = read_fix(test) if isinstance(test.literal, str) and test.literal else None
                yield Fault(test.node, message, own.CONSTANT_CONDITION, advice, fix)

    def _missing_else(self, term: Term) -> Iterator[Fault]:
        arguments = term.arguments
        is_operand = term.parent is not None and term.parent.has(Trait.SUM_OR_PRODUCT)  # `null-operand` covers it.
        if (
            arguments
            and len(term.used) % 2 == 0
            and not (is_operand or (self._context.host and self._context.host.gives_null))
        ):
            end = arguments[-1].node.end
            fix = Fix("Add null as the last argument", (Edit(end, end, ", null"),), preferred=True)
            yield Fault(
                term.key, "this `if` has no else", own.MISSING_ELSE, "it gives null when no condition holds", fix
            )

    def _array_comparison(self, term: Term) -> Iterator[Fault]:
        types = [argument.type.without("null") for argument in term.arguments[:2]]
        if len(types) < 2 or ARRAY not in types:
            return
        # Against a string or number, `==` compares the array's text, which can be meant.
        if any(argument.node.kind == "null" for argument in term.arguments):
            return
        is_by_identity = term.has(Trait.STRICT) or all(type_ == ARRAY or type_.is_any for type_ in types)
        if is_by_identity and self._is_javascript(term):
            verdict = "always different" if term.has(Trait.TRUE_IF_DIFFERENT) else "never equal"
            advice = "test for an empty array with `!`, and for its items with `in`, `all` or `some`"
            yield Fault(term.key, f"two arrays are {verdict} in json-logic-js", own.ARRAY_COMPARISON, advice)

    def _is_javascript(self, term: Term) -> bool:
        """Whether json-logic-js may run it. False for a constant on which dialects differ: a hint shows that."""
        depends_on_data = self._constants.outcomes[term] is NO_VALUE
        return self._comparison.may_be_json_logic_js and (depends_on_data or self._comparison.is_settled(term))

    def _in_object(self, term: Term) -> Iterator[Fault]:
        needle, haystack = term.arguments[:2]
        items = self._constants.value(haystack)
        if haystack.type.without("null") == OBJECT:
            yield Fault(
                haystack.node, "`in` does not look inside an object", own.IN_OBJECT, "test for a key with `missing`"
            )
        elif isinstance(self._analysis.sampled.value(haystack), dict):
            message = "`in` does not look inside an object, and in the sample data this is one"
            yield Fault(haystack.node, message, own.IN_OBJECT, "test for a key with `missing`")
        elif not self._dialect.finds_objects and (needle.type.without("null") == OBJECT or _are_objects(items)):
            message = f"`in` never finds an object in {self._dialect.name}"
            yield Fault(term.key, message, own.IN_OBJECT, "compare the items' members with `some`")

    def _arithmetic(self, term: Term) -> Iterator[Fault]:
        outcome = self._constants.outcomes[term]
        operands = [self._constants.value(argument) for argument in term.used]
        if outcome is NO_VALUE:
            if len(self._comparison.possible) == 1:
                yield from self._non_finite_operands(term, operands)
            yield from self._null_operands(term)
            yield from array_operands(term, self._comparison)
        elif not isinstance(outcome, Failure):
            yield from self._non_finite_result(term, outcome, operands)

    def _non_finite_result(self, term: Term, value: Value, operands: list[Value]) -> Iterator[Fault]:
        if any(map(_is_not_finite, operands)):
            return
        if _is_not_finite(value):
            message = f"this is always {write(value, self._dialect.number_text)}"
        elif value is None and operands and self._dialect.has_only_finite_numbers:
            message = "this has no finite result, so it is null"
        else:
            return
        if self._comparison.is_settled(term):
            yield Fault(term.node, message, own.NOT_A_NUMBER)

    def _null_operands(self, term: Term) -> Iterator[Fault]:
        if not term.has(Trait.SUM_OR_PRODUCT):
            return
        for argument in term.used:
            if _may_be_null(argument) and self._comparison.may_be_json_logic_js:
                message = f"this may be null, which makes `{term.name}` give NaN in json-logic-js"
                advice = "give 0 or another number instead"
                yield Fault(argument.key or argument.node, message, own.NULL_OPERAND, advice)

    def _non_finite_operands(self, term: Term, operands: list[Value]) -> Iterator[Fault]:
        """Constants that leave no finite result, whatever the other operands are."""
        for argument, operand in zip(term.used, operands, strict=True):
            coercion = term.operator.coercion_at(argument.index) if term.operator else None
            if operand is NO_VALUE or coercion is None or argument in self._faulty:
                continue
            try:
                number = coercion.convert(operand)
            except Failure:
                number = math.nan
            if math.isnan(number) and len(operands) > 1:
                yield Fault(argument.node, f"this is not a number, so `{term.name}` never gives one", own.NOT_A_NUMBER)
            elif number == 0 and argument.index > 0 and term.has(Trait.DIVIDES):
                yield Fault(argument.node, "the divisor is always zero", own.NOT_A_NUMBER)

    def _outer_data(self, term: Term, loop: Term) -> Iterator[Fault]:
        step = first_step(term, self._dialect)
        if not step or step == "length" or step.isdigit():
            return
        if loop.has(Trait.FOLDS):
            if step in ("current", "accumulator"):
                return
            data = "only `current` and `accumulator`"
        elif self._items_lack(loop, step):
            data = "the item alone"
        else:
            return
        advice = f"inside `{loop.name}` the data is {data}"
        if "val" in self._dialect.operators:
            advice += f'; `{{"val": [[2], "{step}"]}}` reads the data around it'
        yield Fault(term.node, f"{quoted(step)} is out of reach here", own.OUTER_DATA, advice)

    def _items_lack(self, loop: Term, key: str) -> bool:
        """Whether the rule or the sample data shows that the items of a loop have no such key."""
        if loop in self._scalar_loops or _none_has(loop_items(loop, self._constants), key):
            return True
        sampled = self._analysis.sampled
        return isinstance(sampled.data, dict) and key in sampled.data and _none_has(loop_items(loop, sampled), key)

    def _misspelt_template(self, term: Term) -> Iterator[Fault]:
        if len(term.keys) == 1 and len(term.arguments[0].arguments) > 1 and term.arguments[0].form == "array":
            meant = meant_operator(term.keys[0], self._dialect.operators)
            if meant and not term.keys[0].isidentifier():
                key = first_key(term.node)
                message = f"{quoted(term.keys[0])} is no operator, so this object is output as it is"
                suggestion = suggest(inside(key), meant)
                yield Fault(key, message, own.UNKNOWN_OPERATOR, suggestion.help, suggestion.fix)


def _nested_conditions(choice: Term) -> Iterator[Fault]:
    for test in conditions(choice)[1:]:
        results = branches(test) if test.has(Trait.CHOOSES) else []
        if results and all(
            result.form == "literal" and result.literal and result.type != BOOLEAN for result in results
        ):
            advice = "make it the last argument, or put its conditions and values into the outer chain"
            yield Fault(test.key, "this `if` is taken as the chain's next condition", own.NESTED_CONDITION, advice)


def _missing_negation(root: Term) -> Fault:
    start = root.arguments[0].node.start
    # The subtraction may stand inside pairs of `!`, which the engine cancels. Then there is no fix.
    fix = None if root.has(Trait.NEGATES) else Fix("Subtract it from 0", (Edit(start, start, "0, "),))
    message = "json-eval-rs does not negate the operand when this is the whole rule"
    return Fault(root.key, message, codes.IMPLEMENTATION_DEFECT, 'write `{"-": [0, x]}`', fix)


def _is_switch(test: Term) -> bool:
    """Whether it is a plain `true` or `false`, or an `and` or `or` that starts with one. That is taken to be meant."""
    first = test.arguments[0] if is_short_circuit(test) and test.arguments else test
    return first.node.kind in ("true", "false")


def _is_not_finite(value: Value) -> bool:
    return isinstance(value, float) and not math.isfinite(value)


def _are_objects(items: Value) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(item, dict) for item in items)


def _none_has(items: list[Value], key: str) -> bool:
    return bool(items) and not any(isinstance(item, dict) and key in item for item in items)


def _may_be_null(term: Term) -> bool:
    if term.has(Trait.CHOOSES):
        has_no_else = len(term.used) % 2 == 0
        return has_no_else or any(map(_may_be_null, branches(term)))
    if term.has(Trait.TAKES_PATH) and len(term.arguments) > 1:
        return term.arguments[1].node.kind == "null"  # Its default.
    return term.node.kind == "null"
