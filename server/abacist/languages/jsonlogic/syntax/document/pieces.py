"""Parses each kind of piece.

Syntax errors are kept in the tree and not handed to the core, since a file that turns out to hold no rules gets none.
"""

import json
import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, NoReturn

from abacist.languages.jsonlogic.syntax.document import scanner
from abacist.languages.jsonlogic.syntax.document.paths import Steps
from abacist.languages.jsonlogic.syntax.document.plain_data import PlainData
from abacist.languages.jsonlogic.syntax.document.walker import KEYS, Expect, Position, Walker
from abacist.languages.jsonlogic.syntax.parsing import PARSER
from abacist.languages.jsonlogic.syntax.source import Source
from abacist.syntax.advice import problem_at, trailing_comma
from abacist.syntax.cutting import Piece
from abacist.syntax.parser import nesting_problem
from abacist.syntax.scanning import start_of_line
from abacist.syntax.tree import ABSENT, Node, Parse, Problem
from abacist.text.spans import Span, Spanned, covers, replacement
from abacist.text.wording import quoted

_TOO_DEEP = nesting_problem(Span(0, 1))
_AROUND = 200
_VALUES = (Expect.VALUE, Expect.FIRST_VALUE)
_VACANT_LINE = re.compile(r"\n[ \t]*+(\w*+)(?=[ \t]*+\r?\n)")


class Member(NamedTuple):
    path: Steps
    key: Node  # ABSENT for an item of an array, and for the whole document.
    value: Node  # In a stretch, only its first token.


class Vacancy(NamedTuple):
    """A line of an object that is empty, or holds only the start of a word. A new member may be written there."""

    path: Steps  # Of the object.
    span: Span


class Tree(Node):
    """The root of a piece. A rule's has the rule as its one member; a stretch's, those that matter to some host."""

    __slots__ = ("bracket_error", "json", "list_members", "members", "problems", "source", "vacancies")

    def __init__(self, text: str, children: Sequence[Node] = (), problems: Sequence[Problem] = ()) -> None:
        super().__init__("piece", 0, len(text), "", children)
        self.json = text  # What the offsets of its members count in.
        self.source: Source | None = None  # If the piece is YAML.
        self.members: list[Member] = []
        self.list_members: Callable[[], list[Member]] | None = None  # Where `members` leaves some out.
        self.vacancies: Sequence[Vacancy] = ()
        self.problems = list(problems)
        # A mistake after which the brackets no longer tell where things stand. Only a file's first is reported.
        self.bracket_error: Problem | None = None

    def place(self, at: Spanned) -> Spanned:
        """Where something of its members stands in the piece's own text."""
        return self.source.place(at) if self.source else at

    def every_member(self) -> list[Member]:
        """Each value that starts in the piece, in the order of the text. Those inside a rule are left out."""
        return self.list_members() if self.list_members else self.members


def parse_piece(piece: Piece, matters_to_host: Callable[[Steps], bool]) -> Parse:
    """Of the members outside rules, the tree keeps those that matter to a host."""
    if isinstance(piece.context, scanner.RuleContext):
        return _rule(piece, piece.context)
    if isinstance(piece.context, PlainData):
        tree = Tree(piece.text)
        tree.list_members = partial(_every_member, piece.text, piece.context.position)
        return Parse(tree)
    if isinstance(piece.context, Position):
        return _stretch(piece.text, piece.context, piece.kind == scanner.LAST_STRETCH, matters_to_host)
    return Parse(
        Tree(piece.text, problems=[_TOO_DEEP] if piece.kind == scanner.TOO_DEEP else first_problem(piece.text))
    )


def _rule(piece: Piece, context: scanner.RuleContext) -> Parse:
    parse = PARSER.parse(piece.text, piece.kind)
    tree = Tree(piece.text, [parse.tree], parse.problems)
    if parse.tree:
        key, value = parse.tree.children if piece.kind == scanner.MEMBER else (ABSENT, parse.tree)
        tree.members.append(Member(context.path, key, value))
    if context.lacks:
        tree.bracket_error = problem_at(Span(0, 1), f"expected {context.lacks} before this")
    elif context.unclosed and not parse.problems:
        tree.bracket_error = _unfinished(Span(len(piece.text) - 1, len(piece.text)), context.unclosed)
    return Parse(tree, (), parse.comments)


def _unfinished(at: Span, closers: str) -> Problem:
    return problem_at(at, f"the file ends too soon: expected {f'`{closers[-1]}`' if closers else 'a value'}")


def _stretch(text: str, start: Position, is_last: bool, matters_to_host: Callable[[Steps], bool]) -> Parse:
    lexed, reader = PARSER.lex(text), _StretchReader(text, start, matters_to_host)
    reader.add_lexical_problems(lexed.problems)
    for token in lexed.tokens:
        reader.read(token)
    reader.merge_outside_problems(lexed.comments)
    if is_last:
        reader.check_end()
    reader.tree.list_members = partial(_every_member, text, start)
    if lines := [Span(*found.span(1)) for found in _VACANT_LINE.finditer(text)]:
        reader.tree.vacancies = list(_vacancies(lines, lexed.tokens, start))
    return Parse(reader.tree, (), lexed.comments)


def _every_member(text: str, start: Position) -> list[Member]:
    reader = _StretchReader(text, start, lambda path: True)
    for token in PARSER.lex(text).tokens:
        reader.read(token)
    return reader.tree.members


def _vacancies(lines: Sequence[Span], tokens: Sequence[Node], start: Position) -> Iterator[Vacancy]:
    walker, pending = Walker(start), deque(tokens)
    for line in lines:
        while pending and pending[0].start < line.start:
            token = pending.popleft()
            walker.read(token.kind, token.text)
        if walker.closers.endswith("}") and walker.expects in (*KEYS, Expect.COMMA):
            yield Vacancy(walker.path[:-1], line)


class _StretchReader:
    """Builds the tree of the text between rules."""

    def __init__(self, text: str, start: Position, matters_to_host: Callable[[Steps], bool]) -> None:
        self.tree = Tree(text)
        self._text = text
        self._walker = Walker(start)
        self._matters_to_host = matters_to_host
        self._faulty_lines: set[int] = set()  # By where they start.
        self._inner = Span(0 if start.closers else len(text), len(text))  # What lies within the outermost brackets.
        self._key = self._previous = ABSENT

    def add_lexical_problems(self, problems: Sequence[Problem]) -> None:
        for problem in problems:
            if self._mark_line(problem.start):
                self.tree.problems.append(problem)

    def read(self, token: Node) -> None:
        walker = self._walker
        path, was_expected = walker.path, walker.expects
        expected = walker.read(token.kind, token.text)
        if walker.expects is Expect.COLON:
            self._key = token
        elif self._key and was_expected in (Expect.VALUE, Expect.COLON) and token.kind != ":":
            if self._matters_to_host(path):
                self.tree.members.append(Member(path, self._key, token))
            self._key = ABSENT
        elif was_expected in _VALUES and not expected and token.kind != "]" and self._matters_to_host(path):
            self.tree.members.append(Member(path, ABSENT, token))
        if expected and not self.tree.bracket_error and self._mark_line(token.start):
            _note_mistake(self.tree, expected, self._previous, token)
        if path and not walker.path:
            self._inner = self._inner._replace(end=token.end)
        elif walker.path and not path:
            self._inner = Span(min(self._inner.start, token.start), len(self._text))
        self._previous = token

    def merge_outside_problems(self, comments: Sequence[Span]) -> None:
        """Text around the document, such as a Markdown fence, is one mistake."""
        tree, comment_starts = self.tree, {comment.start for comment in comments}
        outside = [item for item in tree.problems if not covers(self._inner, item) and item.start not in comment_starts]
        if outside:
            tree.problems = [problem for problem in tree.problems if problem not in outside]
            if not tree.bracket_error or outside[0].start < tree.bracket_error.start:
                tree.bracket_error = outside[0]

    def check_end(self) -> None:
        """A mistake that runs to the end of the file, such as an open string, already explains why it is unfinished."""
        tree = self.tree
        is_explained = any(problem.end == tree.end and problem.fix is None for problem in tree.problems)
        if self._walker.expects is not Expect.END and not tree.bracket_error and not is_explained:
            tree.bracket_error = _unfinished(Span(max(self._previous.start, 0), len(self._text)), self._walker.closers)

    def _mark_line(self, offset: int) -> bool:
        """Note that a line has a mistake. False if it already has one, since each gets only one."""
        line = start_of_line(self._text, offset)
        is_new = line not in self._faulty_lines
        self._faulty_lines.add(line)
        return is_new


def _note_mistake(tree: Tree, expected: Expect, previous: Node, token: Node) -> None:
    problem = problem_at(token, f"expected {expected}, found {quoted(token.text, 30)}")
    if previous.kind == "," and token.kind in ("}", "]"):
        tree.problems.append(trailing_comma(previous))
    elif expected in (Expect.COMMA, Expect.COLON) and token.kind not in ("}", "]", ":", ","):
        gap = Span(previous.end, previous.end)
        tree.problems.append(problem._replace(fix=replacement(gap, expected.strip("`"), f"Add {expected}")))
    else:
        tree.bracket_error = problem


def _refuse_constant(word: str) -> NoReturn:
    raise json.JSONDecodeError(word, "", -1)


def is_json(text: str) -> bool:
    return not first_problem(text)


def first_problem(text: str) -> list[Problem]:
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


def _describe(text: str, offset: int, complaint: str) -> Problem:
    if "comma" not in complaint and text[offset : offset + 1] in ("}", "]") and text[:offset].rstrip().endswith(","):
        offset, complaint = len(text[:offset].rstrip()) - 1, "comma"
    if "comma" in complaint:
        return trailing_comma(Node(",", offset, offset + 1, ","))
    lexed = PARSER.lex(text[offset : offset + _AROUND])
    if lexed.problems and lexed.problems[0].start == 0 and complaint.startswith(("Expecting", "NaN", "Inf", "-Inf")):
        return Problem(offset, offset + lexed.problems[0].end, lexed.problems[0].message, lexed.problems[0].help)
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
    return Problem(offset, min(offset + 1, len(text)), message)
