"""A file with many names takes short cuts, which must give the answers that a small one would."""

import pytest

from abacist.ide.completion import complete
from abacist.semantics.analysis import diagnostics_of
from tests.support.files import open_at_cursor

# A program in which USE stands for a use of a name, and a declaration in which N stands for a number.
PROGRAMS = {
    "archetype": ("archetype a\nMANY entry f() { const x = USE }", "constant fee_N_due : nat = 1\n"),
    "adama": ("MANY message M {}\nchannel c(M m) { int x = USE; }", "int fee_N_due = 1;\n"),
    "pact": ("(module m G (defcap G () (enforce-keyset 'k))\nMANY (defun f () (USE)))", "(defun fee_N_due () 1)\n"),
}


def with_use(language, use):
    program, declaration = PROGRAMS[language]
    many = "".join(declaration.replace("N", str(number)) for number in range(500))
    return open_at_cursor(language, program.replace("MANY", many).replace("USE", f"{use}$0"))


@pytest.mark.parametrize("language", PROGRAMS)
@pytest.mark.parametrize("slip", ["gee_317_due", "fee_317_dew", "fee_317due", "Fee_317_due"])
def test_the_name_that_was_meant_is_found_wherever_the_slip_is(language, slip):
    file, _ = with_use(language, slip)
    assert [item.help for item in diagnostics_of(file) if item.code.name == "unknown-name"] == [
        ("did you mean `fee_317_due`?",)
    ]


@pytest.mark.parametrize("language", PROGRAMS)
def test_completion_lists_what_starts_so_and_what_has_the_letters_in_order(language):
    found = complete(*with_use(language, "fee_49"))
    labels = {item.label for item in found.items}
    assert found.is_incomplete
    assert {"fee_499_due", "fee_149_due"} <= labels
    assert "fee_1_due" not in labels
