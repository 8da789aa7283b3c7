"""What an edit of a Pact file costs."""

from tests.support.files import open_text
from tests.support.work import redone

RATE, TWICE, FEE, PAY, RESET = DEFINITIONS = [
    "(defconst RATE 3)",
    "(defconst TWICE (* RATE 2))",
    "(defun fee:integer (n:integer) (+ n 1))",
    "(defun pay (count:integer) (fee count))",
    "(defun reset () (+ TWICE 1))",
]
SHOP = '(module shop "admin"\n  ' + "\n  ".join(DEFINITIONS) + "\n)\n(commit-tx)\n(shop.reset)\n"


def test_an_edit_in_a_body_redoes_that_definition_alone():
    edited = FEE.replace("(+ n 1)", "(* n n)")
    assert redone(open_text("pact", SHOP), FEE, edited) == [[edited], [edited]]


def test_a_changed_signature_rechecks_its_users():
    edited = FEE.replace("(n:integer)", "(n:integer m)")
    assert redone(open_text("pact", SHOP), FEE, edited) == [[edited], [edited, PAY]]


def test_a_changed_constant_rechecks_its_users_and_theirs():
    edited = RATE.replace("3", "4")
    assert redone(open_text("pact", SHOP), RATE, edited) == [[edited], [edited, TWICE, RESET, "(shop.reset)"]]


def test_a_call_on_constants_is_checked_again_only_if_its_value_changes():
    script = SHOP + "(shop.pay 2)\n"
    same, other = FEE.replace("(+ n 1)", "(+ 1 n)"), FEE.replace("(+ n 1)", "(+ n 2)")
    assert redone(open_text("pact", script), FEE, same)[1] == [same]
    assert redone(open_text("pact", script), FEE, other)[1] == [other, "(shop.pay 2)"]


def test_an_open_or_extra_bracket_or_quote_reparses_one_definition():
    for typed in ("(", ")", "[", '"'):
        edited = FEE.replace("(+ n 1)", f"{typed}(+ n 1)")
        assert redone(open_text("pact", SHOP), FEE, edited)[0] == [edited]
