"""What an edit costs, and what the workspace keeps."""

import gc

from abacist.languages import get_language
from abacist.project.workspace import Workspace
from abacist.semantics.analysis import diagnostics_of
from abacist.semantics.queries import Cell
from abacist.text.spans import Edit
from tests.support.files import open_text
from tests.support.work import redone

ARCHETYPE = get_language("archetype")
RATE, TWICE, FEE, PAY, RESET = DECLARATIONS = [
    "constant rate : nat = 3",
    "constant twice : nat = rate * 2",
    "function fee(n : nat) : nat { return (n + 1) }",
    "entry pay(count : nat) { total += fee(count) }",
    "entry reset() { total := twice }",
]
SHOP = "\n".join(["archetype shop", "variable total : nat = 0", *DECLARATIONS])
LIBRARY = "archetype rates\nconstant base : nat = 4\nconstant other : nat = 5\n"
USER = 'archetype user\nimport "rates.arl"\nconstant mine : nat = rates::base + 1\n'


def codes(file):
    return [item.code.name for item in diagnostics_of(file)]


def test_an_edit_in_a_body_redoes_that_declaration_alone():
    edited = FEE.replace("n + 1", "n * n + 2")
    assert redone(open_text("archetype", SHOP), FEE, edited) == [[edited], [edited]]


def test_a_changed_signature_rechecks_its_users():
    edited = FEE.replace("(n : nat)", "(n : nat, m : nat)")
    assert redone(open_text("archetype", SHOP), FEE, edited) == [[edited], [edited, PAY]]


def test_a_changed_constant_rechecks_its_users_and_theirs():
    edited = RATE.replace("3", "4")
    assert redone(open_text("archetype", SHOP), RATE, edited) == [[edited], [edited, TWICE, RESET]]


def test_a_constant_that_keeps_its_value_rechecks_no_user():
    edited = RATE.replace("3", "1 + 2")
    assert redone(open_text("archetype", SHOP), RATE, edited) == [[edited], [edited]]


def test_an_import_follows_the_editor_while_open_and_the_disk_otherwise(tmp_path):
    workspace, path = Workspace(), tmp_path / "rates.arl"
    user = workspace.open(tmp_path / "user.arl", ARCHETYPE, USER)
    assert codes(user) == ["import-error"]
    path.write_text(LIBRARY)
    workspace.changed_on_disk(path)
    assert codes(user) == []
    library = workspace.open(path, ARCHETYPE, LIBRARY)
    assert redone(library, "= 5", "= 6", watched=user)[1] == []
    redone(library, "base", "renamed")
    assert codes(user) == ["unknown-name"]
    workspace.close(library)
    assert codes(user) == []


def test_nothing_piles_up_over_edits_or_after_closing(tmp_path):
    def cells():
        gc.collect()
        return sum(isinstance(item, Cell) for item in gc.get_objects())

    (tmp_path / "rates.arl").write_text(LIBRARY)
    workspace, empty, counts = Workspace(), cells(), []
    file = workspace.open(tmp_path / "user.arl", ARCHETYPE, USER + "constant last : nat = n000")
    for number in range(100):
        workspace.edit(file, Edit(len(file.text) - 3, len(file.text), f"{number:03}"))
        assert codes(file) == ["unknown-name"]
        counts += [cells()] if number in (10, 99) else []
    assert counts[0] == counts[1]
    workspace.close(file)
    del file
    assert (list(workspace.files()), cells()) == ([], empty)
