"""Runs LALR tables over kinds of token alone, to ask what could come next. It builds no tree."""

import heapq
from collections.abc import Iterable, Iterator, Mapping

from abacist.syntax.tables import END, Tables
from abacist.syntax.tree import Node


class Stack:
    """The parser's states. It never changes, so trying a continuation costs no copy."""

    __slots__ = ("below", "state")

    def __init__(self, state: int, below: "Stack | None" = None) -> None:
        self.state = state
        self.below: Stack = below or self

    def states(self) -> list[int]:
        stack, states = self, [self.state]
        while stack.below is not stack:
            stack = stack.below
            states.append(stack.state)
        return states[::-1]


class Automaton:
    def __init__(self, tables: Tables, start: str, fallbacks: Mapping[str, str]) -> None:
        self._tables = tables
        self._fallbacks = fallbacks
        first, self._accepting = tables.starts[start]
        self.start = Stack(first)
        self._terminals = [*tables.declared, *tables.literals, END]

    def feed(self, stack: Stack, kind: str) -> Stack | None:
        """The stack after a token, or None if the token cannot come here."""
        actions, rules = self._tables.actions, self._tables.rules
        state, below = stack.state, stack.below
        while (action := actions[state].get(kind)) is not None and action < 0:
            name, length = rules[~action][:2]
            if length == 0:
                below = Stack(state, below) if state != self.start.state else self.start
            for _ in range(length - 1):
                below = below.below
            state = actions[below.state][name]
        if action is None:
            return stack if kind == END and state == self._accepting else None
        return Stack(action, Stack(state, below) if state != self.start.state else self.start)

    def read(self, stack: Stack, kind: str) -> Stack | None:
        """Like `feed`, but a contextual keyword that cannot come here is tried as its fallback."""
        after = self.feed(stack, kind)
        if after is None and kind in self._fallbacks:
            return self.feed(stack, self._fallbacks[kind])
        return after

    def read_all(self, tokens: Iterable[Node]) -> Stack | None:
        """The stack after the beginning of a text, or None if that already has a mistake."""
        stack = self.start
        for token in tokens:
            after = self.read(stack, token.kind)
            if after is None:
                return None
            stack = after
        return stack

    def expected(self, stack: Stack) -> list[str]:
        row = self._tables.actions[stack.state]
        return [kind for kind in self._terminals if (kind in row or kind == END) and self.feed(stack, kind)]

    def completion(self, stack: Stack) -> Iterator[str]:
        """The fewest tokens that finish the text: a shortest path through the rules that are still open."""
        states = stack.states()
        actions, endings = self._tables.actions, self._tables.endings
        # Each entry: tokens so far, the stack's depth and top state, and the step that led here.
        queue: list[tuple[int, int, int, int]] = [(0, len(states) - 1, 0, stack.state)]
        steps: list[tuple[int, tuple[str, ...]]] = [(-1, ())]
        seen = set()
        while queue:
            cost, depth, step, state = heapq.heappop(queue)
            if state == self._accepting:
                parts = []
                while step > 0:
                    step, tokens = steps[step]
                    parts.append(tokens)
                return (token for tokens in reversed(parts) for token in tokens)
            if (depth, state) not in seen:
                seen.add((depth, state))
                for name, read, rest in endings[state]:
                    after = self._accepting if name[0] == "$" else actions[states[depth - read]][name]
                    steps.append((step, rest))
                    heapq.heappush(queue, (cost + len(rest), depth - read + 1, len(steps) - 1, after))
        return iter(())
