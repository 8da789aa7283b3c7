"""Adama's tokens, trees and cuts. Messages are tested in tests/spec/adama/syntax/."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from abacist.languages.adama.syntax.parsing import PARSER
from abacist.languages.adama.syntax.scanner import scan
from abacist.syntax.cutting import Pieces
from abacist.text.spans import Edit, apply_edits

DECLARATIONS = [
    "public int score = 1 ;",
    "use_policy < a | b > formula f = { a : { b } } . a ;",
    'record R { public string s = "}" ; policy p { return true ; } index s ; } ( note = 1 )',
    "message record { int message ; }",
    "enum E { @default A : 1 , B }",
    "function f ( int ( a = b ) x ) -> int { int y = x ; return y ; }",
    "channel < M [] > c ;",
    "#a if ( x == 1 ) { } else if ( y ) x = { } ; else do x ++ ; while ( y ) ;",
    "#b for ( int k = 0 ; k < 2 ; k = k + 1 ) { }",
    "@connected int x ;",
    "@web get / log { return { html } ; }",
    "@traffic { a } . a ;",
    "test t @send c ( who , { } )",
    'template t : `x`\nrecord R { " `x`',
    "join a via t [ r ] from { r } . r to r ;",
    "@static { create { return true ; } frequency = 1 ; }",
    ";",
]
GAPS = [" ", "\n", "\r\n", "\r", "\n    ", " // record R {\n", '\n/* " }\nrecord R { */\n', " /* { */ "]


def cut(text):
    pieces = Pieces(scan)
    pieces.update(text, Edit(0, 0, text))
    return pieces


def texts(text):
    return [piece.text for piece in cut(text).items]


def grouped(node):
    return node.text or f"({' '.join(grouped(child) for child in node.children if child)})"


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("010 0x1f 5L 1. .5 1.5e-3 1e-3 2147483647", "INT INT LONG DOUBLE DOUBLE DOUBLE DOUBLE INT"),
        ("x-1 5L-1 1 -1 a<-b t.0", "NAME - INT LONG - INT INT - INT NAME <- NAME NAME . INT"),
        ("list<maybe<int>>[] a=?b", "list < maybe < TYPE_WORD > > [] NAME =? NAME"),
        ("@who @whom #who class x.if if", "@who AT_NAME LABEL RESERVED NAME . RESERVED if"),
        ("/*/ a /* b **/ ``c`` `t`d``t`", "NAME TEMPLATE_TEXT TEMPLATE_TEXT"),
    ],
)
def test_tokens(text, kinds):
    lexed = PARSER.lex(text)
    assert (" ".join(token.kind for token in lexed.tokens), lexed.problems) == (kinds, [])


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a ^^ b || c && d == e < f + g * -h++", "(a ^^ (b || (c && (d == (e < (f + (g * (- (h ++)))))))))"),
        ("a += b -= c inside d ? e : f", "(a += (b -= (c inside (d e f))))"),
        ("a < b <= c == d", "((a < b <= c) == d)"),
        ("iterate t where a limit b", "(((t) a) b)"),
        ("t map @lambda x: x + 1 limit 2", "(t (x ((x + 1) 2)))"),
        ("f(t order a, b)", "(f ((t (a) (b))))"),
        ("f(a -b, c d)", "(f ((a - b) c d))"),
    ],
)
def test_grouping(text, tree):
    parse = PARSER.parse(text, "expression")
    assert (grouped(parse.tree), parse.broken) == (tree, False)


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("int a;", "public readonly int a = 1 required;"),
        ("@static { }", "@static (context) { }"),
        ("@load { }", "@attached (file) { }"),
        ("@web get / { }", "@web put / (M m) requires<p> { }"),
        ("procedure p() { }", "procedure p() -> int readonly { }"),
    ],
)
def test_what_is_left_out_keeps_its_place(short, long):
    first, second = (PARSER.parse(text, "declaration").tree for text in (short, long))
    assert (first.kind, len(first.children)) == (second.kind, len(second.children))


@given(st.lists(st.sampled_from(DECLARATIONS), min_size=1, max_size=5), st.randoms(use_true_random=False))
def test_valid_code_is_cut_right_in_any_layout(declarations, random):
    laid_out = [
        "".join(random.choice(GAPS) + token.text for token in PARSER.lex(declaration).tokens)
        for declaration in declarations
    ]
    parses = [PARSER.parse(piece, "declaration") for piece in texts("".join(laid_out))]
    assert [list(parse.problems) for parse in parses] == [[]] * len(declarations)


def test_comments_go_with_the_declaration_below_unless_they_end_a_line():
    first, second = "int a; // one\n\n", "// two\n/* three */\nint b;\n"
    assert texts(first + second) == [first, second]


@pytest.mark.parametrize("line_break", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "broken",
    [
        "#a {\n  x = (1\n",
        '#a {\n  x = "open;\n}\n',
        "record R {\n  method m() {\n}\n",
        "procedure p(\n",
        "procedure p(int x {\n  x = 1;\n}\n",
        "formula f = [\n",
        "formula f =\n",
        "public int x\n",
        "template t : `x`\n",
        "#a {\n  x = 1; /* open\n}\n",
        "record R\n  int x;\n  int y;\n}\n",
        "#a {\n  x = 1; }\n  x = 2;\n}\n",
    ],
)
def test_what_is_left_open_stays_in_its_declaration(broken, line_break):
    pieces = [broken, "// The next.\nint b;\n", 'function c() -> string { return "c"; }\n']
    pieces = [piece.replace("\n", line_break) for piece in pieces]
    assert texts("".join(pieces)) == pieces
    assert len(PARSER.parse(pieces[0], "declaration").problems) == 1


def test_braces_left_open_in_an_indented_file():
    assert texts("  #a {\n  #b { }\n") == ["  #a {\n  ", "#b { }\n"]


@given(st.data())
def test_any_edit_is_cut_as_fresh_text_is_and_parses_to_a_result(data):
    text = "\n".join(DECLARATIONS * 2)
    pieces = cut(text)
    for _ in range(3):
        start = data.draw(st.integers(0, len(text)))
        end = min(start + data.draw(st.integers(0, 12)), len(text))
        edit = Edit(
            start, end, data.draw(st.sampled_from(["", '"', "`", "/*", "*/", "{", "}", "\n}", "\n ", "(", "1-"]))
        )
        text = apply_edits(text, [edit])
        for piece in pieces.update(text, edit)[2]:
            parse = PARSER.parse(piece.text, "declaration")
            assert parse.tree or parse.problems
            assert all(0 <= problem.start <= problem.end <= len(piece.text) for problem in parse.problems)
        assert [piece.text for piece in pieces.items] == texts(text)
