"""JSON Logic's parser: the grammar, the lexer, and the words in which mistakes are told."""

from pathlib import Path

from abacist.languages.jsonlogic.lexer import make_lexer
from abacist.syntax.advice import problem_at, removal
from abacist.syntax.parser import Parser
from abacist.syntax.recovery import Mistake
from abacist.syntax.tree import Node, Problem


def trailing_comma(comma: Node) -> Problem:
    return problem_at(comma, "JSON allows no comma before a closing bracket", "remove it", removal(comma))


def _explain(mistake: Mistake) -> Problem | None:
    if mistake.found.kind in ("]", "}") and mistake.token(-1).kind == ",":
        return trailing_comma(mistake.token(-1))
    return None


PARSER = Parser(
    Path(__file__).with_name("grammar.lark"),
    ["value", "member"],
    make_lexer,
    names={"STRING": "a string", "NUMBER": "a number"},
    phrases={"a value": ["NUMBER", "true"]},
    explain=_explain,
    brackets={"[": "]", "{": "}"},
)
