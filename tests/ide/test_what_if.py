import pytest

from abacist.ide.evaluation import evaluate_at, evaluate_selection
from tests.support.features import open_selection

ARCHETYPE = """archetype a
variable sold : nat = 0
asset ledger { holder : address; amount : tez }
function double(m : nat) : nat { do_require(m < 9, "BIG"); return (m * 2) }
function left_over(m : nat) : int { return (m - sold) }
function count(m : nat) : int { var sum = 0i; iter i to m do sum += i done; return sum }
entry f(n : nat, price : tez, rate : rational) { const two = 2; const a = $0%s$0 }
"""
PACT = """(module m G (defcap G () true)
(defschema account balance:decimal) (deftable accounts:{account})
(defun fee (x:decimal) (* x 0.5))
(defun f (n:integer amount:decimal items:[integer] loose) (let ((two 2)) $0%s$0)))
"""
ADAMA = """public int round;
function twice(int m) -> int { return m * 2; }
message Order { int count; string note; }
procedure f(int n, double rate, Order order) { let a = $0%s$0; }
"""
FILES = {"archetype": ARCHETYPE, "pact": PACT, "adama": ADAMA}


def answered(language, code, values):
    """Give one value at a time, as an editor does. The names must be asked for in this order, and no others."""
    file, span = open_selection(language, FILES[language] % code)
    given = {}
    for name, value in values.items():
        assert evaluate_selection(file, span, given).needs[0].name == name
        given[name] = value
    return evaluate_selection(file, span, given)


@pytest.mark.parametrize(
    ("language", "code", "values", "result"),
    [
        ("archetype", "n * two * price", {"n": "3", "price": "1tz + 1tz"}, "12tz"),
        ("archetype", "n * n + sold", {"n": "3", "sold": "1"}, "10"),
        ("archetype", "rate", {}, None),
        ("archetype", "rate + 1", {"rate": "2"}, "3 / 1"),
        ("archetype", "double(n) + 1", {"n": "4"}, "9"),
        ("archetype", "left_over(n) * 2", {"n": "4", "left_over(n)": "-1"}, "-2i"),
        ("archetype", "2 * ledger[caller].amount", {"ledger[caller].amount": "1tz"}, "2tz"),
        ("archetype", "transferred > 1tz or n > 1", {"transferred": "2tz"}, "true"),
        ("archetype", "n > 1 ? price : balance", {"n": "0", "price": "", "balance": "5tz"}, "5tz"),
        ("archetype", "count(5000)", {}, "12502500i"),
        ("pact", "(+ n two)", {"n": "3"}, "5"),
        ("pact", "(fee amount)", {"amount": "3.0"}, "1.5"),
        ("pact", "(* loose 2)", {"loose": "4"}, "8"),
        ("pact", "(map (lambda (x) (* x n)) items)", {"n": "2", "items": "[1 2]"}, "[2 4]"),
        ("pact", "(fold (+) 0 items)", {"items": "[1 2]"}, "3"),
        ("pact", """(at 'balance (read accounts "a"))""", {'(read accounts "a")': "{'balance: 2.0}"}, "2.0"),
        ("adama", "twice(n) + round", {"n": "4", "round": "1"}, "9"),
        ("adama", "order.count * 2", {"order.count": "4"}, "8"),
        ("adama", "Math.floor(rate * 3)", {"rate": "1"}, "3.0"),
    ],
)
def test_the_values_that_are_needed_are_asked_for(language, code, values, result):
    outcome = answered(language, code, values)
    assert (outcome.value, outcome.error, outcome.needs) == (result, None, ())


def test_the_steps_are_shown():
    steps = answered("archetype", "double(n) + two", {"n": "4"}).steps
    assert steps == ("double(n) + two → 10", "  double(n) → 8", "    n → 4", "  two → 2")


@pytest.mark.parametrize(
    ("language", "code", "values", "words"),
    [
        ("archetype", "double(n)", {"n": "9"}, "BIG"),
        ("archetype", "6 div n", {"n": "0"}, "DIV_BY_ZERO"),
        ("pact", '(enforce (> n 0) "too low")', {"n": "0"}, "too low"),
        ("adama", "Math.floorDiv(6, n)", {"n": "0"}, "divides by zero"),
    ],
)
def test_a_failure_is_shown(language, code, values, words):
    assert words in answered(language, code, values).error


@pytest.mark.parametrize("language", FILES)
@pytest.mark.parametrize("value", ['"a"', "1.5", "(", "nobody"])
def test_a_wrong_value_is_asked_for_again(language, value):
    (need,) = answered(language, "(+ n 1)" if language == "pact" else "n + 1", {"n": value}).needs
    assert need.problem.startswith(f"cannot take `{value}` as the value of `n`: ")


def test_typed_text_takes_values_too():
    file, span = open_selection("archetype", ARCHETYPE % "n")
    assert [need.name for need in evaluate_at(file, span.start, "two * price").needs] == ["price"]
    assert evaluate_at(file, span.start, "two * price", {"price": "3tz"}).value == "6tz"
