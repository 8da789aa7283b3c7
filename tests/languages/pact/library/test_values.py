"""What Pact's tables and values must satisfy as a whole. Single cases are in tests/spec/pact/library/."""

import base64
import hashlib
import math
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from abacist.languages.pact.data import types
from abacist.languages.pact.data.decimals import Fixed
from abacist.languages.pact.data.times import PRECISE_FORMAT, Time
from abacist.languages.pact.data.types import BOOL, DECIMAL, FUNCTION, INTEGER, STRING, UNKNOWN, list_of, object_of
from abacist.languages.pact.data.values import (
    UNIT_VALUE,
    Closure,
    ListValue,
    ObjectValue,
    is_value,
    make_list,
    read_number,
    source_of,
    type_of,
)
from abacist.languages.pact.library.builtin_pact4 import REPLACEMENTS
from abacist.languages.pact.library.builtins import natives, passed_to, select
from abacist.languages.pact.library.evaluation import evaluate
from abacist.semantics.constants import NO_VALUE, Budget, Failure
from abacist.semantics.overloads import Refusal

seeded = settings(derandomize=True, max_examples=60, deadline=None, database=None)
decimals = st.builds(Fixed, st.integers(-(10**40), 10**40), st.integers(0, 255))
doubles = st.floats(1e-30, 1e30)

SAMPLES = (
    *(0, -3, 16, 10**400, Fixed(25, 1), Fixed(-1, 255), "", "k:{}%", True, UNIT_VALUE, Time(1)),
    *(ListValue([]), ListValue([2, 1]), ListValue(["a"]), ListValue([ObjectValue({"a": 1}), "b"])),
    ObjectValue({"a": 1}),
)


def call(name, *arguments, dialect="pact5"):
    return evaluate(name, arguments, dialect, Budget())


def exactly(double):
    return Fixed.nearest(Fraction(double))


@pytest.mark.parametrize("dialect", ["pact5", "pact4"])
def test_evaluation_never_raises_and_agrees_with_inference(dialect):
    functions = (Closure(lambda arguments: arguments[-1]), Closure(lambda arguments: True))
    evaluated = set()
    for name, native in natives(dialect).items():
        for count in (count for count in native.counts if count <= 3):
            choices = [functions if position in native.functions(count) else SAMPLES for position in range(count)]
            for arguments in product(*(choice[:: 2 if count == 3 else 1] for choice in choices)):
                outcome = call(name, *arguments, dialect=dialect)
                if is_value(outcome) and name not in ("and", "or"):
                    operands = tuple(type_of(item) if is_value(item) else FUNCTION for item in arguments)
                    selection = select(name, operands, dialect, arguments)
                    assert not isinstance(selection, Refusal) or ListValue([]) in arguments, (name, arguments)
                    assert isinstance(selection, Refusal) or types.fits(type_of(outcome), selection.result)
                    evaluated.add(name)
    assert evaluated >= {"+", "at", "take", "sort", "fold", "format", "hash", "add-time"}


@pytest.mark.parametrize("dialect", ["pact5", "pact4", "property", "invariant"])
def test_unknown_arguments_are_never_refused(dialect):
    for name, native in natives(dialect).items():
        for count in native.counts or (2, 5):
            assert not isinstance(select(name, (UNKNOWN,) * count, dialect), Refusal), name


def test_every_native_that_pact_5_lacks_has_advice():
    old, new = natives("pact4"), natives("pact5")
    moved_to_scripts = {name for name in old.keys() & new.keys() if new[name].repl_only and not old[name].repl_only}
    assert (old.keys() - new.keys()) | moved_to_scripts == REPLACEMENTS.keys()


def test_model_entries_say_where_they_may_be_used():
    for name, native in natives("property").items():
        assert ("not in invariants" in native.entry.notes) == (name not in natives("invariant"))
        assert "may be used in properties" in native.entry.notes


def test_a_refusal_names_the_guilty_argument():
    refusal = select("round", (INTEGER, INTEGER), "pact5")
    assert (refusal.culprit, refusal.wanted) == (0, DECIMAL)
    assert refusal.message == "`round` takes a decimal as its first argument, but this has type `integer`"
    assert select("<", (INTEGER, DECIMAL), "pact5").message == "`<` cannot take `integer` and `decimal`"
    assert select("round", (), "pact5").message == "`round` takes 1 or 2 arguments, but is given 0"


def test_only_arithmetic_promotes():
    assert select("*", (INTEGER, DECIMAL), "pact5").parameters == (DECIMAL, DECIMAL)
    assert select("round", (DECIMAL, INTEGER), "pact5").parameters == (DECIMAL, INTEGER)
    assert select("=", (DECIMAL, INTEGER), "pact5").parameters == (DECIMAL, INTEGER)


def test_what_functions_are_called_with():
    table = types.table_of({"paid": BOOL}, "order")
    assert passed_to("zip", 0, (FUNCTION, list_of(STRING), list_of(BOOL))) == (STRING, BOOL)
    assert passed_to("fold", 0, (FUNCTION, INTEGER, list_of(BOOL))) == (UNKNOWN, BOOL)
    assert passed_to("compose", 1, (types.function_of(STRING), FUNCTION, INTEGER)) == (STRING,)
    assert passed_to("fold-db", 2, (table, FUNCTION, FUNCTION)) == (STRING, types.row_of(table))


def test_objects_fit_by_their_fields():
    schema = object_of({"id": STRING, "fee": DECIMAL}, "order")
    assert types.fits(object_of({"fee": UNKNOWN, "id": STRING}), schema)
    assert types.fits(object_of({"id": STRING}, is_exact=False), schema)
    assert not types.fits(object_of({"id": STRING}), schema)
    assert not types.fits(object_of({"id": STRING, "fee": INTEGER}), schema)
    assert types.field_of(types.join([schema, object_of({"id": STRING})]), "fee") == UNKNOWN


def test_doubling_a_value_or_type_stays_small():
    value, type_ = 1, INTEGER
    for _ in range(100):
        value, type_ = make_list([value, value]), object_of({"left": type_, "right": type_})
    assert value is NO_VALUE
    assert type_.size <= 1_000


def test_values_that_print_differently_are_different_results():
    assert ListValue([1, "a"]) != ListValue([True, "a"])
    assert ListValue([read_number("1.5")]) != ListValue([read_number("1.50")])
    assert ObjectValue({"a": 1, "b": 2}) == ObjectValue({"b": 2, "a": 1})


def test_a_string_that_no_literal_can_hold_has_no_source():
    assert source_of('a"\n') == '"a\\"\\n"'
    assert source_of("a\r") is None


@seeded
@given(decimals, decimals)
def test_decimal_arithmetic_is_exact_to_the_last_place(left, right):
    half_place = Fraction(1, 2 * 10**255)
    assert call("-", left, right).exact() == left.exact() - right.exact()
    assert abs(call("*", left, right).exact() - left.exact() * right.exact()) <= half_place
    if right.mantissa:
        assert abs(call("/", left, right).exact() - left.exact() / right.exact()) <= half_place


@seeded
@given(doubles)
def test_53_bit_results_are_those_of_a_correctly_rounded_double(double):
    assert call("sqrt", exactly(double)) == call("^", exactly(double), Fixed(5, 1)) == exactly(math.sqrt(double))
    assert call("^", exactly(double), 2) == exactly(double * double)
    assert call("^", exactly(double), -1) == exactly(1 / double)


@seeded
@given(st.integers(min_value=0), st.sampled_from([2, 7, 16, 64]))
def test_numerals_read_back(number, base):
    assert call("str-to-int", base, call("int-to-str", base, number)) == number


@seeded
@given(st.datetimes(datetime(1000, 1, 1)))
def test_times_read_back(moment):
    time = Time((moment - datetime(1970, 1, 1)) // timedelta(microseconds=1))
    text = call("format-time", PRECISE_FORMAT, time)
    assert text == f"{moment.isoformat(timespec='microseconds')}Z"
    assert call("parse-time", PRECISE_FORMAT, text) == time


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (2**53 - 1, '{"int":9007199254740991}'),
        (-(2**53), '{"int":"-9007199254740992"}'),
        (read_number("100.00"), "100"),
        (read_number("0.10"), "0.1"),
        (read_number("-0.05"), "-5.0e-2"),
        (read_number("12345678.5"), "1.23456785e7"),
        (read_number("1.0000000000000000"), '{"decimal":"1.0000000000000000"}'),
        (Time(1), '{"timep":"1970-01-01T00:00:00.000001Z"}'),
        (ObjectValue({"b": ListValue([True, UNIT_VALUE]), "a": 'é"\b'}), '{"a":"é\\"\\u0008","b":[true,null]}'),
    ],
)
def test_what_is_hashed(value, text):
    digest = hashlib.blake2b(text.encode(), digest_size=32).digest()
    assert call("hash", value) == base64.urlsafe_b64encode(digest).decode().rstrip("=")


def test_a_failure_inside_a_function_is_passed_on():
    failure = Failure("stop")
    assert call("map", Closure(lambda arguments: failure), ListValue([1])) is failure
    assert call("+", NO_VALUE, failure) is failure
    assert call("and", NO_VALUE, failure) is NO_VALUE
