import pytest

from abacist.ide.evaluation import evaluate_at, evaluate_selection
from abacist.ide.markup import plain
from tests.support.features import open_selection

ARCHETYPE = "archetype a\nconstant rate : nat = 3\nentry f(n : nat) { const two = 2; const a = "
PACT = "(module m G (defcap G () true)\n(defconst RATE 3)\n(defun f (n:integer) (let ((two 2)) "


def shown(language, marked, code=None):
    file, span = open_selection(language, marked)
    return plain((evaluate_at(file, span.start, code) if code else evaluate_selection(file, span)).blocks(language))


@pytest.mark.parametrize(
    ("language", "marked", "words"),
    [
        ("archetype", ARCHETYPE + "n +$0 rate * two $0}", "rate * two = 6 : nat"),
        ("archetype", ARCHETYPE + "n * $0rate * two$0 }", "rate * two = 6 : nat"),
        ("archetype", ARCHETYPE + "rate $0* two }", "rate * two = 6 : nat"),
        ("archetype", ARCHETYPE + "$0n - 1$0 }", "n - 1 : int\n\nIt has no constant value."),
        ("archetype", ARCHETYPE + "$0rate div 0$0 }", "DIV_BY_ZERO"),
        ("archetype", ARCHETYPE + "n /* $0rate * 7$0 */ }", "= 21 : nat"),
        ("archetype", "archetype $0a", "no expression"),
        ("pact", PACT + "(+ n $0(* RATE two)$0))))", "(* RATE two) = 6 : integer"),
        ("adama", "formula rate = 3;\nformula f = $0rate * 2.5$0;", "= 7.5 : double"),
        ("jsonlogic", '{"+": [{"var": "a"}, $0{"*": [2, 3]}$0]}', "= 6"),
    ],
)
def test_the_selection_is_evaluated_in_its_scope(language, marked, words):
    assert words in shown(language, marked)


@pytest.mark.parametrize(
    ("language", "marked", "code", "words"),
    [
        ("archetype", ARCHETYPE + "$0n * n }", "rate + two", "= 5 : nat"),
        ("archetype", ARCHETYPE + "n }\n$0", "rate * 1tz", "= 3tz : tez"),
        ("archetype", ARCHETYPE + "$0n }", "nobody + 1", "nobody"),
        ("archetype", "archetype $0a", "7 div 2", "= 3 : nat"),
        ("pact", PACT + "(+ $0n 1))))", "(- RATE two)", "= 1 : integer"),
    ],
)
def test_other_text_is_evaluated_in_the_scope_at_the_cursor(language, marked, code, words):
    assert words in shown(language, marked, code)
