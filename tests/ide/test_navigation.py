import pytest

from abacist.ide.hierarchy import callable_at, incoming_calls, outgoing_calls
from abacist.ide.navigation import go_to_definition, go_to_type, references
from abacist.ide.outline import outline
from abacist.ide.regions import folds, selections
from abacist.text.spans import Edit
from tests.support.features import alone, bracketed, open_at_cursor, open_text, unmarked

PACT = "(module bank GOV\n  (defcap GOV () true)\n  %s\n)"
LEDGER = "(defschema account balance:decimal)\n  (deftable accounts:{account})\n  "


def check(feature, language, marked):
    """The places that the feature gives are those between « and »."""
    file, offset = open_at_cursor(language, unmarked(marked))
    assert bracketed(file.text, feature(file, offset)) == marked.replace("$0", "")


@pytest.mark.parametrize(
    ("language", "marked"),
    [
        ("archetype", "archetype a\nconstant «rate» : nat = 1\nconstant b : nat = rate$0"),
        ("archetype", "archetype a\nenum e = | «Low» | High\nconstant b : e = $0Low"),
        ("pact", PACT % "(defun f (x) (let ((«x» 1)) $0x))"),
        ("pact", PACT % "(defun «f» () 1)" + "\n(bank.$0f)"),
        ("adama", "record R { int «n»; }\nR r;\nformula f = r.$0n;"),
        ("jsonlogic", '{"$schema": "x", "$params": {"«rate»": 2}, "a": {"$evaluation": {"$ref": "#/$params/r$0ate"}}}'),
    ],
)
def test_definition(language, marked):
    check(go_to_definition, language, marked)


@pytest.mark.parametrize(
    ("language", "marked"),
    [
        ("archetype", "archetype a\nrecord «r» { n : nat }\nentry f(all : list<r>) { const b = $0all }"),
        ("pact", PACT % "(defschema «account» n:integer)\n  (defun f (a:object{account}) $0a)"),
        ("adama", "record «R» { int n; }\ntable<R> $0rows;"),
    ],
)
def test_type_definition(language, marked):
    check(go_to_type, language, marked)


@pytest.mark.parametrize(
    ("language", "marked"),
    [
        ("archetype", "archetype a\nvariable «$0n» : nat = 0\nentry f(m : nat) { «n» := «n» + m } // n"),
        ("pact", PACT % "(defun f («x») (+ «$0x» (let ((x 1)) x)))"),
        ("adama", "record R { int «$0n»; }\ntable<R> t;\nformula f = iterate t where «n» > 1 order by «n»;"),
    ],
)
def test_references(language, marked):
    check(lambda file, offset: references(file, offset, alone), language, marked)


@pytest.mark.parametrize(
    ("language", "marked"),
    [
        ("archetype", "archetype a\nfunction $0g() : nat { return 1 }\nentry f() { const a = g() + g() }"),
        ("pact", PACT % "(defun $0g () 1)\n  (defun f () (+ (g) (g)))"),
        ("adama", "function $0g() -> int { return 1; }\nfunction f() -> int { return g() + g(); }"),
    ],
)
def test_call_hierarchy(language, marked):
    callee = callable_at(*open_at_cursor(language, marked))
    ((caller, places),) = incoming_calls(callee, alone).items()
    assert (caller.name, len(places)) == ("f", 2)
    assert outgoing_calls(caller) == {callee: places}


def tree(headings):
    return [(item.definition.name, tree(item.children)) if item.children else item.definition.name for item in headings]


@pytest.mark.parametrize(
    ("language", "text", "wanted"),
    [
        ("archetype", "archetype a\nenum e = | A | B\nentry f(\nentry g() {}", ["a", ("e", ["A", "B"]), "f", "g"]),
        ("pact", PACT % LEDGER, [("bank", ["GOV", ("account", ["balance"]), "accounts"])]),
        ("adama", "record R { int n; method m() {} }\nint total;", [("R", ["n", "m"]), "total"]),
        ("jsonlogic", '{"fee": {"*": [{"var": "a"}, 2]}, "tax": {"+": [{"var": "a"}, 1]}}', ["fee", "tax"]),
    ],
)
def test_outline(language, text, wanted):
    assert tree(outline(open_text(language, text))) == wanted


def test_an_edit_makes_new_headings_only_for_its_own_declaration():
    file, offset = open_at_cursor("pact", PACT % "(defun f$0 () 1)\n  (defun g () 2)")
    before = outline(file)[0].children
    file.host.edit(file, Edit(offset, offset, "ee"))
    after = outline(file)[0].children
    assert [old is new for old, new in zip(before, after, strict=True)] == [True, False, True]
    assert [file.text[slice(*heading.name)] for heading in after] == ["GOV", "fee", "g"]


def test_a_module_folds_and_is_selected_whole_though_its_members_are_checked_apart():
    marked = "; One.\n; Two.\n" + PACT % "(defun f (x)\n    (+ $0x\n       1))" + "\n(bank.f 1)"
    file, offset = open_at_cursor("pact", marked)
    assert [tuple(fold) for fold in folds(file)] == [(0, 1, True), (2, 6, False), (4, 6, False), (5, 6, False)]
    openings = [file.text[start:end][:6] for start, end in selections(file, offset)]
    assert [opening for opening in openings if opening[0] == "("] == ["(+ x\n ", "(defun", "(modul"]
