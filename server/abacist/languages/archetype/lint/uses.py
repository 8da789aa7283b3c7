"""Joins the tree of a unit to its facts: what a name means, and which code runs before which."""

from collections.abc import Iterator
from functools import cached_property

from abacist.languages.archetype.data.types import UNKNOWN, Type
from abacist.languages.archetype.data.values import Rational
from abacist.languages.archetype.syntax.nodes import bare, plain_name
from abacist.semantics.facts import Call
from abacist.semantics.symbols import Definition, Symbol
from abacist.semantics.uses import UnitUses
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Spanned, covers

SEQUENCES = ("block", "sequence", "parentheses")
LOOPS = ("for", "iter", "while")
ORDERINGS = ("<", "<=", ">", ">=")
COMPARISONS = (*ORDERINGS, "=", "<>")
STORED_KINDS = ("variable", "parameter", "asset", "states")

# For each construct that may skip some of its children: the index of the first that it may skip.
_FIRST_OPTIONAL = {"if": 1, "ternary": 1, "match": 2, "for": 2, "iter": 3, "while": 1, "to_state": 2}
_CHOICES = ("if", "ternary", "match")


def kind_of(symbol: Symbol | None) -> str:
    """The kind of a name of the file, as `Declared` has it. It is empty for a local."""
    return symbol.key.rpartition(" ")[0] if symbol else ""


def name_in(symbol: Symbol) -> str:
    return symbol.key.rpartition(" ")[2].partition("@")[0]


def operand_types(call: Call) -> list[Type]:
    return [type_ if isinstance(type_, Type) else UNKNOWN for type_ in call.types]


def is_failure(node: Node) -> bool:
    """Whether an instruction is just `fail(..)`."""
    node = bare(node)
    return node.kind == "fail" and node.children[0].kind != "fail_some"


class Uses(UnitUses):
    def type_of(self, node: Spanned) -> Type:
        found = self.expression(node)
        return found.type if found and isinstance(found.type, Type) else UNKNOWN

    def sign_of(self, node: Spanned) -> int | None:
        """A number with the sign of a constant number, or None for any other expression."""
        value = self.value_of(node)
        if isinstance(value, Rational):
            return value.numerator
        return value if type(value) is int else None

    def symbol_of(self, node: Node) -> Symbol | None:
        """What an expression means, if it is just a name."""
        node = bare(node)
        return self.symbol_at(node.children[1]) if node.kind == "name" else None

    def local_of(self, node: Node) -> Definition[Type] | None:
        symbol = self.symbol_of(node)
        return self.facts.definitions.get(symbol.key) if symbol and not kind_of(symbol) else None

    @cached_property
    def _initial_values(self) -> dict[int, Node]:
        """By the end of each local's name."""
        values = {item.children[0].end: item.children[1] for item in self.of_kind("section_constant")}
        for _, names, _, value in (local.children for local in self.of_kind("local")):
            if len(names.children) == 1:
                values[names.children[0].end] = value
        return values

    def resolved(self, node: Node) -> Node:
        """The expression, or the one that it stands for if it names a local that never changes."""
        while (local := self.local_of(node)) and not local.is_assigned and local.end in self._initial_values:
            node = self._initial_values[local.end]
        return bare(node)

    def is_same_value(self, first: Node, second: Node) -> bool:
        return self.is_same_code(self.resolved(first), self.resolved(second))

    @cached_property
    def comparisons(self) -> list[Node]:
        return [node for node in self.of_kind("binary") if node.children[1].kind in COMPARISONS]

    def function_calls(self) -> Iterator[tuple[Symbol, Call]]:
        for call in self.facts.calls:
            if isinstance(call.target, Symbol) and kind_of(call.target) == "function":
                yield call.target, call

    def names_in(self, node: Node) -> Iterator[Node]:
        return (part for part in node.walk() if part.kind == "name" and plain_name(part))

    def branch_around(self, node: Node) -> Node:
        """The innermost branch or body of a loop that holds the node, or ABSENT if the node always runs."""
        for parent, child in self.steps_up(node):
            if parent.kind in _FIRST_OPTIONAL and child not in parent.children[: _FIRST_OPTIONAL[parent.kind]]:
                return child
        return ABSENT

    def always_precedes(self, first: Node, second: Spanned) -> bool:
        """Whether the first has run whenever the second does."""
        if first.end > second.end:
            return False
        branch = self.branch_around(first)
        return not branch or covers(branch, second)

    def may_follow(self, first: Node, second: Spanned) -> bool:
        """Whether the second comes later, and not in another branch of the same choice."""
        if second.start < first.end:
            return False
        for parent, child in self.steps_up(first):
            if covers(parent, second):
                if parent.kind in _CHOICES:
                    return child in parent.children[: _FIRST_OPTIONAL[parent.kind]]
                return child.kind != "to_state"
        return True

    def loop_around(self, node: Node, declaration: Spanned) -> Node:
        """The outermost loop that repeats the node, but not the declaration."""
        found = ABSENT
        for parent, child in self.steps_up(node):
            is_repeated = parent.kind == "while" or (parent.kind in LOOPS and child is parent.children[-1])
            if is_repeated and not covers(parent, declaration):
                found = parent
        return found
