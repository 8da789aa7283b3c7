"""Each sample is in the style already. It must come back from a copy whose indentation and spaces are spoiled."""

import re
from pathlib import Path
from random import Random

import pytest

from abacist.ide import formatting
from abacist.ide.formatting import NotFormatted, format_edits, typed_indent
from abacist.languages import language_of
from abacist.languages.archetype.format import STYLE
from abacist.text.spans import apply_edits
from tests.support.files import open_at_cursor, open_text
from tests.support.layouts import EXAMPLES, LANGUAGES, findings, programs, unindented, with_gaps, words

DOCS = Path(__file__).parents[2] / "docs/formatting.md"


def formatted(language, text, width=2):
    return apply_edits(text, format_edits(open_text(language, text), width))


def spelled(language, text):
    return [text[start:end] for start, end in words(language, text)]


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_program_stays_and_its_old_layout_does_not_count(language):
    random = Random(1)

    def spoiled(gap):
        return gap + random.choice(["", " ", "\t", "     "]) if "\n" in gap else gap

    for text in programs(language):
        before = findings(language, text)
        result = formatted(language, text)
        assert spelled(language, result) == spelled(language, text)
        assert findings(language, result) == before
        assert formatted(language, result) == result
        if not any(code in formatting.INDENTATION_CODES for code, _ in before):
            assert formatted(language, unindented(language, text)) == result
            other = with_gaps(language, text, spoiled)
            if (again := formatted(language, other)) != result:
                assert any(code in formatting.INDENTATION_CODES for code, _ in findings(language, other)), again


def test_the_examples_and_the_samples_of_the_docs_are_formatted():
    samples = re.findall(r"```(pact|archetype|adama)\n(.*?)```", DOCS.read_text("utf-8"), re.DOTALL)
    paths = [path for path in EXAMPLES.rglob("*") if language_of(path) in LANGUAGES]
    assert samples and paths
    for language, text in samples + [(language_of(path), path.read_text("utf-8")) for path in paths]:
        assert formatted(language, unindented(language, text)) == text


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        (
            "pact",
            '( defun f : object {s}( a : [ string ] ){"a" :1,"b":[ 1 ,2 ]} )',
            '(defun f:object{s} (a:[string]) { "a": 1, "b": [1, 2] })',
        ),
        ("pact", '(bind o {"a":=a}(+ 1-1 -1))', '(bind o { "a" := a } (+ 1-1 -1))'),
        ("pact", '(f "a \\\n     \\b"\n1)', '(f "a \\\n     \\b"\n  1)'),
        ("pact", "(let (\n(a 1)\n)\na)", "(let (\n    (a 1)\n  )\n  a)"),
        (
            "pact",
            "(module m G\n; a\n(defcap G () true)\n; b\n)\n  ; c",
            "(module m G\n  ; a\n  (defcap G () true)\n  ; b\n)\n; c",
        ),
        ("archetype", "variable a: list < option<nat> > =[ ]", "variable a : list<option<nat>> = []"),
        ("archetype", "constant a : int = 1-1*- b", "constant a : int = 1 - 1 * -b"),
        ("archetype", "constant a : tez = - 5tz", "constant a : tez = - 5tz"),
        ("archetype", "constant a : bool = b<-1", "constant a : bool = b < -1"),
        ("archetype", "variable a : list< %b >", "variable a : list< %b>"),
        (
            "archetype",
            "entry f () {\nlet a = 1 in\ng (a);\nh[0]:=a\n}",
            "entry f() {\n  let a = 1 in\n  g(a);\n  h[0] := a\n}",
        ),
        ("adama", "formula a = b< - 1&&- (-c)>d [0]||e( );", "formula a = b < -1 && -(-c) > d[0] || e();"),
        ("adama", "formula a = 1 -1;", "formula a = 1 - 1;"),
        ("adama", "formula a = [ ];", "formula a = [ ];"),
        ("adama", "#s { a<-1; for(;;){} };", "#s { a <- 1; for (;;) {} };"),
        ("adama", "@web get /a/$b:int/c{ return @date 2030/1/2; }", "@web get /a/$b:int/c { return @date 2030/1/2; }"),
        (
            "adama",
            "#s {\nif (a &&\nb) {\n// c\n}\nelse\nd();\n}",
            "#s {\n  if (a &&\n    b) {\n    // c\n  }\n  else\n    d();\n}",
        ),
        ("adama", "\n\nint a;  \n\n\n\nint b;   // c\n\n", "int a;\n\nint b;   // c"),
    ],
)
def test_spaces_and_indentation(language, text, expected):
    assert formatted(language, text) == expected + "\n"


def test_line_ends_stay_and_the_width_is_obeyed():
    assert formatted("adama", "#s {\r\na();\r\n\r\n\r\n}", 4) == "#s {\r\n    a();\r\n\r\n}\r\n"
    assert formatted("adama", "#s {\ra();\n}\r") == "#s {\r  a();\n}\r"
    assert [formatted(language, text) for language in ("pact", "adama") for text in ("", " \n")] == [""] * 4


def test_a_comment_turns_it_off():
    text = "int  a;\n/* abacist: format off */\n int  b;\n // abacist: format on\n int  c;\n"
    assert formatted("adama", text) == "int a;\n/* abacist: format off */\n int  b;\n// abacist: format on\nint c;\n"


def test_a_syntax_error_leaves_the_file_whole():
    with pytest.raises(NotFormatted, match="line 2 has a syntax error"):
        formatted("archetype", "archetype   a\nvariable x:nat = 1")


def test_a_style_that_would_change_a_token_is_stopped(monkeypatch):
    monkeypatch.setattr(STYLE, "space", lambda *_: " 1 ")
    with pytest.raises(NotFormatted, match="would change"):
        formatted("archetype", "archetype a")


@pytest.mark.parametrize(
    ("language", "before", "kept"),
    [
        ("adama", "int  x;\n", "#s {\n  if (x > 0)\n    x = 1;\n    x =  2;\n}\n"),
        ("adama", "int  x;\n", "#s {\n\tif (x > 0);\n      x =  2;\n}\n"),
        (
            "archetype",
            "archetype  a(x : nat)\n",
            "entry f() {\n  if x > 0 then\n    x := 1;\n    x :=  2\n}\n",
        ),
    ],
)
def test_a_declaration_whose_indentation_draws_a_warning_stays(language, before, kept):
    assert formatted(language, before + kept) == before.replace("  ", " ") + kept


@pytest.mark.parametrize(
    ("language", "marked", "indent"),
    [
        ("pact", "(module m G\n  (defun f (a)\n$0", 4),
        ("pact", "(module m G\n  (defun f (a)\n    (let ((b 1)\n$0))\n    a)\n)", 9),
        ("pact", "(module m G\n  (defun f (a) a)\n$0\n)", 2),
        ("pact", "(module m G\n  (defun f (a) a)\n    )$0", 0),
        ("pact", "(module m G\n  (defun f (a) a))\n  $0", 0),
        ("pact", '(f "a \\\n     $0\\b")', 5),
        ("archetype", "entry f() {\n$0", 2),
        ("archetype", "entry f() {\n  if a then\n$0\n}\nentry g() {}", 4),
        ("archetype", "entry f() {\n  if a then\n    b();\n    $0\n}", 2),
        ("archetype", "entry f() {\n  match a with\n$0\n}", 2),
        ("archetype", "entry f() {\n  effect {\n    a :=\n    }$0\n}", 2),
        ("adama", "#s {\n  if (a &&\n    b) {\n$0", 4),
        ("adama", "#s {\n  if (a) {\n    b(\n    );\n    }$0\n", 2),
        ("adama", "#s {\n  a();\n$0b();\n}", 2),
        ("adama", "#s {\n}\n  $0", 0),
        ("adama", "/* a\n     $0*/", 5),
    ],
)
def test_the_indentation_of_a_typed_line(language, marked, indent):
    file, offset = open_at_cursor(language, marked)
    text = apply_edits(file.text, filter(None, [typed_indent(file, offset, 2)]))
    line = text.split("\n")[file.lines.position(offset).line]
    assert len(line) - len(line.lstrip()) == indent
