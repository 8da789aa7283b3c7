"""Goes through every path of a computation whose choices rest on unknown values. It needs z3, and names no language.

The computation is plain Python that calls `decide`. It is run once for each path, from its start.
"""

from collections.abc import Callable, Generator, Sequence
from typing import Any, TypeVar

import z3

from abacist.semantics.constants import Unsupported

T = TypeVar("T")
Formula = Any
"""A term of z3, of any sort."""

# These limits are counts and not times, so the same question always has the same answer.
MAX_PATHS = 4_000
_WORK_FOR_A_BRANCH = 300_000
_WORK_FOR_A_MODEL = 3_000_000
_MAX_WORK = 15_000_000  # For all the questions about one function that get no answer.
_MAX_MEGABYTES = 2_000


class Impossible(BaseException):
    """No values lead along this path. It is no `Exception`, so that the code that is run cannot catch it."""


class OutOfWork(Exception):
    """The limits are reached, and some paths were not gone through."""


class Search:
    def __init__(self) -> None:
        z3.set_param("memory_max_size", _MAX_MEGABYTES)
        self.context = z3.Context()  # A new one, so that no answer rests on earlier work.
        self._solver = z3.SimpleSolver(ctx=self.context)
        self._solver.set(rlimit=_WORK_FOR_A_BRANCH)
        self._undo: list[Callable[[], object]] = []
        self._prefix: Sequence[int] = ()  # The choices that lead to the path that is being run.
        self._taken: list[int] = []
        self._pending: list[Sequence[int]] = []
        self._paths = 0
        self._names = 0
        self._unanswered = 0

    def paths(self, computation: Callable[[], T]) -> Generator[T, None, None]:
        """Each result is yielded while the facts of its path hold, so another search may start from there."""
        pending: list[Sequence[int]] = [()]
        while pending:
            self._paths += 1
            if self._paths > MAX_PATHS:
                raise OutOfWork(f"there are more than {MAX_PATHS:,} paths to go through")
            self._prefix, self._taken, self._pending = pending.pop(), [], pending
            mark = len(self._undo)
            self._solver.push()
            try:
                yield computation()
            except Impossible:
                pass
            finally:
                self._solver.pop()
                while len(self._undo) > mark:
                    self._undo.pop()()

    def on_leaving(self, undo: Callable[[], object]) -> None:
        """Have a change taken back when the search leaves this path."""
        self._undo.append(undo)

    def append(self, items: list[T], item: T) -> T:
        """Add an item for as long as the search is on this path."""
        items.append(item)
        self.on_leaving(items.pop)
        return item

    def variable(self, sort: Any) -> Formula:
        self._names += 1
        return z3.Const(f"v{self._names}", sort)

    def choose(self, count: int) -> int:
        """A free choice. The numbers are tried from 0 up."""
        return self._choice(lambda: range(count))

    def decide(self, condition: Formula) -> bool:
        """Whether the condition holds on this path. If it may go either way, the other way is another path."""
        if isinstance(condition, bool):
            return condition
        condition = z3.simplify(condition)
        if z3.is_true(condition) or z3.is_false(condition):
            return bool(z3.is_true(condition))
        ways = (condition, z3.Not(condition))

        def possible() -> Sequence[int]:
            if not self._may_hold(ways[0]):
                return (1,)
            return (0, 1) if self._may_hold(ways[1]) else (0,)

        way = self._choice(possible)
        self._solver.add(ways[way])
        return way == 0

    def require(self, condition: Formula) -> None:
        """Go on only where the condition holds."""
        if condition is False:
            raise Impossible
        if condition is not True:
            self._choice(lambda: (0,) if self._may_hold(condition) else ())
            self._solver.add(condition)

    def state(self, fact: Formula) -> None:
        """Add a fact about new variables, which cannot make the path impossible."""
        self._solver.add(fact)

    def model(self, wishes: Sequence[Sequence[Formula]]) -> Any:
        """Values that lead along this path, or None if there are none. Of each wish, the first possible form is met."""
        answer, found = self._solve([], _WORK_FOR_A_MODEL)
        if answer == z3.unsat:
            return None
        met: list[Formula] = []
        # All the first forms together are often possible, and they may make a hard question easy.
        _, ideal = self._solve([forms[0] for forms in wishes], _WORK_FOR_A_BRANCH)
        if ideal is not None:
            return ideal
        for forms in wishes:
            for form in forms:
                is_met = found is not None and z3.is_true(found.eval(form, model_completion=True))
                better = found if is_met else self._solve([*met, form], _WORK_FOR_A_BRANCH)[1]
                if better is not None:
                    met.append(form)
                    found = better
                    break
        if found is None:
            raise Unsupported("the solver reached its limit")
        return found

    def _choice(self, possible: Callable[[], Sequence[int]]) -> int:
        if len(self._taken) < len(self._prefix):
            way = self._prefix[len(self._taken)]
        else:
            ways = possible()
            if not ways:
                raise Impossible
            way = ways[0]
            self._pending += [(*self._taken, other) for other in reversed(ways[1:])]
        self._taken.append(way)
        return way

    def _may_hold(self, condition: Formula) -> bool:
        """True also if the solver cannot tell."""
        answer = self._solver.check(condition)
        self._count(answer, _WORK_FOR_A_BRANCH)
        return bool(answer != z3.unsat)

    def _solve(self, conditions: Sequence[Formula], work: int) -> tuple[Any, Any]:
        """A solver that starts anew simplifies more than one that keeps its state."""
        solver = z3.SimpleSolver(ctx=self.context)
        solver.set(rlimit=work)
        solver.add(self._solver.assertions(), *conditions)
        answer = solver.check()
        self._count(answer, work)
        return answer, solver.model() if answer == z3.sat else None

    def _count(self, answer: Any, work: int) -> None:
        if answer == z3.unknown:
            self._unanswered += work
            if self._unanswered > _MAX_WORK:
                raise OutOfWork("the solver reached its limit")
