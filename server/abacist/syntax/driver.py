"""Runs LALR tables over tokens and builds the tree. This loop is where most parsing time goes."""

from collections.abc import Mapping
from typing import cast

from abacist.syntax.tables import PLACEHOLDER, Tables
from abacist.syntax.tree import ABSENT, Node
from abacist.text.interruption import with_checkpoints


class Driver:
    def __init__(self, tables: Tables, fallbacks: Mapping[str, str]) -> None:
        self._tables = tables
        self._fallbacks = fallbacks
        # Most reductions only pass an operand up through the levels of precedence, and build nothing.
        self._passes_up = [
            name if length == 1 and inlines and plan == ((0, False),) else None
            for name, length, _, inlines, plan in tables.rules
        ]
        self._extends = [
            length == 2 and kind.startswith("_") and plan == ((0, True), (1, False))
            for _, length, kind, _, plan in tables.rules
        ]
        self._shortcuts: dict[tuple[int, int, str], int] = {}

    def build(self, tokens: list[Node], start: str) -> Node | None:
        """The tree of `tokens`, which end with END, or None if the grammar refuses them."""
        actions, rules, fallbacks = self._tables.actions, self._tables.rules, self._fallbacks
        passes_up, extends, shortcuts = self._passes_up, self._extends, self._shortcuts
        state, accepting = self._tables.starts[start]
        states: list[int] = []  # The states below the current one.
        nodes: list[Node] = []
        position = 0
        for token in with_checkpoints(tokens):
            kind = token.kind
            if kind in fallbacks and not self._fits(states, state, kind):
                kind = fallbacks[kind]
            while (action := actions[state].get(kind)) is not None and action < 0:
                if passes_up[~action]:
                    key = states[-1], action, kind
                    state = shortcuts.get(key) or self._pass_up(*key)
                    continue
                name, length, node_kind, inlines, plan = rules[~action]
                if extends[~action] and (head := nodes[-2]).start < head.end:
                    # One more item of a repetition. Its node is spliced away in the end, so it can simply grow.
                    item = nodes.pop()
                    cast("list[Node]", head.children).append(item)
                    head.end = item.end
                    states.pop()
                    state = actions[states[-1]][name]
                    continue
                if length:
                    parts = nodes[-length:]
                    del nodes[-length:]
                    state = states[-length]
                    del states[-length:]
                    node = _node(node_kind, parts, plan, inlines)
                else:
                    node = Node(node_kind, position, position, "", [ABSENT] * len(plan))
                nodes.append(node)
                states.append(state)
                state = actions[state][name]
            if action is None:
                return nodes[0] if state == accepting and token is tokens[-1] else None
            token.kind = kind  # Only now, so that recovery sees a refused token as it was written.
            nodes.append(token)
            states.append(state)
            state = action
            position = token.end
        return None

    def _pass_up(self, below: int, first: int, kind: str) -> int:
        """The state after a whole run of such reductions, which is remembered to be taken in one step next time."""
        actions, action = self._tables.actions, first
        while action < 0 and (name := self._passes_up[~action]):
            state = actions[below][name]
            action = actions[state].get(kind, 0)
        self._shortcuts[below, first, kind] = state
        return state

    def _fits(self, states: list[int], state: int, kind: str) -> bool:
        """Whether a token would be shifted. LALR may reduce on a token that it then refuses, so follow that through."""
        actions, rules = self._tables.actions, self._tables.rules
        depth, above = len(states), [state]
        while (action := actions[above[-1]].get(kind)) is not None and action < 0:
            name, length = rules[~action][:2]
            depth -= max(length - len(above), 0)
            del above[max(len(above) - length, 0) :]
            above.append(actions[above[-1] if above else states[depth - 1]][name])
        return action is not None


def _node(kind: str, parts: list[Node], plan: tuple[tuple[int, bool], ...], inlines: bool) -> Node:
    children: list[Node] = []
    for place, splices in plan:
        if place == PLACEHOLDER:
            children.append(ABSENT)
        elif not splices:
            children.append(parts[place])
        elif children:
            children += parts[place].children
        else:
            # Taking over the list, rather than copying it, keeps a long repetition linear.
            spliced = parts[place].children
            children = spliced if type(spliced) is list else list(spliced)
    first = parts[0]
    if first.start == first.end:
        first = next((part for part in parts if part.start < part.end), first)
    start, end = first.start, parts[-1].end
    if inlines and len(children) == 1 and children[0].start == start and children[0].end == end:
        return children[0]
    return Node(kind, start, end, "", children)
