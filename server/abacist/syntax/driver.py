"""Runs LALR tables over tokens and builds the tree. This loop is where most parsing time goes."""

from collections.abc import Callable, Mapping
from functools import partial
from operator import itemgetter
from typing import Any

from abacist.syntax.tables import PLACEHOLDER, Tables
from abacist.syntax.tree import ABSENT, Node
from abacist.text.interruption import with_checkpoints

_Plan = tuple[tuple[int, bool], ...]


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
        self._pickers = [_picker(plan) for *_, plan in tables.rules]
        # For each state in which the only thing to do is to add the latest token to a repetition, the rule's name.
        only = (next(iter(steps)) if len(steps := set(row.values())) == 1 else 0 for row in tables.actions)
        self._appends = [tables.rules[~action][0] if action < 0 and self._extends[~action] else "" for action in only]

    def build(self, tokens: list[Node], start: str) -> Node | None:
        """The tree of `tokens`, which end with END, or None if the grammar refuses them."""
        actions, rules, fallbacks = self._tables.actions, self._tables.rules, self._fallbacks
        passes_up, extends, shortcuts = self._passes_up, self._extends, self._shortcuts
        pickers, appends = self._pickers, self._appends
        state, accepting = self._tables.starts[start]
        states: list[int] = []  # The states below the current one.
        nodes: list[Any] = []  # Each is a Node, and that of a repetition has a list of children.
        position = 0
        for token in with_checkpoints(tokens):
            kind = token.kind
            if kind in fallbacks and not self._fits(states, state, kind):
                kind = fallbacks[kind]
            while (action := actions[state].get(kind)) is not None and action < 0:
                rule = ~action
                if passes_up[rule]:
                    key = states[-1], action, kind
                    state = shortcuts.get(key) or self._pass_up(*key)
                    continue
                name, length, node_kind, inlines, plan = rules[rule]
                if extends[rule] and (head := nodes[-2]).start < head.end:
                    # One more item of a repetition. Its node is spliced away in the end, so it can simply grow.
                    item = nodes.pop()
                    head.children.append(item)
                    head.end = item.end
                    states.pop()
                    state = actions[states[-1]][name]
                    continue
                if not length:
                    nodes.append(Node(node_kind, position, position, "", [ABSENT] * len(plan)))
                    states.append(state)
                    state = actions[state][name]
                    continue
                parts = nodes[-length:]
                if length > 1:
                    del nodes[1 - length :], states[1 - length :]
                first, end = parts[0], parts[-1].end
                if first.start == first.end:
                    first = next((part for part in parts if part.start < part.end), first)
                children = pickers[rule](parts)
                if inlines and len(children) == 1 and children[0].start == first.start and children[0].end == end:
                    nodes[-1] = children[0]
                else:
                    nodes[-1] = Node(node_kind, first.start, end, "", children)
                state = actions[states[-1]][name]
            if action is None:
                return nodes[0] if state == accepting and token is tokens[-1] else None
            token.kind = kind  # Only now, so that recovery sees a refused token as it was written.
            position = token.end
            if appends[action] and (head := nodes[-1]).start < head.end:
                head.children.append(token)
                head.end = position
                state = actions[states[-1]][appends[action]]
            else:
                nodes.append(token)
                states.append(state)
                state = action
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


def _picker(plan: _Plan) -> Callable[[list[Node]], list[Node]]:
    """What makes a node's children of a rule's parts. For the common plans that is one slice, which is quick."""
    places = [place for place, splices in plan if place != PLACEHOLDER and not splices]
    if len(places) == len(plan):
        step = places[1] - places[0] if len(places) > 1 else 1
        wanted = range(places[0], places[-1] + 1, step) if places else range(0)
        if list(wanted) == places:
            return itemgetter(slice(wanted.start, wanted.stop, step))
    return partial(_children, plan)


def _children(plan: _Plan, parts: list[Node]) -> list[Node]:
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
    return children
