from unittest.mock import patch

from abacist.ide import hierarchy, navigation
from abacist.semantics.analysis import diagnostics_of
from abacist.text.spans import Edit
from tests.support.features import alone, open_text

BANK = """(module bank "ns.owner"
  (defschema account funds:decimal)
  (deftable accounts:{account})
  (defcap OWNER () (enforce-keyset "ns.owner"))
  (defun funds-of (id:string) (at "funds" (read accounts id)))
  (defun check () (with-capability (OWNER) "fine"))
  (defun clear (id:string) (check) (update accounts id {"funds": 0.0}))
  (defun fee (n:decimal) (* n 0.01)))"""


def relinted(file, old, new):
    """The names of the definitions that an edit has linted again, and the codes that are then reported."""
    diagnostics_of(file)
    start = file.text.index(old)
    with patch.object(file.language, "lint", wraps=file.language.lint) as lint:
        file.host.edit(file, Edit(start, start + len(old), new))
        codes = [item.code.name for item in diagnostics_of(file)]
    return [call.args[0].tree.name.text for call in lint.call_args_list], codes


def test_an_edit_that_changes_no_step_lints_one_definition():
    assert relinted(open_text("pact", BANK), "(with-capability", "  (with-capability") == (["check"], [])
    assert relinted(open_text("pact", BANK), "0.01", "0.02") == (["fee"], [])


def test_a_check_that_is_taken_out_shows_in_the_callers():
    linted, codes = relinted(open_text("pact", BANK), '(enforce-keyset "ns.owner")', "true")
    assert (linted, codes) == (["OWNER", "check", "clear"], ["unguarded-overwrite"])


def test_calls_that_double_at_each_level_are_cut_short():
    functions = [f"(defun f{n + 1} (x) (f{n} (+ x x)) (f{n} (* x x)))" for n in range(60)]
    file = open_text("pact", f'(module m "k" (defun f0 (x) (enforce (> x 0) "low") x) {" ".join(functions)})')
    assert diagnostics_of(file) == []


def test_writers_are_told_from_readers():
    file = open_text("pact", BANK)
    table, column = BANK.index("accounts"), BANK.index("funds")
    for offset in (table, column):
        assert [writes for _, writes in sorted(navigation.highlights(file, offset).items())] == [True, False, True]
    lines = [file.lines.position(place.start).line for place in navigation.references(file, table, alone)]
    assert lines == [2, 6, 4]


def test_the_hierarchy_takes_tables_and_capabilities():
    file = open_text("pact", BANK)

    def users(name):
        used = hierarchy.callable_at(file, BANK.index(name))
        return {user.name: hierarchy.how_used(used, user) for user in hierarchy.incoming_calls(used, alone)}

    assert users("accounts") == {"funds-of": "reads", "clear": "writes"}
    assert users("OWNER") == {"check": "acquires"}
    clear = hierarchy.callable_at(file, BANK.index("clear"))
    assert [callee.name for callee in hierarchy.outgoing_calls(clear)] == ["check", "accounts"]
