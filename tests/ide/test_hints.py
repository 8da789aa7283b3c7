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
