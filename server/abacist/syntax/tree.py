"""The result of parsing one declaration. All offsets are relative to the declaration's start."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from abacist.text.spans import Fix, Span


class Node:
    """A token, which has `text`, or a rule of the grammar, which has `children`.

    A keyword's or symbol's kind is its own text. A token that recovery made up has its kind but no text.
    """

    __slots__ = ("children", "end", "kind", "start", "text")

    def __init__(self, kind: str, start: int, end: int, text: str = "", children: Sequence["Node"] = ()) -> None:
        self.kind = kind
        self.start = start
        self.end = end
        self.text = text
        self.children = children

    @property
    def missing(self) -> bool:
        """Whether nothing of this node stands in the text."""
        return self.start == self.end

    def walk(self) -> Iterator["Node"]:
        """This node and all below it, in the order of the text."""
        pending = [self]
        while pending:
            node = pending.pop()
            if node:
                yield node
                pending.extend(reversed(node.children))

    def path_to(self, offset: int) -> list["Node"]:
        """The nodes around `offset`, outermost first."""
        path = []
        node: Node | None = self
        while node:
            path.append(node)
            around = [child for child in node.children if child and child.start <= offset <= child.end]
            node = around[-1] if around else None
        return path

    def __repr__(self) -> str:
        if self.children:
            return f"({self.kind} {' '.join(map(repr, self.children))})"
        return self.text or f"<{self.kind}>"


class _Absent(Node):
    __slots__ = ()

    def __bool__(self) -> bool:
        return False


ABSENT: Node = _Absent("absent", 0, 0)
"""Stands where a grammar's `[x]` matched nothing. It is false, and has no text and no children."""


class Problem(NamedTuple):
    """A fault in the syntax."""

    start: int
    end: int
    message: str
    help: str = ""
    fix: Fix | None = None
    related: tuple[Span, str] | None = None  # Such as the bracket that is still open.
    code: str = "syntax-error"


class Parse(NamedTuple):
    tree: Node  # ABSENT if nothing could be made of the text.
    problems: Sequence[Problem] = ()
    comments: Sequence[Span] = ()
    repairs: Sequence[Span] = ()  # Where the tree does not follow the text.

    @property
    def broken(self) -> bool:
        if self.repairs or not self.problems:
            return bool(self.repairs)
        return any(problem.code in ("syntax-error", "limit-exceeded") for problem in self.problems)
