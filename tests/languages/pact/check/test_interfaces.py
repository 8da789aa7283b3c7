"""The features that join an interface to its implementers."""

import pytest

from abacist.ide.actions import quick_fixes
from abacist.ide.navigation import go_to_implementations
from abacist.ide.rename import rename
from abacist.text.spans import apply_edits
from tests.support.features import faults
from tests.support.projects import OpenFiles, Project

FILES = {
    "payable.pact": """(namespace "lib")
(interface payable
  (defschema receipt paid:decimal)
  (defcap PAY:bool (amount:decimal) @managed amount limit)
  (defun limit:decimal (left:decimal asked:decimal))
  (defun pay:[object{receipt}] (amount:decimal next:module{payable}) @model [(property (> amount 0.0))]))""",
    "shop.pact": """(module shop "admin"
  (implements lib.payable)
  (defcap PAY:bool (amount:decimal) @managed amount limit true)
  (defun limit:decimal (left:decimal asked:decimal) (enforce-keyset "k") (- left asked))
  (defun pay:[object{lib.payable.receipt}] (amount:decimal next:module{lib.payable}) [{"paid": amount}]))""",
    "till.pact": """(module till "admin"
  (implements lib.payable)
  (defcap PAY:bool (amount:decimal) @managed amount limit true)
  (defun limit:decimal (left:decimal asked:decimal) (enforce-keyset "k") 0.0)
  (defun pay:[object{lib.payable.receipt}] (amount:decimal next:module{lib.payable}) (next::pay amount shop)))""",
    "other.pact": '(module other "admin" (defun pay (amount) (shop.pay amount till)))',
}
SCRIPT = {"test.repl": "".join(f'(begin-tx)(load "{name}")(commit-tx)\n' for name in FILES)}


@pytest.fixture(params=[{}, SCRIPT], ids=["by name", "by a script"])
def files(request, tmp_path):
    project = Project(tmp_path, FILES | request.param)
    return {name: project.open(name) for name in FILES}


def at(files, name, marked):
    return files[name], files[name].text.index(marked.replace("$0", "")) + marked.index("$0")


@pytest.mark.parametrize(
    ("name", "marked", "words"),
    [
        ("payable.pact", "interface $0payable", ["shop", "till"]),
        ("payable.pact", "defun $0pay", ["pay", "pay"]),
        ("till.pact", "next::$0pay", ["pay", "pay"]),
        ("till.pact", "module{lib.$0payable}", ["shop", "till"]),
    ],
)
def test_go_to_implementations(files, name, marked, words):
    found = go_to_implementations(*at(files, name, marked), lambda home, word: files.values())
    shown = [(place.file.path.name, place.file.text[place.start : place.end]) for place in found]
    assert shown == list(zip(["shop.pact", "till.pact"], words, strict=True))


@pytest.mark.parametrize(
    ("name", "marked", "counts"),
    [
        ("payable.pact", "defun $0pay", [1, 1, 2, 1]),
        ("shop.pact", "defun $0pay", [1, 1, 2, 1]),
        ("payable.pact", "defun $0limit", [2, 2, 2, 0]),
        ("payable.pact", "($0amount:decimal next", [2, 2, 2, 0]),
        ("payable.pact", "@managed $0amount", [2, 2, 2, 0]),
        ("shop.pact", "(- $0left", [1, 2, 1, 0]),
    ],
)
def test_a_rename_reaches_the_interface_and_all_implementers(files, name, marked, counts):
    file, offset = at(files, name, marked)
    renaming = rename(file.host, file, offset, "fresh", OpenFiles(files.values()))
    edits = {source.path: found for source, found in renaming.sure.items()}
    assert [len(edits.get(item.path, ())) for item in files.values()] == counts
    texts = {item.path: apply_edits(item.text, edits.get(item.path, ())) for item in files.values()}
    after = [file.host.open(path, file.language, text) for path, text in texts.items()]
    assert [fault.message for item in after for fault in faults(item)] == []


def test_the_fix_writes_the_missing_members_with_their_types_in_full(files):
    workspace, path, language = files["shop.pact"].host, files["shop.pact"].path, files["shop.pact"].language
    file = workspace.open(path, language, '(module shop "admin"\n  (implements lib.payable)\n  (defconst A 1))')
    (fault,) = faults(file)
    text = apply_edits(file.text, quick_fixes(file, fault, [fault])[0].edits)
    assert (
        "(defun pay:[object{lib.payable.receipt}] (amount:decimal next:module{lib.payable})\n    (enforce false" in text
    )
    assert faults(workspace.open(path, language, text)) == []
