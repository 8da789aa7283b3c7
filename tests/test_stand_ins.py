"""The stand-ins refuse an example that is wrong."""

import pytest

from abacist.languages import get_language
from tests.support import stand_ins
from tests.support.stand_ins import misfit, open_holes


def said_of(language, dialect, name, code, folder):
    entry = get_language(language).table(dialect).find(name)[0]
    return misfit(entry, code, open_holes(language, dialect, folder))


@pytest.mark.parametrize(
    ("language", "dialect", "name", "code", "reason"),
    [
        ("archetype", None, "transfer", "transfer sold to owner", "[type-mismatch]"),
        ("archetype", None, "transfer", "transfer fee to nobody", "[unknown-name]"),
        ("archetype", None, "count", "ledger.sum(tokens)", "does not use this `count`"),
        ("adama", "adama", "log", "log scroe;", "[unknown-name]"),
        ("adama", "adama", "while", "while score < 10 {}", "[syntax-error]"),
        ("pact", "pact5", "update", '(update accounts "ada" {"balance": "none"})', "[type-mismatch]"),
        ("pact", "pact5", "print", '(print (elsewhere.total "ada"))', "elsewhere"),
        ("pact", "property", "table-read", "(table-read acounts)", "[unknown-name]"),
        ("jsonlogic", "community", "upper", '{"uper": ["a"]}', "[unknown-"),
        ("jsonlogic", "certlogic", "diffTime", '{"difTime": ["a"]}', "[unknown-"),
    ],
)
def test_a_wrong_example_fits_no_stand_in(language, dialect, name, code, reason, tmp_path):
    assert reason in said_of(language, dialect, name, code, tmp_path)


def test_a_name_of_unknown_type_lets_no_example_pass(tmp_path, monkeypatch):
    (tmp_path / "pact.md").write_text('```pact\n(module m "admin" (defun f (rows) «true»))\n```\n', "utf-8")
    monkeypatch.setattr(stand_ins, "STAND_INS", tmp_path)
    assert "the type of `rows` is unknown" in said_of("pact", "pact5", "keys", "(keys rows)", tmp_path)
