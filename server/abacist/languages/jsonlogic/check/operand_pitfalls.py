"""Warnings about operands whose kind or order keeps an operator from doing what was meant."""

import math
import re
from collections.abc import Iterator

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.check.analysis import Comparison
from abacist.languages.jsonlogic.check.data_paths import first_step
from abacist.languages.jsonlogic.data.types import ARRAY, BOOLEAN, OBJECT, Type
from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.library.dialect import Dialect, Objects
from abacist.languages.jsonlogic.library.ecmascript import number_text, to_number
from abacist.languages.jsonlogic.library.operators import Fault, Term
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.nodes import unquoted
from abacist.semantics import codes
from abacist.semantics.constants import NO_VALUE
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix
from abacist.text.wording import quoted, with_article

_VERSION = re.compile(r"[vV]?[0-9]+(?:\.[0-9]+){2,3}(?:[-+][\w.-]+)?")
_PADDED_DATE = re.compile(r"[0-9]{4}\.[0-9]{2}\.[0-9]{2}|[0-9]{2}\.[0-9]{2}\.(?:[0-9]{2}){1,2}")
_ROUNDING_GAP = 1e-12
_SWAP = "`in` takes what it looks for first, and where it looks second"


def _given(type_: Type) -> Type:
    """A value's type, if there is a value."""
    return type_.without("null", "undefined")


def search_faults(call: Term, comparison: Comparison) -> Iterator[Fault]:
    needle, haystack = call.arguments[:2]
    analysis = comparison.chosen
    if analysis.constants.outcomes[call] is not NO_VALUE:
        return
    if needle.form == "array" and comparison.may_be_json_logic_js:
        yield Fault(
            needle.node, "`in` looks for this array as one item, and never finds it", own.SWAPPED_OPERANDS, _SWAP
        )
    elif haystack.node.kind in ("NUMBER", "true", "false"):
        message = f"`in` never finds anything in {with_article(str(haystack.type))}"
        yield Fault(haystack.node, message, own.SWAPPED_OPERANDS, _SWAP)
    elif _is_proper_part(haystack.literal, analysis.sampled.value(needle)):
        message = "in the sample data this text is part of the first operand, and `in` tests the opposite"
        yield Fault(haystack.node, message, own.SWAPPED_OPERANDS, _SWAP)


def _is_proper_part(part: Value, whole: Value) -> bool:
    return isinstance(part, str) and isinstance(whole, str) and part not in ("", whole) and part in whole


def array_operands(call: Term, comparison: Comparison) -> Iterator[Fault]:
    """Of arithmetic that is no constant."""
    if not comparison.may_be_json_logic_js:
        return
    # Without the array around it, it is how the community's engines are given a list of operands.
    if len(comparison.possible) > 1 and (call.is_bare or len(call.arguments) == 1):
        return
    for operand in call.used:
        if _given(operand.shown_type) == ARRAY or _given(operand.type) == ARRAY:
            where = "" if _given(operand.type) == ARRAY else " in the sample data"
            message = f"this is an array{where}, and json-logic-js does not give its items to `{call.name}`"
            yield Fault(operand.node, message, own.NOT_A_NUMBER, "go through the items with `reduce`")


def missing_start(call: Term, comparison: Comparison) -> Iterator[Fault]:
    """Of `reduce`."""
    dialect = comparison.chosen.dialect
    if len(call.arguments) != 2 or len(comparison.possible) > 1 or not dialect.is_javascript:
        return
    pending = [call.arguments[1]]
    while pending:
        term = pending.pop()
        is_sum = term.has(Trait.SUM_OR_PRODUCT) and len(term.arguments) > 1
        if is_sum and any(_is_accumulator(operand, dialect) for operand in term.arguments):
            start, end = 0 if term.name == "+" else 1, call.arguments[1].node.end
            message = f"without a third argument `accumulator` starts as null, which makes `{term.name}` give NaN"
            fix = Fix(f"Start from {start}", (Edit(end, end, f", {start}"),))
            yield Fault(call.key, message, own.NOT_A_NUMBER, f"start from {start}", fix)
        # A test of the accumulator may keep null from the arithmetic.
        tests = term.arguments[:-1:2] if term.has(Trait.CHOOSES) else ()
        if not any(_uses_accumulator(test, dialect) for test in tests):
            pending += [argument for argument in term.arguments if argument.loop is call]


def _is_accumulator(term: Term, dialect: Dialect) -> bool:
    return len(term.arguments) == 1 and term.arguments[0].literal == "accumulator" and bool(first_step(term, dialect))


def _uses_accumulator(term: Term, dialect: Dialect) -> bool:
    return _is_accumulator(term, dialect) or any(_uses_accumulator(item, dialect) for item in term.arguments)


def equality_faults(test: Term, comparison: Comparison) -> Iterator[Fault]:
    analysis = comparison.chosen
    if len(test.arguments) != 2 or analysis.constants.outcomes[test] is not NO_VALUE:
        return
    verdict = "always different from" if test.has(Trait.TRUE_IF_DIFFERENT) else "never equal to"
    for first, second in (test.arguments, test.arguments[::-1]):
        own_type, other_type = _given(first.type), _given(second.type)
        is_empty = first.literal in (None, "") or second.literal in (None, "")  # Any field may be left empty.
        if own_type.is_any or other_type.is_any or is_empty or not (own_type.kinds and other_type.kinds):
            break
        subject = with_article(str(own_type))
        if own_type == OBJECT and second.form == "literal" and other_type != OBJECT:
            message = f"an object is {verdict} {with_article(str(other_type))}"
            yield Fault(test.node, message, codes.NEVER_EQUAL, "read one of its members")
        elif test.has(Trait.STRICT) and own_type.kinds.isdisjoint(other_type.kinds):
            message = f"{subject} is {verdict} {with_article(str(other_type))}"
            yield Fault(test.node, message, codes.NEVER_EQUAL, f"`{test.name}` converts neither side")
        elif own_type == BOOLEAN and _is_word(second) and comparison.may_be_json_logic_js:
            message = f"a boolean is {verdict} the text {quoted(second.literal)}"
            yield Fault(test.node, message, codes.NEVER_EQUAL, "write `true` or `false`, without quotes")
    left, right = map(analysis.sampled.value, test.arguments)
    if isinstance(left, float) and isinstance(right, float) and left != right:
        is_whole = left.is_integer() and right.is_integer()
        if not is_whole and math.isclose(left, right, rel_tol=_ROUNDING_GAP):
            message = f"on the sample data, {number_text(left)} and {number_text(right)} differ by rounding alone"
            advice = "test that the difference is small, or count in whole numbers such as cents"
            yield Fault(test.node, message, own.FLOAT_EQUALITY, advice)


def _is_word(term: Term) -> bool:
    return isinstance(term.literal, str) and math.isnan(to_number(term.literal))


def ordered_versions(test: Term, dialect: Dialect) -> Iterator[Fault]:
    if all(argument.form == "literal" for argument in test.arguments):
        return
    for argument in test.used:
        text = argument.literal
        if isinstance(text, str) and _VERSION.fullmatch(text) and not _PADDED_DATE.fullmatch(text):
            message = f"`{test.name}` does not compare versions: as text, `1.10.0` comes before `1.9.0`"
            has_operator = "sem_ver" in dialect.operators and dialect.operators["sem_ver"].run
            advice = "use `sem_ver`" if has_operator else "compare each part as a number"
            yield Fault(argument.node, message, own.VERSION_AS_TEXT, advice)


def repeated_keys(term: Term) -> Iterator[Fault]:
    seen: set[str] = set()
    for member in term.node.children:
        key = member.children[0]
        name = unquoted(key.text)
        if name in seen:
            message = f"{quoted(name)} is already a key of this object, and the earlier one is lost"
            yield Fault(key, message, own.REPEATED_KEY, "give each call an object of its own")
        seen.add(name)


def calls_in_data(term: Term, dialect: Dialect) -> Iterator[Fault]:
    """Of an object with several keys."""
    outer = term.parent
    while outer and (outer.form != "call" or (outer.operator and outer.operator.run)):
        outer = outer.parent
    if outer or dialect.objects is not Objects.DATA:  # An application's operator may run what it is given.
        return
    call = next((node for node in term.node.walk() if _is_call(node, dialect) and _reads_data(node, dialect)), None)
    if call:
        message = f"this call never runs: to {dialect.name}, an object with more than one key is data"
        advice = "give an array instead, or build the object in the application"
        yield Fault(call.children[0].children[0], message, own.RULE_IN_OBJECT, advice)


def _is_call(node: Node, dialect: Dialect, trait: Trait | None = None) -> bool:
    if node.kind != "object" or len(node.children) != 1:
        return False
    operator = dialect.operators.get(unquoted(node.children[0].children[0].text))
    return operator is not None and (trait is None or trait in operator.traits)


def _reads_data(call: Node, dialect: Dialect) -> bool:
    traits = (Trait.READS_VALUE, Trait.TAKES_KEYS)
    return any(_is_call(node, dialect, trait) for node in call.walk() for trait in traits)
