"""What the tests that run in every language need to know of each."""

from collections.abc import Callable
from typing import NamedTuple

from abacist.languages import ENDINGS


class Sample(NamedTuple):
    ending: str
    faulty: str  # It has a string "tea", and its one finding is an error on line 3.
    around: str  # A clean file, once an expression replaces its `$`.
    nested: tuple[str, str]  # What goes before and after a number to nest it one level deeper.
    chain: Callable[[int], str]  # An expression with this many operators in a row, or as many operands.
    huge: tuple[str, ...]  # Expressions that are too large to evaluate.
    comment: str = ""

    def holding(self, expression):
        return self.around.replace("$", expression)

    def nesting(self, levels):
        return f"{self.nested[0] * levels}1{self.nested[1] * levels}"


_SAMPLES = {
    "archetype": Sample(
        ".arl",
        'archetype a\nentry f() {\n  const n = missing;\n  const s = "tea";\n}\n',
        "archetype a\nconstant c : nat = $\n",
        ("(1 + ", ")"),
        lambda count: "1" + " + 1" * count,
        ("exp_horner(1.5, 1000000000)",),
        "//",
    ),
    "pact": Sample(
        ".pact",
        '(module m G\n  (defcap G () (enforce-keyset "k"))\n  (defun f () (+ 1 true))\n  (defconst S "tea"))\n',
        "(module m G\n  (defcap G () (enforce-keyset 'k))\n  (defun f () $))\n",
        ("(+ 1 ", ")"),
        lambda count: f"[{'(+ 1 1) ' * count}]",
        ("(^ 9 (^ 9 9))", "(shift 1 100000000000)", "(make-list 1000000000 0)", "(enumerate 1 1000000000000)"),
        ";",
    ),
    "adama": Sample(
        ".adama",
        'public string s = "tea";\nfunction f() -> int {\n  return missing;\n}\n',
        "public formula c = $;\n",
        ("(1 + ", ")"),
        lambda count: "1" + " + 1" * count,
        ('"ab" * 2000000000',),
        "//",
    ),
    "jsonlogic": Sample(
        ".json",
        '{"if": [\n  {"==": [{"var": "a"}, "tea"]},\n  {"multiplie": [1, 2]},\n  0\n]}\n',
        '{"if": [{"var": "a"}, $, 0]}\n',
        ('{"+": [1, ', "]}"),
        lambda count: f'{{"+": [1{", 1" * count}]}}',
        (),
    ),
}
SAMPLES = {language: _SAMPLES[language] for language in ENDINGS}
