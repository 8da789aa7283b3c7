"""The tokens of a declaration that colours and folds need. They are found once for each text, and kept small."""

from array import array
from dataclasses import dataclass
from enum import StrEnum

from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.syntax.parser import BRACKETS

_CLOSERS = frozenset(BRACKETS.values())


class Lexical(StrEnum):
    COMMENT = "comment"
    KEYWORD = "keyword"
    NUMBER = "number"
    STRING = "string"


@dataclass(frozen=True, slots=True, eq=False)
class Tokens:
    # The comments, keywords and literals, in order.
    starts: "array[int]"
    ends: "array[int]"
    roles: list[Lexical]
    # Offsets of brackets. A module's brackets open in one unit and close in another.
    pairs: "array[int]"  # The start and the end of each pair, in turn.
    unopened: list[int]  # The ends of those that an earlier unit opened.
    unclosed: list[int]  # The starts of those that a later unit closes.


@query(keep=True)
def tokens_of(unit: Unit) -> Tokens:
    parser = unit.file.language.parser
    lexed, kinds = parser.lex_with_kinds(unit.text)
    declared = parser.tables.declared
    keyword, number, string = Lexical.KEYWORD, Lexical.NUMBER, Lexical.STRING
    found = [(start, end, Lexical.COMMENT) for start, end in lexed.comments]
    pairs = array("I")
    unopened: list[int] = []
    unclosed: list[int] = []
    for token, kind in zip(lexed.tokens, kinds, strict=False):
        if kind in BRACKETS:
            unclosed.append(token.start)
        elif kind in _CLOSERS:
            if unclosed:
                pairs.extend((unclosed.pop(), token.end))
            else:
                unopened.append(token.end)
        elif not (text := token.text):
            continue
        elif kind not in declared:
            if text[-1].isalnum():
                found.append((token.start, token.end, keyword))
        elif text[0] in "\"'`":
            found.append((token.start, token.end, string))
        elif text.lstrip("-.")[:1].isdigit():
            found.append((token.start, token.end, number))
    found.sort()
    starts, ends, roles = zip(*found, strict=True) if found else ((), (), ())
    return Tokens(array("I", starts), array("I", ends), list(roles), pairs, unopened, unclosed)
