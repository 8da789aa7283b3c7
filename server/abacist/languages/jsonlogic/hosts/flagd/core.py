"""@openfeature/flagd-core 4.0.1, flagd's provider for JavaScript. It compiles rules with json-logic-engine 5.0.7."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from abacist.languages.jsonlogic.data.values import Value, is_truthy
from abacist.languages.jsonlogic.hosts.flagd.operators import OPERATORS
from abacist.languages.jsonlogic.library import ecmascript
from abacist.languages.jsonlogic.library.community.operators import COMMUNITY
from abacist.languages.jsonlogic.library.evaluation import Unknown, eager
from abacist.languages.jsonlogic.library.operators import Operator, Scope, Term
from abacist.languages.jsonlogic.library.shared import ORDERINGS
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.semantics.constants import Failure


def _is_no_number(value: Value) -> bool:
    return isinstance(value, list | dict) or math.isnan(ecmascript.to_number(value))


def _checked(right: Value, left: Value) -> Value:
    """What the right operand becomes before JavaScript's own operator is applied."""
    if isinstance(left, str | None) and isinstance(right, str | None):
        return right
    if _is_no_number(left) or isinstance(right, list | dict) or (_is_no_number(right) and left is not None):
        raise Failure("an operand is not a number", "NaN")
    if left is None and not is_truthy(right):
        return None
    return 0.0 if right is None and not is_truthy(left) else right


def _is_plain_read(term: Term) -> bool:
    return term.has(Trait.TAKES_PATH) and all(argument.form == "literal" for argument in term.arguments)


def _has_read(term: Term) -> bool:
    return term.has(Trait.READS_VALUE) or term.name == "$ref" or any(map(_has_read, term.arguments))


def _reads_only_numbers(call: Term, scope: Scope) -> bool:
    """Whether all that it gives and reads are numbers. It then does not matter which of them the check is given."""
    if call.has(Trait.ITERATES) or not isinstance(scope.value(call), float):
        return False
    return _is_plain_read(call) or all(_reads_only_numbers(argument, scope) for argument in call.arguments)


def _comparison(name: str, holds: Callable[[Value, Value], bool]) -> Operator:
    def run(term: Term, scope: Scope) -> bool:
        left = scope.value(term.arguments[0])
        for argument in term.arguments[1:]:
            right = scope.value(argument)
            is_computed = argument.form == "call" and not _is_plain_read(argument) and _has_read(argument)
            if is_computed and not (isinstance(left, float) and _reads_only_numbers(argument, scope)):
                raise Unknown
            # The code for `var` overwrites the engine's note of the left operand, so it is checked against itself.
            right = _checked(right, right if argument.has(Trait.TAKES_PATH) else left)
            if not holds(left, right):
                return False
            left = right
        return True

    return replace(COMMUNITY.operators[name], run=run)


def _contains(needle: Value = None, haystack: Value = None) -> bool:
    if is_truthy(haystack) and not isinstance(haystack, str | list):
        raise Failure("`in` needs an array or a string")
    return ecmascript.contains(needle, haystack)


def _concatenate(term: Term, scope: Scope) -> str:
    """With a list of arguments it uses JavaScript's `+`, which writes null as a word."""
    values = scope.values(term)
    return ecmascript.concatenate(*(values if term.is_bare else map(ecmascript.to_text, values)))


_COMPILED = [
    replace(COMMUNITY.operators["cat"], run=_concatenate),
    _comparison("==", ecmascript.loosely_equal),
    _comparison("!=", lambda left, right: not ecmascript.loosely_equal(left, right)),
    *(_comparison(name, partial(ecmascript.ordered, holds)) for name, holds in ORDERINGS.items()),
    replace(COMMUNITY.operators["in"], run=eager(_contains)),
]
FLAGD_CORE = replace(COMMUNITY.extended([*_COMPILED, *OPERATORS]), name="flagd-core")
