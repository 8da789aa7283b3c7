"""Mends a run of tokens until the grammar takes it, and notes each mistake on the way.

At a token that cannot come next, several small repairs are tried: inserting a token, dropping some, replacing one,
and closing the rules that are open. The repair after which the parser gets furthest wins. Every repair consumes input,
and any text can be finished by closing what is open, so recovery ends with a tree.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from abacist.syntax.automaton import Automaton, Stack
from abacist.syntax.scanning import has_line_break
from abacist.syntax.tables import END
from abacist.syntax.tree import Node
from abacist.text.interruption import checkpoint, with_checkpoints
from abacist.text.spans import Span

_LOOKAHEAD = 40  # How far a repair is tried out.
_MISTAKE_GAP = 4  # A fault within this many tokens of the last one is taken to be the same mistake.
_MAX_CLOSERS = 12
_MAX_DROPPED = 3
_MAX_REPAIRS = 100  # After this many, the rest of the declaration is left unread.


class Mistake(NamedTuple):
    """A place where the parser could not go on, and what recovery did about it."""

    text: str
    tokens: Sequence[Node]  # As they stand in the text, and then END.
    place: int  # Of the token that could not come next.
    expected: Sequence[str]
    inserted: Sequence[str]
    dropped: Sequence[Node]
    opener: Node | None  # The innermost bracket that is open here.

    @property
    def found(self) -> Node:
        return self.tokens[self.place]

    def token(self, distance: int) -> Node:
        """The token at this distance from the one found, or END if there is none."""
        place = self.place + distance
        return self.tokens[place if 0 <= place < len(self.tokens) else -1]


class Recovered(NamedTuple):
    tokens: list[Node]
    mistakes: list[Mistake]
    repairs: list[Span]


class _Repair(NamedTuple):
    inserted: tuple[str, ...]
    dropped: int
    back: int = 0  # 1 if it starts at the token before, since a parser often notices a mistake one token late.


def recover(automaton: Automaton, text: str, tokens: list[Node], brackets: Mapping[str, str]) -> Recovered:
    result = Recovered([], [], [])
    stacks = [automaton.start]  # One more than `result.tokens`.
    place, since_repair = 0, _MISTAKE_GAP
    while True:
        checkpoint()
        token = tokens[place]
        if after := automaton.read(stacks[-1], token.kind):
            result.tokens.append(token)
            if token.kind == END:
                return result
            stacks.append(after)
            place += 1
            since_repair += 1
            continue
        can_go_back = place > 0 and since_repair > 0
        repair = _choose_repair(automaton, stacks, text, tokens, place, can_go_back, len(result.repairs))
        first = place - repair.back
        dropped = tokens[first : first + repair.dropped]
        is_closer = token.kind == END or token.kind in brackets.values()
        if since_repair >= _MISTAKE_GAP and not (is_closer and _has_repaired_bracket(result, brackets)):
            opener = _open_bracket(result.tokens, brackets)
            expected = automaton.expected(stacks[-1])
            result.mistakes.append(Mistake(text, tokens, place, expected, repair.inserted, dropped, opener))
        if repair.back:
            result.tokens.pop()
            stacks.pop()
        at = result.tokens[-1].end if result.tokens else tokens[first].start
        result.repairs.append(Span(at, dropped[-1].end if dropped else at))
        for kind in repair.inserted:
            after = automaton.feed(stacks[-1], kind)
            if after is None:  # A conflict was resolved against the shortest ending.
                break
            result.tokens.append(Node(kind, at, at))
            stacks.append(after)
        place, since_repair = first + repair.dropped, 0
        if len(result.repairs) > _MAX_REPAIRS + _MISTAKE_GAP:
            return result


def first_mistake(automaton: Automaton, text: str, tokens: list[Node], brackets: Mapping[str, str]) -> Mistake | None:
    """Where the parser first stops, with no repair tried yet."""
    stack = automaton.start
    for place, token in enumerate(with_checkpoints(tokens)):
        after = automaton.read(stack, token.kind)
        if after is None:
            opener = _open_bracket(tokens[:place], brackets)
            return Mistake(text, tokens, place, automaton.expected(stack), (), (), opener)
        stack = after
    return None


def _choose_repair(
    automaton: Automaton, stacks: list[Stack], text: str, tokens: list[Node], place: int, can_go_back: bool, done: int
) -> _Repair:
    """The best small repair, or else the one that finishes the text. `done` is the number of repairs so far."""
    repair = None
    if done < _MAX_REPAIRS and not _is_past_the_end(automaton, stacks[-1], text, tokens, place):
        repair = _best_repair(automaton, stacks[-2:] if can_go_back else stacks[-1:], tokens, place)
    return repair or _finish(automaton, stacks, tokens, place, can_go_back)


def _is_past_the_end(automaton: Automaton, stack: Stack, text: str, tokens: list[Node], place: int) -> bool:
    """Whether the text is over, or was complete on an earlier line. Joining what follows to it would only mislead."""
    if tokens[place].kind == END:
        return True
    starts_line = place > 0 and has_line_break(text, tokens[place - 1].end, tokens[place].start)
    return starts_line and automaton.feed(stack, END) is not None


def _has_repaired_bracket(result: Recovered, brackets: Mapping[str, str]) -> bool:
    """Whether an earlier repair added or dropped a bracket, which would explain one that is left open or left over."""
    kinds = {*brackets, *brackets.values()}
    return any(
        kind in kinds for mistake in result.mistakes for kind in (*mistake.inserted, *(t.kind for t in mistake.dropped))
    )


def _finish(automaton: Automaton, stacks: list[Stack], tokens: list[Node], place: int, can_go_back: bool) -> _Repair:
    """Close all that is open, and drop what is left."""
    closers = tuple(automaton.completion(stacks[-1]))
    if tokens[place].kind == END and can_go_back and len(closers) > 1 and automaton.feed(stacks[-2], END):
        return _Repair((), 1, back=1)
    return _Repair(closers, len(tokens) - 1 - place)


def _best_repair(automaton: Automaton, stacks: list[Stack], tokens: list[Node], place: int) -> _Repair | None:
    best: tuple[float, _Repair] | None = None
    for cost, repair, stack in _repairs(automaton, stacks, len(tokens) - 1 - place):
        resume = place - repair.back + repair.dropped
        reached = _reach(automaton, stack, tokens, resume, place + _LOOKAHEAD)
        if reached > max(resume, place) and (best is None or reached - cost > best[0]):
            best = reached - cost, repair
    return best[1] if best else _skip(automaton, stacks[-1], tokens, place)


def _repairs(automaton: Automaton, stacks: list[Stack], left: int) -> Iterator[tuple[float, _Repair, Stack]]:
    """Each small repair with its cost and the stack after it. To drop a token costs more than to insert one."""
    for inserted, stack in _closings(automaton, stacks[-1]):
        for dropped in range(min(_MAX_DROPPED, left) + 1):
            if inserted or dropped:
                yield 0.7 * len(inserted) + 1.5 * dropped, _Repair(inserted, dropped), stack
    for back, stack in enumerate(reversed(stacks)):
        if back:
            yield 2.0, _Repair((), 1, back), stack
        for kind in automaton.expected(stack):
            if kind != END and (after := automaton.feed(stack, kind)):
                cost = 1.4 * back + _insertion_cost(kind)
                yield cost, _Repair((kind,), 0, back), after
                yield cost + 1.0, _Repair((kind,), 1, back), after


def _insertion_cost(kind: str) -> float:
    if kind in (";", ",", "NAME"):
        return 0.8
    return 1.2 if kind[0].isalpha() else 1.0


def _closings(automaton: Automaton, stack: Stack) -> Iterator[tuple[tuple[str, ...], Stack]]:
    """Each beginning of the shortest way to finish the text, with the stack after it."""
    inserted: tuple[str, ...] = ()
    yield inserted, stack
    for kind in islice(automaton.completion(stack), _MAX_CLOSERS):
        after = automaton.feed(stack, kind)
        if after is None:
            return
        inserted, stack = (*inserted, kind), after
        yield inserted, stack


def _skip(automaton: Automaton, stack: Stack, tokens: list[Node], place: int) -> _Repair | None:
    """Drop tokens until some that follow fit one of the open rules."""
    closings = list(_closings(automaton, stack))
    for resume in range(place + 1, len(tokens) - 1):
        for inserted, after in closings:
            if _reach(automaton, after, tokens, resume, resume + _MISTAKE_GAP) >= resume + _MISTAKE_GAP:
                return _Repair(inserted, resume - place)
    return None


def _reach(automaton: Automaton, stack: Stack, tokens: list[Node], place: int, limit: int) -> int:
    """How far the parser gets from `place`. Finishing the text counts as the limit."""
    while place < limit:
        after = automaton.read(stack, tokens[place].kind)
        if after is None:
            return place
        if tokens[place].kind == END:
            break
        stack = after
        place += 1
    return limit


def _open_bracket(tokens: list[Node], brackets: Mapping[str, str]) -> Node | None:
    opened: list[Node] = []
    for token in tokens:
        if token.kind in brackets:
            opened.append(token)
        elif opened and token.kind == brackets[opened[-1].kind]:
            opened.pop()
    return opened[-1] if opened else None
