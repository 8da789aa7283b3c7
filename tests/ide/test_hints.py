import pytest

from abacist.ide.colouring import words
from abacist.ide.hints import HintKind, hints
from abacist.text.spans import Edit, Span, apply_edits
from tests.support.features import open_text, unmarked

PACT = "(module m G (defcap G () true)\n%s)"


@pytest.mark.parametrize(
    ("language", "kind", "marked"),
    [
        ("archetype", HintKind.TYPE, "archetype a\nentry f(t : tez) { const b«» = 2 * t; const c : tez = b }"),
        ("archetype", HintKind.TYPE, "archetype a\nentry f() { const b = nobody }"),
        ("pact", HintKind.TYPE, PACT % "(defun f:decimal (n:decimal) (let ((b«» (* n n))) b))"),
        ("adama", HintKind.TYPE, "procedure f(int n) { let b«» = n * 1.5; int c = n; }"),
        ("archetype", HintKind.PROMOTION, "archetype a\nentry f(n : nat) { const b : int = n«» }"),
        ("adama", HintKind.PROMOTION, "procedure f(int n) { double b = n«»; }"),
    ],
)
def test_where_hints_go(language, kind, marked):
    file = open_text(language, unmarked(marked))
    found = hints(file, Span(0, len(file.text)), [kind])
    assert apply_edits(file.text, [Edit(hint.offset, hint.offset, "«»") for hint in found]) == marked
    assert all(hint.label.startswith(":") if kind is HintKind.TYPE else " → " in hint.label for hint in found)


def test_hints_follow_an_edit_to_another_declaration():
    file = open_text("archetype", "archetype a\nconstant b : nat = 1\nconstant c : nat = b + 1")
    assert [hint.label for hint in hints(file, Span(0, 99))] == ["= 2"]
    file.host.edit(file, Edit(31, 32, "40"))
    assert [(hint.offset, hint.label) for hint in hints(file, Span(0, 99))] == [(len(file.text), "= 41")]


@pytest.mark.parametrize(
    ("language", "text", "wanted"),
    [
        ("pact", PACT % '(defun f (n) (+ n (length "a")))', {"f function", "n parameter", "+ operator", '"a" string'}),
        ("adama", "enum E { A }\nformula f = E::A; // c", {"enum keyword", "E enum", "A constructor", "// c comment"}),
        ("jsonlogic", '{"+": [1, {"var": "a"}]}', {'"+" operator', "1 number"}),
    ],
)
def test_colouring(language, text, wanted):
    units = open_text(language, text).units
    assert wanted <= {f"{unit.text[start:end]} {role}" for unit in units for start, end, role, _ in words(unit)}


@pytest.mark.parametrize(
    ("code", "label"),
    [
        ("7 / 250", "= 0.028"),
        ("1tz / 4tz", "= 0.25"),
        ("7 / 2", "= 3.5"),
        ("4 / 2", "= 2.0"),
        ("-2 / 3", "≈ -0.666667"),
        ("2999999999 / 3000000000", "≈ 1.00000"),
        ("10000000 / 3", "≈ 3333333.333333"),
        ("1 / (2 - 2)", "= 1 / 0"),
        ("2.5% * 1.5tz", "= 0.0375tz"),
        ("4 * 365d", "= 1460d"),
        ("1h - 1d", "= -23h"),
        ("7 /% 2", "= some(3, 1)"),
        ("[1 / 3; 1 / 4]", "= [≈0.333333; 0.25]"),
    ],
)
def test_archetype_values_are_readable(code, label):
    file = open_text("archetype", f"archetype a\nentry f() {{ const b = {code} }}")
    assert [hint.label for hint in hints(file, Span(0, len(file.text)))] == [label]


@pytest.mark.parametrize(
    ("language", "text", "labels"),
    [
        ("adama", "int a; public formula b = a / 2;", [": maybe<double>"]),
        ("adama", "int a; auto b = a * 1.5; bubble c = @who == @no_one;", [": double", ": bool"]),
        ("adama", "record R { int a; formula b = a % 2; }", [": maybe<int>"]),
        ("adama", "formula b = 1 % 0;", [": maybe<int>", "= empty"]),
        ("adama", "formula b = nobody;", []),
        ("pact", PACT % '(defconst NO_FEE "no-fee") (defun f:string () NO_FEE)', []),
        ("adama", 'enum E { A } formula b = "a"; procedure f() { let c = E::A; let d = 1; }', []),
        ("archetype", 'archetype a\nentry f(t : tez) { const b = "a"; const c = mutez_to_nat(t); var d = 1tz }', []),
        ("archetype", "archetype a\nentry f() { var total = 0 }", [": nat"]),
        ("pact", PACT % '(defconst A "a") (defun f:decimal () (let ((b (read-decimal "b"))) b))', []),
    ],
)
def test_hints_say_only_what_is_not_obvious(language, text, labels):
    found = hints(open_text(language, text), Span(0, len(text)), [HintKind.TYPE, HintKind.VALUE])
    assert [hint.label for hint in found] == labels
