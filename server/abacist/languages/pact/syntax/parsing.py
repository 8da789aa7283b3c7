"""Pact's parser: the grammar finds the brackets, and the readers the forms inside them."""

import re
from pathlib import Path

from abacist.languages.pact.syntax.advice import explain
from abacist.languages.pact.syntax.definitions import Declaration, DefinitionReader
from abacist.languages.pact.syntax.lexer import MEMBER_KEYWORDS, MODULE_KEYWORDS, STEP_KEYWORDS, make_lexer
from abacist.languages.pact.syntax.scanner import CLOSER, FORMS, HEADER, MEMBER, UNCLOSED, Enclosure
from abacist.semantics.language import EXPRESSION
from abacist.syntax.advice import insertion
from abacist.syntax.cutting import Piece
from abacist.syntax.parser import BRACKETS, Parser
from abacist.syntax.tree import Node, Parse, Problem
from abacist.text.spans import Span
from abacist.text.wording import quoted

PARSER = Parser(
    Path(__file__).with_name("grammar.lark"),
    [FORMS, HEADER, CLOSER],
    make_lexer,
    names={
        **dict.fromkeys(["NAME", "QUALIFIED", "DYNAMIC"], "a name"),
        **dict.fromkeys(["INTEGER", "DECIMAL"], "a number"),
        **dict.fromkeys(["STRING", "SYMBOL"], "a string"),
    },
    explain=explain,
)

_STARTS = {HEADER: HEADER, UNCLOSED[HEADER]: HEADER, CLOSER: CLOSER}
# Text without any of these has no token that only Pact 4 takes, which spares most definitions a walk.
_MAYBE_LEGACY = re.compile(r"""\\[^\snt\\"' ]|'(?:[^A-Za-z]|[\w-]*+[%#+&$@<>=^?*!|/~])""")


def parse(piece: Piece) -> Parse:
    text, kind, enclosure = piece.text, piece.kind, piece.context
    start = _STARTS.get(kind, FORMS)
    bracketed = PARSER.parse(text, start)
    root = bracketed.tree
    # What `eval` reads may be a property, so its forms are read only once the dialect is known.
    if kind == EXPRESSION or not root:
        return bracketed
    reader = DefinitionReader(text)
    if start == CLOSER or (start == HEADER and not (root.children and root.children[0].kind in MODULE_KEYWORDS)):
        tree = Declaration(CLOSER, root.start, root.end)
    elif start == HEADER:
        tree = reader.header(root)
    elif isinstance(enclosure, Enclosure):
        tree = reader.member(root, enclosure.keyword == "interface", enclosure.has_bodies)
    else:
        tree = reader.top_level(root)
    if not text.isascii() or _MAYBE_LEGACY.search(text):
        reader.note_tokens(root)
    # Forms that look wrong in a text whose brackets or tokens are wrong may only be the result of that.
    problems = list(bracketed.problems) or reader.problems
    if kind in UNCLOSED.values() and isinstance(enclosure, Enclosure) and not bracketed.problems:
        problems.append(_never_closed(enclosure, root))
    return bracketed._replace(tree=reader.finish(tree), problems=problems or ())


def expected_keywords(piece: Piece, offset: int) -> list[str]:
    """The keywords that could come at `offset`, and NAME if a name could."""
    opened = _open_brackets(piece.text[:offset])
    inner, is_header = opened[-1], _STARTS.get(piece.kind) == HEADER
    in_model = any(outer[-2:] == ["@model", "["] for outer in opened[:-1])
    if in_model or (inner[-1:] == [":"] and inner[0] != "{"):
        return ["NAME"]
    outermost = 2 if is_header else 1  # A header is inside the `(` of its module.
    if len(opened) == outermost and isinstance(piece.context, Enclosure):
        return ["@doc", "@model", "NAME"] if is_header else []
    if inner == ["("]:
        if len(opened) == outermost + 1 and piece.kind != EXPRESSION:
            if piece.kind in (MEMBER, HEADER, CLOSER, *UNCLOSED.values()):
                return list(MEMBER_KEYWORDS)
            return [*MODULE_KEYWORDS, "use", "defun", "defconst", "let", "let*", "NAME"]
        if len(opened) == 3 and opened[1][1:2] == ["defpact"]:
            return list(STEP_KEYWORDS)
        return ["let", "let*", "lambda", "NAME"]
    annotations = []
    if len(opened) == 2 and len(inner) > 2 and inner[1] in MEMBER_KEYWORDS and inner.count("(") <= 2:
        annotations = ["@doc", "@model", *(("@managed", "@event") if inner[1] == "defcap" else ())]
    return [*(word for word in annotations if word not in inner), "true", "false", "NAME"]


def _open_brackets(text: str) -> list[list[str]]:
    """The kinds of the items outside all brackets; then, for each open bracket, its kind and those of its items."""
    opened: list[list[str]] = [[]]
    for token in PARSER.lex(text).tokens:
        if token.kind not in BRACKETS.values():
            opened[-1].append(token.kind)
            if token.kind in BRACKETS:
                opened.append([token.kind])
        elif len(opened) > 1:
            opened.pop()
    return opened


def _never_closed(enclosure: Enclosure, last: Node) -> Problem:
    at = Span(max(last.end - 1, last.start), last.end)
    fix = insertion(at.end, ")")
    return Problem(*at, f"the {enclosure.keyword} {quoted(enclosure.name)} is never closed: expected `)`", "", fix)
