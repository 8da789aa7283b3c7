"""Parses each kind of piece.

Syntax errors are kept in the tree and not handed to the core, since a file that turns out to hold no rules gets none.
"""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, NoReturn

from abacist.languages.jsonlogic.syntax.document import scanner
from abacist.languages.jsonlogic.syntax.document.paths import Steps
from abacist.languages.jsonlogic.syntax.document.walker import Expect, Position, Walker
from abacist.languages.jsonlogic.syntax.parsing import PARSER
from abacist.syntax.advice import problem_at, trailing_comma
from abacist.syntax.cutting import Piece
from abacist.syntax.parser import nesting_problem
from abacist.syntax.scanning import start_of_line
from abacist.syntax.tree import ABSENT, Node, Parse, Problem
from abacist.text.spans import Span, covers, replacement
from abacist.text.wording import quoted

_TOO_DEEP = nesting_problem(Span(0, 1))
_AROUND = 200


class Member(NamedTuple):
    path: Steps
    key: Node  # ABSENT for a rule that has none.
    value: Node  # In a stretch, only its first token.


class Tree(Node):
    """The root of a piece. A rule's has the rule as its one member; a stretch's, those that matter to some host."""

    __slots__ = ("members", "problems", "upset")

    def __init__(self, text: str, children: Sequence[Node] = (), problems: Sequence[Problem] = ()) -> None:
        super().__init__("piece", 0, len(text), "", children)
        self.members: list[Member] = []
        self.problems = list(problems)
        # A mistake after which the brackets no longer tell where things stand. Only a file's first is reported.
        self.upset: Problem | None = None


def parse_piece(piece: Piece, is_of_interest: Callable[[Steps], bool]) -> Parse:
    """Of the members outside rules, the tree keeps those at the paths that are of interest."""
    if isinstance(piece.context, scanner.Place):
        return _rule(piece, piece.context)
    if isinstance(piece.context, Position):
        return _stretch(piece.text, piece.context, piece.kind == scanner.LAST_STRETCH, is_of_interest)
    return Parse(Tree(piece.text, problems=[_TOO_DEEP] if piece.kind == scanner.TOO_DEEP else _bulk(piece.text)))


def _rule(piece: Piece, place: scanner.Place) -> Parse:
    parse = PARSER.parse(piece.text, piece.kind)
    tree = Tree(piece.text, [parse.tree], parse.problems)
    if parse.tree:
        key, value = parse.tree.children if piece.kind == scanner.MEMBER else (ABSENT, parse.tree)
        tree.members.append(Member(place.path, key, value))
    if place.lacks:
        tree.upset = problem_at(Span(0, 1), f"expected {place.lacks} before this")
    elif place.unclosed and not parse.problems:
        tree.upset = _unfinished(Span(len(piece.text) - 1, len(piece.text)), place.unclosed)
    return Parse(tree, (), parse.comments)


def _unfinished(at: Span, closers: str) -> Problem:
    return problem_at(at, f"the file ends too soon: expected {f'`{closers[-1]}`' if closers else 'a value'}")


def _stretch(text: str, start: Position, is_last: bool, is_of_interest: Callable[[Steps], bool]) -> Parse:
    lexed, walker = PARSER.lex(text), Walker(start)
    tree = Tree(text)
    lines: set[int] = set()  # By where they start. Each gets one mistake at most.
    for problem in lexed.problems:
        line = start_of_line(text, problem.start)
        if line not in lines:
            lines.add(line)
            tree.problems.append(problem)
    inner = Span(0 if start.closers else len(text), len(text))  # What lies within the outermost brackets.
    key = previous = ABSENT
    for token in lexed.tokens:
        path, was_expected = walker.path, walker.expects
        expected = walker.read(token.kind, token.text)
        if walker.expects is Expect.COLON:
            key = token
        elif key and was_expected in (Expect.VALUE, Expect.COLON) and token.kind != ":":
            if is_of_interest(path):
                tree.members.append(Member(path, key, token))
            key = ABSENT
        if expected and not tree.upset and (line := start_of_line(text, token.start)) not in lines:
            lines.add(line)
            _note_mistake(tree, expected, previous, token)
        if bool(path) != bool(walker.path):
            inner = inner._replace(end=token.end) if path else Span(min(inner.start, token.start), len(text))
        previous = token
    # Text around the document, such as a Markdown fence, is one mistake.
    comments = {comment.start for comment in lexed.comments}
    if around := [item for item in tree.problems if not covers(inner, item) and item.start not in comments]:
        tree.problems = [problem for problem in tree.problems if problem not in around]
        tree.upset = around[0] if not tree.upset or around[0].start < tree.upset.start else tree.upset
    if is_last and walker.expects is not Expect.END and not tree.upset and not _swallows_end(tree):
        tree.upset = _unfinished(Span(max(previous.start, 0), len(text)), walker.closers)
    return Parse(tree, (), lexed.comments)


def _swallows_end(tree: Tree) -> bool:
    return any(problem.end == tree.end and problem.fix is None for problem in tree.problems)


def _note_mistake(tree: Tree, expected: Expect, previous: Node, token: Node) -> None:
    problem = problem_at(token, f"expected {expected}, found {quoted(token.text, 30)}")
    if previous.kind == "," and token.kind in ("}", "]"):
        tree.problems.append(trailing_comma(previous))
    elif expected in (Expect.COMMA, Expect.COLON) and token.kind not in ("}", "]", ":", ","):
        gap = Span(previous.end, previous.end)
        tree.problems.append(problem._replace(fix=replacement(gap, expected.strip("`"), f"Add {expected}")))
    else:
        tree.upset = problem


def _refuse_constant(word: str) -> NoReturn:
    raise json.JSONDecodeError(word, "", -1)


def is_json(text: str) -> bool:
    return not _bulk(text)


def _bulk(text: str) -> list[Problem]:
    """The first mistake in a large file that holds no rules, found at the speed of Python's own parser."""
    try:
        json.loads(text, parse_int=float, parse_constant=_refuse_constant)
    except RecursionError:
        return [_TOO_DEEP]
    except json.JSONDecodeError as error:
        return [_describe(text, error.pos if error.pos >= 0 else next(_constants(text)), error.msg)]
    return []


def _constants(text: str) -> Iterator[int]:
    return (found.start() for found in re.finditer(r'"(?:[^"\\]++|\\.)*+"|(NaN|-?Infinity)', text) if found[1])


def _describe(text: str, place: int, complaint: str) -> Problem:
    if "comma" not in complaint and text[place : place + 1] in ("}", "]") and text[:place].rstrip().endswith(","):
        place, complaint = len(text[:place].rstrip()) - 1, "comma"
    if "comma" in complaint:
        return trailing_comma(Node(",", place, place + 1, ","))
    lexed = PARSER.lex(text[place : place + _AROUND])
    if lexed.problems and lexed.problems[0].start == 0 and complaint.startswith(("Expecting", "NaN", "Inf", "-Inf")):
        return Problem(place, place + lexed.problems[0].end, lexed.problems[0].message, lexed.problems[0].help)
    expectations = {
        "':'": Expect.COLON,
        "','": Expect.COMMA,
        "name": Expect.KEY,
        "value": Expect.VALUE,
        "Extra": Expect.END,
    }
    expected = next((expect for word, expect in expectations.items() if word in complaint), None)
    found = quoted(lexed.tokens[0].text, 30) if lexed.tokens else Expect.END
    message = f"expected {expected}, found {found}" if expected else "this string is malformed or not closed"
    return Problem(place, min(place + 1, len(text)), message)
