"""Warnings about `and`, `or` and `if` whose tests cannot decide anything."""

import math
import re
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.data.values import Value, is_same, is_truthy, kind_of
from abacist.languages.jsonlogic.library.ecmascript import to_number
from abacist.languages.jsonlogic.library.evaluation import Evaluation
from abacist.languages.jsonlogic.library.operators import Fault, Term
from abacist.languages.jsonlogic.library.shared import conditions, is_condition, read_fix, results_of
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.semantics.constants import NO_VALUE
from abacist.text.spans import Edit, Fix

_PATH = re.compile(r"[A-Za-z_$][\w$]{2,}(?:\.[\w$]+)*")
_MAX_EARLIER = 200  # Each test of a chain is compared with this many before it.


class _Range(NamedTuple):
    """The numbers that pass a test. Each end is a number, and then a step that leaves the number itself out."""

    low: tuple[float, int] = (-math.inf, 0)
    high: tuple[float, int] = (math.inf, 0)

    def covers(self, other: "_Range") -> bool:
        return self.low <= other.low and other.high <= self.high


def _path_read(term: Term) -> Hashable:
    """The same for two reads of one literal path. None for anything else."""
    if not term.has(Trait.READS_VALUE) or any(argument.form != "literal" for argument in term.arguments):
        return None
    return term.name, *(repr(argument.literal) for argument in term.arguments)


def _read_and_literal(test: Term) -> tuple[Hashable, Term] | None:
    if len(test.arguments) == 2:
        for read, literal in (test.arguments, test.arguments[::-1]):
            if literal.form == "literal" and (path := _path_read(read)):
                return path, literal
    return None


def unread_name(test: Term) -> Term | None:
    """In a comparison of literals alone, the string that was surely meant as a path."""
    if not (test.has(Trait.EQUALITY) or test.has(Trait.ORDERING)) or len(test.arguments) != 2:
        return None
    first, second = test.arguments
    if second.form != "literal" or not isinstance(first.literal, str) or first.literal == second.literal:
        return None
    return first if _PATH.fullmatch(first.literal) and first.literal not in ("true", "false", "null") else None


def text_for_path(test: Term, value: Value) -> Iterator[Fault]:
    """`value` is the test's own, if all dialects agree on it."""
    if string := unread_name(test):
        advice = 'a string is only text; `{"var": …}` reads the data'
        result = f"it is always {'true' if value else 'false'}" if isinstance(value, bool) else "it never changes"
        message = f"this compares two literals, so {result}"
        yield Fault(test.node, message, own.CONSTANT_CONDITION, advice, read_fix(string))


def connective_faults(call: Term, constants: Evaluation, root_is_condition: bool) -> Iterator[Fault]:
    """Of an `and` or an `or`."""
    operands = call.arguments
    if (
        len(operands) == 1
        and operands[0].form == "array"
        and any(item.form == "call" for item in operands[0].arguments)
    ):
        array = operands[0].node
        fix = Fix(
            "Remove the inner brackets", (Edit(array.start, array.start + 1, ""), Edit(array.end - 1, array.end, ""))
        )
        message = f"the one operand of `{call.name}` is an array, so this is always true"
        yield Fault(array, message, own.CONSTANT_CONDITION, "remove the inner brackets", fix)
    if call.has(Trait.STOPS_AT_TRUE) and any(constants.outcomes[operand] is NO_VALUE for operand in operands):
        yield from _literals_in_or(call, root_is_condition)
    yield from _tests_of_one_path(call)


def _literals_in_or(call: Term, root_is_condition: bool) -> Iterator[Fault]:
    for operand in call.arguments:
        is_true = (
            is_truthy(operand.literal) if operand.form == "literal" else operand.form == "array" and operand.arguments
        )
        if not is_true or operand.literal is True:
            continue
        advice = "write the whole test for each value, or use `in` with an array"
        if operand is not call.arguments[-1]:
            yield Fault(
                operand.node, "this is always true, so the operands after it never run", own.CONSTANT_CONDITION, advice
            )
        elif is_condition(call, root_is_condition):
            yield Fault(operand.node, "this is always true, and so is the whole `or`", own.CONSTANT_CONDITION, advice)


def _tests_of_one_path(call: Term) -> Iterator[Fault]:
    """A value cannot equal two things: `or` of two `!=` is true, and `and` of two `==` is false."""
    is_or = call.has(Trait.STOPS_AT_TRUE)
    first_tests: dict[Hashable, tuple[Term, Term]] = {}
    for test in call.arguments:
        if (
            test.has(Trait.EQUALITY)
            and test.has(Trait.TRUE_IF_DIFFERENT) == is_or
            and (found := _read_and_literal(test))
        ):
            path, literal = found
            first, first_literal = first_tests.setdefault(path, (test, literal))
            if _exclude_each_other(first_literal, literal, first.has(Trait.STRICT) and test.has(Trait.STRICT)):
                verdict, other = ("true", "and") if is_or else ("false", "or")
                message = f"this `{call.name}` is always {verdict}, since one value cannot equal both literals"
                yield Fault(call.key, message, own.CONSTANT_CONDITION, f"did you mean `{other}`?")


def _exclude_each_other(first: Term, second: Term, is_strict: bool) -> bool:
    if is_same(first.literal, second.literal) or "object" in (kind_of(first.literal), kind_of(second.literal)):
        return False
    return is_strict or to_number(first.literal) != to_number(second.literal)


def choice_faults(choice: Term) -> Iterator[Fault]:
    is_branch = choice.index % 2 == 1 or _is_else_of_chain(choice)
    outer = choice.parent if is_branch and choice.parent and choice.parent.has(Trait.CHOOSES) else None
    if _gives_one_literal(choice) and not (outer and _gives_one_literal(outer)):
        message = "every branch of this `if` gives the same value, so its tests decide nothing"
        yield Fault(choice.key, message, own.SAME_BRANCHES)
    if not _is_else_of_chain(choice):
        yield from _covered_tests(choice)


def _gives_one_literal(choice: Term) -> bool:
    if not any(test.form == "call" for test in conditions(choice)):
        return False
    results = results_of(choice)
    first = next(results)
    if first is None or first.form != "literal":
        return False
    return all(result and result.form == "literal" and is_same(result.literal, first.literal) for result in results)


def _is_else_of_chain(choice: Term) -> bool:
    parent = choice.parent
    return parent is not None and parent.has(Trait.CHOOSES) and choice.index % 2 == 0 and choice is parent.used[-1]


def _chain(choice: Term) -> Iterator[Term]:
    """The tests of an `if`, and of each `if` that is the else of the one before."""
    yield from conditions(choice)
    if choice.used and choice.used[-1].has(Trait.CHOOSES) and _is_else_of_chain(choice.used[-1]):
        yield from _chain(choice.used[-1])


def _covered_tests(choice: Term) -> Iterator[Fault]:
    earlier: dict[Hashable, list[_Range]] = {}
    for test in _chain(choice):
        if found := _passing_range(test):
            ranges = earlier.setdefault(found[0], [])
            if any(other.covers(found[1]) for other in ranges[-_MAX_EARLIER:]):
                message = "this test is never true here, since an earlier one takes every value that passes it"
                yield Fault(test.node, message, own.UNREACHABLE_TEST, "put the narrower test first")
            ranges.append(found[1])


def _passing_range(test: Term) -> tuple[Hashable, _Range] | None:
    """For a test of one path against numbers."""
    if not test.has(Trait.ORDERING) or test.name[0] not in "<>":
        return None
    rising = list(test.used if test.name[0] == "<" else test.used[::-1])
    others = [index for index, argument in enumerate(rising) if not isinstance(argument.literal, float)]
    if len(others) != 1 or len(rising) < 2 or not (path := _path_read(rising[others[0]])):
        return None
    index, step, passing = others[0], 0 if test.name.endswith("=") else 1, _Range()
    if index > 1 or len(rising) > index + 2:
        return None
    if index > 0:
        passing = passing._replace(low=(rising[index - 1].literal, step))
    if index < len(rising) - 1:
        passing = passing._replace(high=(rising[index + 1].literal, -step))
    return path, passing
