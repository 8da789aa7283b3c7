"""A grammar's LALR tables as plain data."""

from typing import NamedTuple

END = "$END"

# In a rule's plan, which says where each child of the new node comes from, other entries are symbols' places.
PLACEHOLDER = -1

# A rule: its name, its length, its node's kind, whether a lone child stands for the node, and its plan.
# The plan pairs each child's place with whether that child's own children are spliced in.
Rule = tuple[str, int, str, bool, tuple[tuple[int, bool], ...]]

# A way to finish a rule from some state: its name, how many symbols of it are read, and the fewest tokens that end it.
Ending = tuple[str, int, tuple[str, ...]]


class Tables(NamedTuple):
    # For each state and symbol: the next state, or the complement (~) of the number of the rule to reduce.
    actions: list[dict[str, int]]
    rules: list[Rule]
    endings: list[list[Ending]]
    starts: dict[str, tuple[int, int]]  # For each start rule: the first state and the accepting one.
    literals: list[str]
    declared: list[str]
    conflicts: list[str]  # The rules that lose a shift/reduce conflict.
