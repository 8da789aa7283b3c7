"""A contract is read through its project's scripts: with settings, unsaved edits, and many scripts."""

import random
from unittest.mock import patch

import pytest

from abacist.ide.navigation import go_to_definition
from abacist.ide.rename import rename
from abacist.ide.status import status_of
from abacist.project.settings_file import parse_settings
from abacist.semantics.analysis import diagnostics_of
from abacist.semantics.diagnostics import Severity
from abacist.text.spans import difference
from benchmarks.fuzzing.results import everything
from tests.support.projects import OpenFiles, Project
from tests.support.work import redone

BANK = '(module bank "admin"\n  (defun pay:integer (n:integer) (+ n 1)))\n'
SHOP = '(module shop "admin"\n  (use bank)\n  (defun buy () (pay 1) (nothing-like-it)))\n'
FILES = {
    "src/bank.pact": BANK,
    "test/vendor/bank.pact": BANK,
    "test/shop.pact": SHOP,
    "test/real.repl": '(load "../src/bank.pact")\n(load "shop.pact")\n(bank.pay 2)\n',
}
STUBBED = {"test/stub.repl": '(load "vendor/bank.pact")\n(load "shop.pact")\n'}
UNKNOWN = ["error unknown-name"]


def faults(file):
    found = (item for item in diagnostics_of(file) if item.severity is not Severity.HINT)
    return [f"{item.severity.value} {item.code.name}" for item in found]


def targets(project):
    places = go_to_definition(project.open("test/shop.pact"), SHOP.index("pay"))
    return project.names(place.file.path for place in places)


def test_the_script_decides_between_modules_of_one_name(tmp_path):
    project = Project(tmp_path, FILES)
    assert targets(project) == ["src/bank.pact"]
    files = [project.open(name) for name in FILES]
    renaming = rename(project.workspace, files[0], BANK.index("pay"), "settle", OpenFiles(files))
    changed = sorted(project.names(source.path for source in renaming.sure))
    assert changed == ["src/bank.pact", "test/real.repl", "test/shop.pact"]


def test_navigation_offers_the_target_of_each_entry(tmp_path):
    project = Project(tmp_path, FILES | STUBBED)
    assert targets(project) == ["src/bank.pact", "test/vendor/bank.pact"]
    status = status_of(project.open("test/shop.pact"))
    assert (status.text, status.scripts) == ("Pact (pact5) through real.repl +1", ["test/real.repl", "test/stub.repl"])


@pytest.mark.parametrize(
    "settings",
    ['pact.entries = ["test/stub.repl"]', 'pact.modules = { bank = "test/vendor/bank.pact" }'],
)
def test_the_settings_decide_between_entries(tmp_path, settings):
    project = Project(tmp_path, FILES | STUBBED | {"abacist.toml": settings})
    assert targets(project) == ["test/vendor/bank.pact"]
    assert faults(project.open("test/shop.pact")) == UNKNOWN


def test_a_pin_settles_a_module_that_no_script_loads(tmp_path):
    files = FILES | {"test/real.repl": ""}
    assert faults(Project(tmp_path, files).open("test/shop.pact")) == []
    pinned = Project(tmp_path, files | {"abacist.toml": '[pact.modules]\n"free.bank" = "src/bank.pact"'})
    assert faults(pinned.open("test/shop.pact")) == UNKNOWN


def test_a_pin_to_a_file_without_the_module_says_so(tmp_path):
    project = Project(tmp_path, {"a.pact": SHOP, "b.pact": "", "abacist.toml": 'pact.modules.bank = "b.pact"'})
    (hint,) = diagnostics_of(project.open("a.pact"))
    assert "`pact.modules` gives `b.pact` for it, which does not define it" in hint.help


def test_faults_in_the_settings_name_their_cause(tmp_path):
    settings = parse_settings(tmp_path / "abacist.toml", '[pact]\nentries = ["gone.repl", 1]\nmodules = { a = 2 }')
    assert [fault.message for fault in settings.faults] == [
        "there is no file or folder `gone.repl`",
        "each item of `entries` must be a string",
        "`a` must be a string",
    ]


def test_unsaved_new_and_deleted_scripts_count(tmp_path):
    project = Project(tmp_path, FILES)
    shop = project.open("test/shop.pact")
    assert faults(shop) == UNKNOWN
    script = project.open("test/real.repl", '; (load "shop.pact")')
    assert faults(shop) == []
    project.workspace.close(script)
    assert faults(shop) == UNKNOWN
    (tmp_path / "test/real.repl").unlink()
    project.workspace.changed_on_disk(tmp_path / "test/real.repl")
    assert faults(shop) == []
    project.open("test/new.repl", FILES["test/real.repl"])
    assert faults(shop) == UNKNOWN


def test_an_edit_in_a_body_rechecks_no_other_file(tmp_path):
    project = Project(tmp_path, FILES)
    bank, shop, script = map(project.open, ["src/bank.pact", "test/shop.pact", "test/real.repl"])
    assert redone(bank, "(+ n 1)", "(+ 1 n)", shop)[1] == []
    assert redone(bank, "(+ 1 n)", "(+ n 1)", script)[1] == []
    assert redone(bank, "(+ n 1)", "(+ n 2)", shop)[1] == ["(defun buy () (pay 1) (nothing-like-it))"]  # A new value.
    assert redone(script, "(bank.pay 2)", "(bank.pay 3)", shop)[1] == []


def test_a_fault_in_a_body_rechecks_no_caller(tmp_path):
    project = Project(tmp_path, FILES | {"test/shop.pact": SHOP.replace("() (pay 1)", "(n) (pay n)")})
    bank, shop = map(project.open, ["src/bank.pact", "test/shop.pact"])
    assert redone(bank, "(+ n 1)", "(misspelt) (+ n 1)", shop)[1] == []


def test_scripts_that_begin_alike_are_not_all_parsed(tmp_path):
    start = '(load "../src/bank.pact")\n(load "shop.pact")\n'
    scripts = {f"test/{n}.repl": f'; Test {n}\n(begin-tx "{n}")\n{start}(shop.buy {n})' for n in range(200)}
    project = Project(tmp_path, FILES | scripts | STUBBED)
    shop = project.open("test/shop.pact")
    with patch.object(shop.language, "parse", wraps=shop.language.parse) as parse:
        assert faults(shop) == UNKNOWN
    assert parse.call_count < 40
    assert len(status_of(shop).scripts) == 202
    assert targets(project) == ["src/bank.pact", "test/vendor/bank.pact"]
    assert len(project.workspace.dependencies()) < 10
    project.open("test/150.repl", '(module bank "admin" (defun nothing-like-it () 1))\n(load "shop.pact")')
    assert faults(shop) == []


def test_loads_that_double_at_each_step_end(tmp_path):
    scripts = {f"{n}.repl": f'(begin-tx)\n(load "{n + 1}.repl")\n(load "{n + 1}.repl")' for n in range(30)}
    project = Project(tmp_path, scripts | {"30.repl": '(load "bank.pact")', "bank.pact": BANK})
    assert faults(project.open("bank.pact")) == faults(project.open("0.repl")) == []


LINES = [
    *(f'(load "{name}")' for name in ("a.repl", "b.repl", "c.repl", "bank.pact", "stub.pact", "shop.pact", "no.repl")),
    *('; (load "shop.pact")', "(begin-tx)", "(commit-tx)", "(rollback-tx)", "(use bank)", "(use free.bank)"),
    *('(env-data {"ns": "free"})', '(env-data {"ns": ""})', '(namespace "free")', "(defun helper () 1)"),
    *("(helper)", "(pay 1)", "(bank.pay)", "(free.shop.buy)", '(load "shop.pact"'),
]
CONTRACTS = {
    "bank.pact": [BANK, f'(namespace (read-msg "ns"))\n{BANK}', BANK.replace("pay", "fee"), ""],
    "stub.pact": [BANK, BANK.replace("(n:integer)", "(n m)")],
    "shop.pact": [SHOP, f'(namespace "free")\n{SHOP}'],
}


@pytest.mark.parametrize("seed", range(6))
def test_edits_across_files_give_the_results_of_a_fresh_analysis(tmp_path, seed):
    chance = random.Random(seed)

    def text_for(name):
        return chance.choice(CONTRACTS[name]) if name in CONTRACTS else "\n".join(chance.choices(LINES, k=6))

    texts = {name: text_for(name) for name in (*CONTRACTS, "a.repl", "b.repl", "c.repl")}
    project = Project(tmp_path, texts)
    opened = {name: project.open(name) for name in ("shop.pact", "a.repl", "b.repl")}
    for _ in range(15):
        name = chance.choice(list(texts))
        texts[name] = text_for(name)
        if name in opened:
            project.workspace.edit(opened[name], difference(opened[name].text, texts[name]))
        else:
            (tmp_path / name).write_text(texts[name])
            project.workspace.changed_on_disk(tmp_path / name)
        fresh = Project(tmp_path, {})
        again = {name: fresh.open(name, texts[name]) for name in opened}
        for name, file in opened.items():
            assert (everything(file), status_of(file)) == (everything(again[name]), status_of(again[name]))
            assert "error internal-error" not in faults(file)


def test_a_load_of_another_file_of_the_same_name_is_not_looked_at(tmp_path):
    folders = {
        f"{n}/{name}": text for n in range(3) for name, text in (("a.pact", BANK), ("a.repl", '(load "a.pact")'))
    }
    project = Project(tmp_path, folders)
    assert status_of(project.open("1/a.pact")).scripts == ["1/a.repl"]
    assert project.names(project.workspace.dependencies()) == ["1/a.repl"]


def test_a_load_through_a_symbolic_link_counts(tmp_path):
    project = Project(tmp_path, FILES | {"test/real.repl": '(load "../src/bank.pact")\n(load "../link.pact")'})
    (tmp_path / "link.pact").symlink_to("test/shop.pact")
    assert faults(project.open("test/shop.pact")) == UNKNOWN


def renamed_files(tmp_path, texts, home, word):
    project = Project(tmp_path, texts)
    files = {name: project.open(name) for name in texts}
    renaming = rename(project.workspace, files[home], texts[home].index(word), "other", OpenFiles(files.values()))
    return [sorted(project.names(source.path for source in places)) for places in (renaming.sure, renaming.unsure)]


@pytest.mark.parametrize("home", ["src/bank.pact", "test/vendor/bank.pact"])
@pytest.mark.parametrize("word", ["pay", "bank"])
def test_a_rename_is_not_sure_of_a_guessed_module(tmp_path, home, word):
    texts = {name: text for name, text in FILES.items() if name.endswith(".pact")}
    assert renamed_files(tmp_path, texts, home, word) == [[home], ["test/shop.pact"]]


def test_a_rename_is_not_sure_of_what_implements_a_guessed_interface(tmp_path):
    payer = "(interface payer (defun pay:integer (n:integer)))"
    texts = {"a/payer.pact": payer, "b/payer.pact": payer, "a/shop.pact": SHOP}
    texts["a/bank.pact"] = BANK.replace("(defun", "(implements payer) (defun")
    users = ["a/bank.pact", "a/shop.pact"]
    assert renamed_files(tmp_path, texts, "a/payer.pact", "pay:") == [["a/payer.pact"], users]
    assert renamed_files(tmp_path, texts, "a/bank.pact", "pay:") == [users, ["a/payer.pact"]]


LIBRARY = """(env-data {})
(module helper "admin" (defun one () 1))
(module suite "admin" (defun run (token:module{fungible-v2}) (bank.pay 1)))
"""


@pytest.mark.parametrize(
    ("text", "settings", "expected"),
    [
        (LIBRARY, "", []),
        (LIBRARY.replace("bank.", "bnak."), "", UNKNOWN),
        (LIBRARY + "(helper.one)", "", UNKNOWN * 2),
        (LIBRARY, 'pact.entries = ["suite.repl"]', UNKNOWN * 2),
    ],
)
def test_a_script_that_only_defines_modules_may_be_loaded_from_outside(tmp_path, text, settings, expected):
    project = Project(tmp_path, {"abacist.toml": settings, "bank.pact": BANK, "suite.repl": text})
    assert faults(project.open("suite.repl")) == expected
