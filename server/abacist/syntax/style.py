"""What a language tells the formatter about the white space before each token. `layout.py` writes it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from abacist.syntax.cutting import Piece
from abacist.syntax.tree import Node

MARGIN = -1

# What stands between two tokens of one line.
NO_SPACE = ""
SPACE = " "
AS_WRITTEN = None  # One space if the author wrote any.
Space = str | None


class Indent(NamedTuple):
    """Where a line starts: some levels deeper than an earlier token's line, or than that token itself."""

    anchor: int = MARGIN  # The index of the earlier token.
    levels: int = 0
    from_token: bool = False


class Plan(NamedTuple):
    spaces: list[Space]  # Before each token.
    indents: dict[int, Indent]  # For each token that starts a line, by its index.
    comment_indents: dict[int, Indent]  # For the comments above such a token, where they do not line up with it.


class Style(ABC):
    """Both methods take the tokens of one declaration, and for each whether a line break stands before it."""

    @abstractmethod
    def plan(self, piece: Piece, tree: Node, tokens: Sequence[Node], starts_line: Sequence[bool]) -> Plan:
        """For a declaration that parses."""

    @abstractmethod
    def guess(self, piece: Piece, tokens: Sequence[Node], starts_line: Sequence[bool], following: str) -> Indent:
        """For a line below `tokens` in unfinished code. `following` is the kind of its first token, or empty."""
