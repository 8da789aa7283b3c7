"""The built-in contracts, and copies of published ones."""

import pytest

from abacist.ide.navigation import go_to_definition
from abacist.ide.rename import RenameRefused
from abacist.ide.signatures import signature_help
from abacist.languages import get_language
from abacist.languages.pact.library.standard_contracts import standard_paths
from abacist.languages.pact.names import copies
from abacist.project.workspace import Workspace
from abacist.semantics.analysis import diagnostics_of, facts_of
from tests.support.features import faults, fixed, open_at_cursor, open_text, renamed

INTERFACES = [name for name, path in standard_paths().items() if "\n(interface " in path.read_text()]


@pytest.mark.parametrize("name", standard_paths())
def test_each_is_valid_and_described(name):
    file = Workspace().load(standard_paths()[name], get_language("pact"))
    assert diagnostics_of(file) == []
    definitions = [item for unit in file.units for item in facts_of(unit).definitions.values()]
    assert [item.name for item in definitions if item.keyword.startswith("def") and not item.doc] == []


@pytest.mark.parametrize("name", INTERFACES)
def test_the_fix_implements_each_interface(name):
    text, *_ = fixed("pact", f'(module mine "admin"\n  (implements {name})\n  (defconst A 1))')
    assert faults(open_text("pact", text)) == []


def test_definition_and_signature_help_reach_a_built_in_member():
    file, offset = open_at_cursor("pact", '(coin.$0transfer "a" "b" 1.0)')
    (place,) = go_to_definition(file, offset)
    assert (place.file.path.name, place.file.text[place.start : place.end]) == ("coin.pact", "transfer")
    assert "receiver:string" in signature_help(file, file.text.index('"b"')).signatures[0].label


@pytest.mark.parametrize(
    "marked",
    [
        '(coin.$0details "a")',
        '(at "$0balance" (coin.details "a"))',
        '(module m "k" (implements fungible-v2) (defun $0precision:integer () 2))',
        '(module m "k" (implements fungible-v2) (defun enforce-unit:bool (amount:decimal) (> $0amount 0.0)))',
    ],
)
def test_what_a_built_in_contract_declares_is_not_renamed(marked):
    with pytest.raises(RenameRefused, match="the built-in"):
        renamed("pact", marked, "other")


def test_only_an_unchanged_copy_draws_no_warning(monkeypatch):
    published = '(module coin "admin"\n  (defun half:integer () (/ 1 2)))'
    digest = copies.digest_of(open_text("pact", published).units)
    assert "coin" in copies._digests()
    monkeypatch.setattr(copies, "_digests", lambda: {"coin": {digest}})
    laid_out = published.replace("\n", " ; A comment.\r\n\r\n").replace("()", "( )")
    assert [item.start for item in faults(open_text("pact", f"(/ 1 3)\n{laid_out}\n"))] == [0]
    assert len(faults(open_text("pact", published.replace("1 2", "1 4")))) == 1
