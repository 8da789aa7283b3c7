"""Joins the tree of a unit to its facts, for the lints and summaries of languages that have statements."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from abacist.semantics.constants import NO_VALUE
from abacist.semantics.facts import Call, Expression, Facts
from abacist.semantics.symbols import Reference, Symbol
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Spanned
from abacist.text.wording import one_line, quoted, shortened

_MAX_CODE = 100  # Characters of code in one line of a summary.


class UnitUses:
    """Each index is made when it is first needed, so a rule pays for one only once it has a suspicion."""

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.unit = facts.unit
        self.tree = facts.unit.tree
        self.text = facts.unit.text

    @cached_property
    def _nodes(self) -> list[Node]:
        nodes = [self.tree]
        for node in nodes:
            nodes += node.children
        return nodes

    @cached_property
    def by_kind(self) -> dict[str, list[Node]]:
        """The nodes that are no tokens, the outermost first."""
        found = defaultdict(list)
        for node in self._nodes:
            if not node.text:
                found[node.kind].append(node)
        return found

    def of_kind(self, *kinds: str) -> list[Node]:
        return [node for kind in kinds for node in self.by_kind.get(kind, ())]

    @cached_property
    def _parents(self) -> dict[Node, Node]:
        return {child: node for node in self._nodes for child in node.children if child is not ABSENT}

    def parent(self, node: Node) -> Node:
        return self._parents.get(node, ABSENT)

    def steps_up(self, node: Node) -> Iterator[tuple[Node, Node]]:
        """Each node around this one, the innermost first, with its child that leads here."""
        while parent := self.parent(node):
            yield parent, node
            node = parent

    @cached_property
    def _expressions(self) -> dict[tuple[int, int], Expression]:
        return {(item.start, item.end): item for item in self.facts.expressions}

    def expression(self, at: Spanned) -> Expression | None:
        return self._expressions.get((at.start, at.end))

    def value_of(self, at: Spanned) -> object:
        found = self.expression(at)
        return found.value if found else NO_VALUE

    @cached_property
    def _references(self) -> dict[int, Symbol]:
        return {reference.end: reference.symbol for reference in reversed(self.facts.references)}

    def symbol_at(self, token: Node) -> Symbol | None:
        return self._references.get(token.end) if token else None

    @cached_property
    def references_by_symbol(self) -> dict[Symbol, list[Reference]]:
        found = defaultdict(list)
        for reference in sorted(self.facts.references, key=lambda reference: reference.start):
            found[reference.symbol].append(reference)
        return dict(found)

    @cached_property
    def _calls(self) -> dict[int, Call]:
        return {call.end: call for call in self.facts.calls}

    def call_at(self, token: Node) -> Call | None:
        """The use of the operator, built-in or function that this token names."""
        return self._calls.get(token.end)

    def source(self, at: Spanned) -> str:
        """The code on one line, and cut short if it is long."""
        return shortened(one_line(self.text[at.start : min(at.end, at.start + 8 * _MAX_CODE)]), _MAX_CODE)

    def quote(self, at: Spanned) -> str:
        return quoted(self.source(at), 50)

    def is_same_code(self, first: Spanned, second: Spanned) -> bool:
        if abs((first.end - first.start) - (second.end - second.start)) > _MAX_CODE:
            return False
        first_words, second_words = (self.text[at.start : at.end].split() for at in (first, second))
        return "".join(first_words) == "".join(second_words)
