"""JSON Logic's parser: the grammar, the lexer, and the words in which mistakes are told."""

from itertools import pairwise
from pathlib import Path

from abacist.languages.jsonlogic.syntax.advice import explain
from abacist.languages.jsonlogic.syntax.lexer import make_lexer
from abacist.syntax.parser import Parser
from abacist.syntax.tree import ABSENT, Node
from abacist.text.limits import MAX_NESTING


class _JsonParser(Parser):
    def first_too_deep(self, tokens: list[Node]) -> Node | None:
        """A call's `{"name": [` is one level, as its author counts."""
        levels = [0]
        for previous, token in pairwise([ABSENT, *tokens] if len(tokens) > MAX_NESTING else ()):
            if token.kind in ("{", "["):
                is_argument_list = token.kind == "[" and previous.kind == ":"
                levels.append(levels[-1] if is_argument_list else levels[-1] + 1)
                if levels[-1] > MAX_NESTING or len(levels) > 2 * MAX_NESTING + 1:
                    return token
            elif token.kind in ("}", "]") and len(levels) > 1:
                levels.pop()
        return None


PARSER = _JsonParser(
    Path(__file__).with_name("grammar.lark"),
    ["value", "member"],
    make_lexer,
    names={"STRING": "a string", "NUMBER": "a number"},
    phrases={"a value": ["NUMBER", "true"]},
    explain=explain,
    brackets={"[": "]", "{": "}"},
)
