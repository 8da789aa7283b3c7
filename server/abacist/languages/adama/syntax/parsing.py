"""Adama's parser: the grammar, the lexer, and the words in which mistakes are told."""

import re
from itertools import pairwise
from pathlib import Path

from abacist.languages.adama.syntax.advice import explain
from abacist.languages.adama.syntax.lexer import GENERIC_WORDS, fallbacks, make_lexer
from abacist.languages.adama.syntax.restrictions import restriction_problems
from abacist.syntax.advice import UNCLOSED_COMMENT
from abacist.syntax.automaton import Automaton
from abacist.syntax.parser import BRACKETS, Parser
from abacist.syntax.tree import Node, Parse, Problem
from abacist.text.limits import MAX_NESTING
from abacist.text.spans import Span

_GRAMMAR = Path(__file__).with_name("grammar.lark")
_FALLBACKS = fallbacks(re.findall(r'"(\w+)"', re.sub(r"//.*", "", _GRAMMAR.read_text("utf-8"))))


class _AdamaParser(Parser):
    def parse(self, text: str, start: str) -> Parse:
        parse = super().parse(text, start)
        problems = [] if parse.broken else restriction_problems(text, parse.tree)
        if len(parse.problems) > 1 and (tokens := self.lex(text).tokens):
            # If the first word is at fault, the rest was read as some other kind of declaration.
            problems = [problem for problem in parse.problems if problem.start == tokens[0].start][:1]
        if parse.broken and parse.comments and (problem := _unclosed_comment(text, parse.comments[-1])):
            problems = [problem]
        return parse._replace(problems=problems) if problems else parse

    def first_too_deep(self, tokens: list[Node]) -> Node | None:
        """The `<` of a type is a bracket too."""
        return super().first_too_deep(tokens) or _first_too_deep_in_type(tokens)

    def can_start(self, text: str) -> bool:
        """Whether some declaration starts with this text."""
        return Automaton(self.tables, "declaration", _FALLBACKS).read_all(self.lex(text).tokens) is not None


def _first_too_deep_in_type(tokens: list[Node]) -> Node | None:
    depth = 0
    for previous, token in pairwise(tokens if len(tokens) > MAX_NESTING else ()):
        if token.kind == "<" and previous.kind in GENERIC_WORDS:
            depth += 1
            if depth > MAX_NESTING:
                return token
        elif token.kind == ">":
            depth = max(depth - 1, 0)
        elif depth and not (token.kind in (",", "[]") or token.text.isidentifier()):
            depth = 0  # It was a comparison, such as `a.list < 3`.
    return None


def _unclosed_comment(text: str, comment: Span) -> Problem | None:
    if not text.startswith("/*", comment.start) or text.endswith("*/", 0, comment.end):
        return None
    return Problem(comment.start, comment.start + 2, UNCLOSED_COMMENT, "end it with `*/`")


PARSER = _AdamaParser(
    _GRAMMAR,
    ["declaration", "expression", "type"],
    make_lexer,
    names={
        **dict.fromkeys(["NAME", "RESERVED", "AT_NAME"], "a name"),
        **dict.fromkeys(["INT", "LONG", "DOUBLE"], "a number"),
        "TYPE_WORD": "a type",
        "LABEL": "a state label",
        "STRING": "a string",
        "TEMPLATE_TEXT": "a template",
        "OBJECT_START": "`{`",
    },
    phrases={
        "a declaration": ["record", "function"],
        "a member": ["method", "index"],
        "a statement": ["if", "return"],
        "an expression": ["INT", "true"],
        "a type": ["list", "maybe"],
    },
    explain=explain,
    brackets={**BRACKETS, "OBJECT_START": "}"},
    fallbacks=_FALLBACKS,
)
