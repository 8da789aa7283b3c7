"""What an edit to an Adama document costs, and how a project follows its files."""

from abacist.languages import get_language
from abacist.project.workspace import Workspace
from abacist.semantics.analysis import diagnostics_of
from abacist.semantics.language import Options
from tests.support.files import open_text
from tests.support.work import redone

ADAMA = get_language("adama")
RATE, TWICE, FEE, CARD, DECK, PAY, RESET = DECLARATIONS = [
    "formula rate = 3;",
    "formula twice = rate * 2;",
    "function fee(int n) -> int { return n + 1; }",
    "record Card { int rank; formula high = rank > 9; method score() -> int { return rank + 1; } }",
    "table<Card> deck;",
    "procedure pay(int count) { total += fee(count) + (iterate deck where high).score().size(); }",
    "procedure reset() { total = twice; }",
]
SHOP = "\n".join(["int total;", *DECLARATIONS])
ROOT = "@include part;\nformula next = count + 1;\n"
PART = "int count;\nprocedure bump() { count += 5; }\n"


def codes(file):
    return [item.code.name for item in diagnostics_of(file) if not item.code.fades]


def test_an_edit_in_a_body_redoes_that_declaration_alone():
    edited = FEE.replace("n + 1", "n * n + 2")
    assert redone(open_text("adama", SHOP), FEE, edited) == [[edited], [edited]]


def test_an_edit_in_a_method_redoes_its_record_alone():
    edited = CARD.replace("rank + 1", "rank * 20")
    assert redone(open_text("adama", SHOP), CARD, edited) == [[edited], [edited]]


def test_a_changed_signature_rechecks_its_users():
    edited = FEE.replace("(int n)", "(int n, int m)")
    assert redone(open_text("adama", SHOP), FEE, edited) == [[edited], [edited, PAY]]


def test_a_changed_formula_rechecks_its_users_and_theirs():
    edited = RATE.replace("3", "4")
    assert redone(open_text("adama", SHOP), RATE, edited) == [[edited], [edited, TWICE, RESET]]


def test_a_formula_that_keeps_its_value_rechecks_no_user():
    edited = RATE.replace("3", "1 + 2")
    assert redone(open_text("adama", SHOP), RATE, edited) == [[edited], [edited]]


def test_an_include_follows_the_editor_while_open_and_the_disk_otherwise(tmp_path):
    workspace, path = Workspace(), tmp_path / "imports" / "part.adama"
    root = workspace.open(tmp_path / "main.adama", ADAMA, ROOT)
    assert codes(root) == ["import-error"]
    path.parent.mkdir()
    path.write_text(PART)
    workspace.changed_on_disk(path)
    assert codes(root) == []
    part = workspace.open(path, ADAMA, PART)
    assert redone(part, "+= 5", "+= 6", watched=root)[1] == []
    redone(part, "int count", "int renamed")
    assert (codes(root), codes(part)) == (["import-error", "unknown-name"], ["unknown-name"])
    workspace.close(part)
    assert codes(root) == []


def test_a_fragment_is_checked_in_full_once_a_root_includes_it(tmp_path):
    workspace = Workspace()
    part = workspace.open(tmp_path / "imports" / "part.adama", ADAMA, "formula next = count + 1;")
    assert codes(part) == []
    root = workspace.open(tmp_path / "main.adama", ADAMA, "int total;")
    assert codes(part) == []
    redone(root, "int total;", "int total; @include part;")
    assert codes(part) == ["unknown-name"]


def test_settings_name_the_root_and_the_import_folder(tmp_path):
    settings = {"root": tmp_path / "game.adama", "imports": tmp_path / "parts"}
    settings["root"].write_text("int count;\n@include part;")
    workspace = Workspace(lambda path, language: Options(settings=settings))
    part = workspace.open(tmp_path / "parts" / "part.adama", ADAMA, "public formula sum = count + absent;")
    assert [item.message for item in diagnostics_of(part)] == ["unknown name `absent`"]
