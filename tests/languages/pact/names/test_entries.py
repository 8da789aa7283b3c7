"""Which scripts are the entries of a project, and which of them rest on a file."""

from abacist.languages.pact.names.entries import entry_scripts, scripts_resting_on
from tests.support.projects import Project

SHOP = '(module shop "admin" (defun price () 1))'
FILES = {
    "src/shop.pact": SHOP,
    "vendor/shop.pact": SHOP,
    "tests/setup.repl": '(load "../src/shop.pact")',
    "tests/buy.repl": '(load "setup.repl")',
    "tests/sell.repl": '(if true (load "./setup.repl") "")',
    "tests/alone.repl": '; (load "buy.repl")\n(+ 1 2)',
    "old/copy.repl": '(load "../vendor/shop.pact")',
}


def test_an_entry_is_a_script_that_no_other_loads(tmp_path):
    project = Project(tmp_path, FILES)
    shop = project.open("src/shop.pact")
    entries = ["old/copy.repl", "tests/alone.repl", "tests/buy.repl", "tests/sell.repl"]
    assert project.names(entry_scripts(shop)) == entries
    assert project.names(scripts_resting_on(shop)) == ["tests/buy.repl", "tests/sell.repl"]
    assert project.names(scripts_resting_on(project.open("tests/buy.repl"))) == ["tests/buy.repl"]


def test_the_settings_name_entries_and_their_folders(tmp_path):
    project = Project(tmp_path, FILES | {"abacist.toml": 'pact.entries = ["tests/setup.repl", "old"]'})
    shop = project.open("src/shop.pact")
    assert project.names(entry_scripts(shop)) == ["old/copy.repl", "tests/setup.repl"]
    assert project.names(scripts_resting_on(shop)) == ["tests/setup.repl"]


def test_scripts_that_load_each_other_are_no_entries(tmp_path):
    project = Project(tmp_path, {"a.repl": '(load "b.repl")', "b.repl": '(load "a.repl")'})
    assert scripts_resting_on(project.open("a.repl")) == ()
