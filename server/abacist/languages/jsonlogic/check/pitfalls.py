"""Warnings about rules that run, but hardly as their author meant."""

import math
from collections.abc import Iterator

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.check.analysis import Comparison
from abacist.languages.jsonlogic.check.data_paths import first_step, loop_items
from abacist.languages.jsonlogic.data.types import ARRAY, BOOLEAN, OBJECT
from abacist.languages.jsonlogic.data.values import Value, is_truthy, write
from abacist.languages.jsonlogic.library.community.operators import Thrown
from abacist.languages.jsonlogic.library.dialect import Objects
from abacist.languages.jsonlogic.library.operators import Fault, Term
from abacist.languages.jsonlogic.library.shared import ITERATORS, ORDERINGS, branches, conditions
from abacist.languages.jsonlogic.syntax.nodes import inside
from abacist.languages.jsonlogic.syntax.spelling import meant_operator
from abacist.semantics import codes
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.text.spans import Edit, Fix, replacement
from abacist.text.wording import quoted

_ARITHMETIC = frozenset(["+", "-", "*", "/", "%", "pow", "min", "max"])
_EQUALITIES = frozenset(["==", "!=", "===", "!=="])
_ON_SCALARS = frozenset([*_ARITHMETIC, *_EQUALITIES, *ORDERINGS, "cat", "in", "substr"])


class Pitfalls:
    def __init__(self, comparison: Comparison, gives_null: bool, is_expression: bool) -> None:
        self._comparison = comparison
        self._analysis = comparison.chosen
        self._dialect = comparison.chosen.dialect
        self._constants = comparison.chosen.constants
        self._gives_null = gives_null
        self._is_expression = is_expression  # Then constants are the point, and a failure is the answer.
        self._blamed: set[Term] = set()  # Those with a mistake inside, which explains whatever else is odd about them.
        self._scalar_loops: set[Term] = set()  # Those that treat their item as a single value.

    def find(self) -> Iterator[Fault]:
        reading = self._analysis.reading
        self._blamed.update(reading.faulty)
        for term in reading.terms:
            if term.loop and term.parent and term.parent.name in _ON_SCALARS and first_step(term, self._dialect) == "":
                is_null_test = any(argument.node.kind == "null" for argument in term.parent.arguments)
                self._scalar_loops.update([] if is_null_test else [term.loop])
        unreached = self._unreached()
        for term in reading.terms:
            if term.form != "literal" and term not in self._blamed:
                for fault in self._faults(term, term not in unreached):
                    self._blamed.add(term)
                    yield fault
                    break
            if term in self._blamed and term.parent and self._constants.outcomes[term.parent] is not NO_VALUE:
                self._blamed.add(term.parent)
        if self._analysis.unnegated and not reading.refusals:
            yield self._unnegated(reading.root)

    def _unreached(self) -> set[Term]:
        """The terms that a constant condition never leads to, or whose failure `try` catches."""
        unreached: set[Term] = set()
        for term in reversed(self._analysis.reading.terms):
            if term in unreached:
                unreached.update(term.arguments)
            elif term.name == "try":
                unreached.update(term.arguments[:-1])
            elif term.name in ("if", "and", "or"):
                tests = conditions(term) if term.name == "if" else term.arguments
                for test in tests:
                    if (value := self._constants.value(test)) is NO_VALUE:
                        continue
                    if is_truthy(value) == (term.name != "and"):
                        unreached.update(term.arguments[test.place + 1 + (term.name == "if") :])
                        break
                    if term.name == "if":
                        unreached.add(term.arguments[test.place + 1])
        return unreached

    def _faults(self, term: Term, is_reached: bool) -> Iterator[Fault]:
        name = term.name
        if term.loop and term.loop.name in ITERATORS:
            yield from self._outer_data(term, term.loop)
        if name == "if":
            yield from self._chain(term)
        elif name in _EQUALITIES:
            yield from self._array_comparison(term)
        elif name == "in" and len(term.arguments) > 1:
            yield from self._in_object(term)
        elif name in _ARITHMETIC and is_reached:
            yield from self._arithmetic(term)
        elif term.form == "template" and self._dialect.objects is Objects.TEMPLATE:
            yield from self._misspelt_template(term)
        if self._is_expression or not is_reached:
            return
        failure = self._constants.own_failure(term)
        if failure and not isinstance(failure, Thrown) and self._comparison.is_settled(term):
            yield Fault(term.node, failure.warning, codes.CONSTANT_FAILURE)
        yield from self._constant_conditions(term)

    def _constant_conditions(self, term: Term) -> Iterator[Fault]:
        if term.name == "if":
            tests = conditions(term)
        elif term.name in ("filter", "all", "some", "none"):
            tests = term.arguments[1:2]
        elif term.name in ("and", "or"):
            is_tested = any(self._constants.outcomes[argument] is NO_VALUE for argument in term.arguments)
            tests = [test for test in term.arguments if is_tested and test.form == "call" and test.type == BOOLEAN]
        else:
            return
        for test in tests:
            value = self._constants.value(test)
            if test in self._blamed or test.node.kind in ("true", "false"):
                continue
            if value is NO_VALUE and test.form == "array":
                yield Fault(
                    test.node, "this condition is always true", own.CONSTANT_CONDITION, "it is an array with items"
                )
            elif value is not NO_VALUE and self._comparison.is_settled(test):
                has_text = any(part.node.kind == "STRING" for part in (test, *test.arguments))
                advice = 'a string is only text; `{"var": …}` reads the data' if has_text else ""
                message = f"this condition is always {'true' if is_truthy(value) else 'false'}"
                yield Fault(test.node, message, own.CONSTANT_CONDITION, advice)

    def _chain(self, term: Term) -> Iterator[Fault]:
        for test in conditions(term)[1:]:
            results = branches(test) if test.name == "if" else []
            if results and all(
                result.form == "literal" and result.literal and result.type != BOOLEAN for result in results
            ):
                advice = "make it the last argument, or put its conditions and values into the outer chain"
                yield Fault(test.key, "this `if` is taken as the chain's next condition", own.NESTED_CONDITION, advice)
        arguments = term.arguments
        is_operand = term.parent is not None and term.parent.name in ("+", "*")
        if arguments and len(term.used) % 2 == 0 and not (self._gives_null or is_operand):
            end = arguments[-1].node.end
            fix = Fix("Add null as the last argument", (Edit(end, end, ", null"),), safe=True)
            yield Fault(
                term.key, "this `if` has no else", own.MISSING_ELSE, "it gives null when no condition holds", fix
            )

    def _array_comparison(self, term: Term) -> Iterator[Fault]:
        types = [argument.type for argument in term.arguments[:2]]
        if len(types) < 2 or ARRAY not in types:
            return
        # Against a string or number, `==` compares the array's text, which can be meant.
        if (len(term.name) == 3 or all(type_ == ARRAY or type_.is_any for type_ in types)) and self._is_javascript(
            term
        ):
            verdict = "never equal" if term.name[0] == "=" else "always different"
            advice = "test for an empty array with `!`, and for its items with `in`, `all` or `some`"
            yield Fault(term.key, f"two arrays are {verdict} in json-logic-js", own.ARRAY_COMPARISON, advice)

    def _is_javascript(self, term: Term) -> bool:
        """A constant on which the possible dialects differ shows each value, and gets no warning."""
        is_open = self._constants.outcomes[term] is NO_VALUE
        return self._comparison.may_be_json_logic_js and (is_open or self._comparison.is_settled(term))

    def _in_object(self, term: Term) -> Iterator[Fault]:
        needle, haystack = term.arguments[:2]
        items = self._constants.value(haystack)
        if haystack.type == OBJECT:
            yield Fault(
                haystack.node, "`in` does not look inside an object", own.IN_OBJECT, "test for a key with `missing`"
            )
        elif isinstance(self._analysis.sampled.value(haystack), dict):
            message = "`in` does not look inside an object, and in the sample data this is one"
            yield Fault(haystack.node, message, own.IN_OBJECT, "test for a key with `missing`")
        elif not self._dialect.shortcut and (needle.type == OBJECT or _are_objects(items)):
            message = f"`in` never finds an object in {self._dialect.name}"
            yield Fault(term.key, message, own.IN_OBJECT, "compare the items' members with `some`")

    def _arithmetic(self, term: Term) -> Iterator[Fault]:
        value = self._constants.value(term)
        operands = [self._constants.value(argument) for argument in term.used]
        if value is not NO_VALUE:
            is_lost = _is_not_finite(value) or (value is None and self._dialect.shortcut and operands)
            if is_lost and not any(map(_is_not_finite, operands)) and self._comparison.is_settled(term):
                shown = write(value, self._dialect.number_text)
                message = "this has no finite result, so it is null" if value is None else f"this is always {shown}"
                yield Fault(term.node, message, own.NOT_A_NUMBER)
            return
        if isinstance(self._constants.outcomes[term], Failure):
            return
        if len(self._comparison.possible) == 1:
            yield from self._spoilt_operands(term, operands)
        for argument in term.used if term.name in ("+", "*") else ():
            if _may_be_null(argument) and self._comparison.may_be_json_logic_js:
                message = f"this may be null, which makes `{term.name}` give NaN in json-logic-js"
                yield Fault(
                    argument.key or argument.node, message, own.NULL_OPERAND, "give 0 or another number instead"
                )

    def _spoilt_operands(self, term: Term, operands: list[Value]) -> Iterator[Fault]:
        """Constants that leave no finite result, whatever the other operands are."""
        for argument, operand in zip(term.used, operands, strict=True):
            coercion = term.operator.coercion_at(argument.place) if term.operator else None
            if operand is NO_VALUE or coercion is None or argument in self._blamed:
                continue
            try:
                number = coercion.convert(operand)
            except Failure:
                number = math.nan
            if math.isnan(number) and len(operands) > 1:
                yield Fault(argument.node, f"this is not a number, so `{term.name}` never gives one", own.NOT_A_NUMBER)
            elif number == 0 and argument.place and term.name in ("/", "%"):
                yield Fault(argument.node, "the divisor is always zero", own.NOT_A_NUMBER)

    def _outer_data(self, term: Term, loop: Term) -> Iterator[Fault]:
        step = first_step(term, self._dialect)
        if not step or step == "length" or step.isdigit():
            return
        if loop.name == "reduce":
            if step in ("current", "accumulator"):
                return
            data = "only `current` and `accumulator`"
        else:
            known = loop_items(loop, self._constants)
            sampled, outer = loop_items(loop, self._analysis.sampled), self._analysis.sampled.data
            is_outside = isinstance(outer, dict) and step in outer and _none_has(sampled, step)
            if not (_none_has(known, step) or is_outside or loop in self._scalar_loops):
                return
            data = "the item alone"
        advice = f"inside `{loop.name}` the data is {data}"
        if "val" in self._dialect.operators:
            advice += f'; `{{"val": [[2], "{step}"]}}` reads the data around it'
        yield Fault(term.node, f"{quoted(step)} is out of reach here", own.OUTER_DATA, advice)

    def _misspelt_template(self, term: Term) -> Iterator[Fault]:
        if len(term.keys) == 1 and len(term.arguments[0].arguments) > 1 and term.arguments[0].form == "array":
            meant = meant_operator(term.keys[0], self._dialect.operators)
            if meant and not term.keys[0].isidentifier():
                key = term.node.children[0].children[0]
                message = f"{quoted(term.keys[0])} is no operator, so this object is output as it is"
                yield Fault(
                    key, message, own.UNKNOWN_OPERATOR, f"did you mean `{meant}`?", replacement(inside(key), meant)
                )

    def _unnegated(self, root: Term) -> Fault:
        start = root.arguments[0].node.start
        fix = Fix("Subtract it from 0", (Edit(start, start, "0, "),)) if root.name == "-" else None
        message = "json-eval-rs does not negate the operand when this is the whole rule"
        return Fault(root.key, message, codes.IMPLEMENTATION_DEFECT, 'write `{"-": [0, x]}`', fix)


def _is_not_finite(value: Value) -> bool:
    return isinstance(value, float) and not math.isfinite(value)


def _are_objects(items: Value) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(item, dict) for item in items)


def _none_has(items: list[Value], key: str) -> bool:
    return bool(items) and not any(isinstance(item, dict) and key in item for item in items)


def _may_be_null(term: Term) -> bool:
    if term.name == "if":
        return len(term.used) % 2 == 0 or any(map(_may_be_null, branches(term)))
    return (term.arguments[1] if term.name == "var" and len(term.arguments) > 1 else term).node.kind == "null"
