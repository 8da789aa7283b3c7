"""The part of a style that languages with statements and operators share. It follows the syntax tree."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence

from abacist.syntax.cutting import Piece
from abacist.syntax.style import NO_SPACE, SPACE, Indent, Plan, Space, Style
from abacist.syntax.tree import Node


class Construct:
    """A node of the tree, as the walk over the tokens meets it."""

    __slots__ = ("anchor", "end", "first", "kind", "parent")

    def __init__(self, kind: str, end: int, first: int, parent: "Construct | None") -> None:
        self.kind = kind
        self.end = end
        self.first = first  # The index of its first token.
        self.anchor = first  # The token from whose line its own lines are indented.
        self.parent: Construct = parent or self


class TreeStyle(Style):
    """A line is one level deeper than the line on which the construct around it starts, but for the cases below."""

    brackets: Mapping[str, str]  # The closer of each opener.
    bodies: frozenset[str]  # Nodes in brackets that are indented from their head, even if the head has several lines.
    joints: frozenset[str]  # Tokens that line up with the start of their construct, as `else` does.
    lists: frozenset[str] = frozenset()  # Nodes without brackets whose items all stand at one level.
    unfinished_after: frozenset[str]  # A line that ends in one of these tokens goes on, one level deeper.

    @abstractmethod
    def space(self, left: Node, left_owner: Construct, right: Node, owner: Construct, is_first: bool) -> Space:
        """An owner is the innermost construct around a token. `is_first` says that `right` starts its owner."""

    def levels(self, around: Construct, token: Node, owner: Construct, previous: Node) -> int | None:
        """The language's own answer for a line that starts with `token`, if it has one."""
        return None

    def inline_levels(self, construct: Construct, previous: Node, levels: int) -> int:
        """What `levels` becomes in a construct that starts inside a line, after `previous`."""
        return levels

    def plan(self, piece: Piece, tree: Node, tokens: Sequence[Node], starts_line: Sequence[bool]) -> Plan:
        plan = Plan([NO_SPACE if tokens and tokens[0].kind == ";" else SPACE], {0: Indent()}, {})
        owner = left_owner = Construct("", len(piece.text), 0, None)
        pending, space, add_space = [tree], self.space, plan.spaces.append
        for index, token in enumerate(tokens):
            start = token.start
            while owner.end <= start:
                owner = owner.parent
            while pending and pending[-1].start <= start:
                node = pending.pop()
                if node.end > start and not node.text:
                    owner = Construct(node.kind, node.end, index, owner)
                    pending += node.children[::-1]
            if index:
                add_space(space(tokens[index - 1], left_owner, token, owner, owner.first == index))
                if starts_line[index]:
                    self._indent(plan, tokens, starts_line, index, owner)
            left_owner = owner
        return plan

    def _indent(
        self, plan: Plan, tokens: Sequence[Node], starts_line: Sequence[bool], index: int, owner: Construct
    ) -> None:
        token, around = tokens[index], owner
        while around.first == index or around.kind in self.lists:
            around = around.parent
        anchor = around.anchor
        if around.kind in self.bodies and not starts_line[anchor] and around.parent.kind not in self.bodies:
            anchor = around.parent.anchor
        is_own = around is owner
        is_closer = is_own and token.kind in self.brackets.values()
        levels = self.levels(around, token, owner, tokens[index - 1])
        if levels is None:
            is_flat = around.kind == "binary" and starts_line[around.first]
            levels = 0 if is_closer or is_flat or (is_own and token.kind in self.joints) else 1
        if around.anchor == around.first and not starts_line[around.first]:
            levels = self.inline_levels(around, tokens[around.first - 1], levels)
        plan.indents[index] = Indent(anchor, levels)
        if is_closer:
            plan.comment_indents[index] = Indent(anchor, levels + 1)
        elif is_own and token.kind in self.joints:
            around.anchor = index

    def guess(self, piece: Piece, tokens: Sequence[Node], starts_line: Sequence[bool], following: str) -> Indent:
        opened: list[tuple[str, int]] = []  # The closer that each open bracket wants, and the start of its line.
        line = 0
        for index, token in enumerate(tokens):
            if starts_line[index]:
                line = index
            if token.kind in self.brackets:
                opened.append((self.brackets[token.kind], line))
            elif opened and token.kind == opened[-1][0]:
                line = opened.pop()[1]
        if opened and following == opened[-1][0]:
            return Indent(opened[-1][1])
        if tokens and tokens[-1].kind in self.unfinished_after:
            return Indent(line, 1)
        return self.guess_inside(*opened[-1], tokens, following) if opened else Indent()

    def guess_inside(self, closer: str, line: int, tokens: Sequence[Node], following: str) -> Indent:
        """For a new item in the bracket that was opened in the line of the token `line`."""
        return Indent(line, 1)
