"""Works out the value of each part of a rule, with sample data or without."""

from collections.abc import Callable
from typing import NamedTuple

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.library.operators import Resolver, Run, Scope, Term
from abacist.languages.jsonlogic.library.reading import Reading
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.semantics.constants import MAX_LENGTH, NO_VALUE, Budget, Failure, OverBudget
from abacist.text.interruption import with_checkpoints

INVALID_ARGUMENTS = "Invalid Arguments"
MAX_ROUNDS = 4
_STEP_COST = 3  # A rule may be run by each of three engines.


class Unknown(Exception):
    """The value depends on data that is not given, on the clock, or on code that only the application has."""


class Input(NamedTuple):
    """What a rule is run on."""

    data: Value = NO_VALUE
    resolve: Resolver | None = None
    unknown_paths: tuple[str, ...] = ()  # The host supplies these, and the data does not tell their values.


NO_INPUT = Input()


class _Scope:
    """The `Scope` that operators are run on. Its methods are described there."""

    __slots__ = ("_above", "_context", "_data", "_reads", "evaluation", "is_round")

    def __init__(self, evaluation: "Evaluation", data: Value, is_round: bool) -> None:
        self.evaluation = evaluation
        self._data = data
        self.is_round = is_round
        self._above: _Scope | None = None
        self._context: Value = None
        self._reads = 0  # Of what differs from one round to the next.

    @property
    def data(self) -> Value:
        self._reads += 1
        if self._data is NO_VALUE:
            raise Unknown
        return self._data

    @property
    def above(self) -> "_Scope | None":
        self._reads += 1
        return self._above

    @property
    def context(self) -> Value:
        self._reads += 1
        return self._context

    def inner(self, data: Value, context: Value = None) -> "_Scope":
        scope = _Scope(self.evaluation, data, is_round=True)
        scope._above, scope._context = self, context
        return scope

    def beside(self, context: Value) -> "_Scope":
        self._reads += 1
        return self.inner(self._data, context)

    def value(self, term: Term) -> Value:
        if term.form == "literal" and not term.refusal:
            return term.literal
        if self.is_round:
            return self._value_in_round(term)
        outcome = self.evaluation.outcomes[term]
        if outcome is NO_VALUE:
            raise Unknown
        if isinstance(outcome, Failure):
            raise outcome.with_traceback(None)
        return outcome

    def _value_in_round(self, term: Term) -> Value:
        evaluation, reads = self.evaluation, self._reads
        evaluation.budget.spend(_STEP_COST)
        value = evaluation.same_in_all_rounds.get(term, NO_VALUE)
        if value is NO_VALUE:
            value = self.run(term)
            if self._reads == reads:
                evaluation.same_in_all_rounds[term] = value
        if term.parent is term.loop:
            evaluation.last_rounds[term] = self._data, value
        rounds = evaluation.rounds.setdefault(term, [])
        if len(rounds) <= MAX_ROUNDS:
            rounds.append(value)
        return value

    def values(self, term: Term) -> list[Value]:
        values = [self.value(argument) for argument in term.arguments]
        if term.operator and term.operator.spreads and term.is_bare and isinstance(values[0], list):
            values = values[0]
        if self.is_round:
            self.spend_on(values)
        return values

    def spend(self, steps: int = 1) -> None:
        self.evaluation.budget.spend(steps)

    def spend_on(self, values: list[Value]) -> None:
        pending, evaluation = [values], self.evaluation
        before = evaluation.size_left
        while pending:
            items = pending.pop()
            evaluation.size_left -= len(items)
            for item in items:
                if isinstance(item, list) and id(item) in evaluation.sizes:
                    evaluation.size_left -= evaluation.sizes[id(item)][0]
                elif isinstance(item, list):
                    pending.append(item)
                elif isinstance(item, dict):
                    pending.append(list(item.values()))
                elif isinstance(item, str):
                    evaluation.size_left -= len(item) // 8
            if evaluation.size_left < 0:
                raise OverBudget
        evaluation.sizes[id(values)] = before - evaluation.size_left, values

    def number(self, result: float) -> Value:
        return self.evaluation.dialect.number(result)

    def named_rule(self, name: str) -> Value:
        resolve = self.evaluation.resolve
        return resolve(name, self.evaluation.dialect.name) if resolve else NO_VALUE

    def run(self, term: Term) -> Value:
        if refusal := term.refusal:
            name = "Unknown Operator" if refusal.code is own.UNKNOWN_OPERATOR else INVALID_ARGUMENTS
            raise Failure(refusal.message, name if self.evaluation.dialect.names_failures else "")
        if term.form == "array":
            return self.values(term)
        if term.form == "template":
            return dict(zip(term.keys, self.values(term), strict=True))
        if term.operator is None or term.operator.run is None:
            raise Unknown
        if self.evaluation.unknown_paths and term.has(Trait.READS_VALUE) and self._reads_unknown_path(term):
            raise Unknown
        return term.operator.run(term, self)

    def _reads_unknown_path(self, read: Term) -> bool:
        """Whether it reads such a path, or an object around one."""
        if self.data is not self.evaluation.data:
            return False
        steps = self.values(read)[: None if read.has(Trait.TAKES_STEPS) else 1]
        prefix = "".join(f"{step}." for step in steps if step not in (None, ""))
        return any(f"{path}.".startswith(prefix) for path in self.evaluation.unknown_paths)


class Evaluation:
    """The outcome of every term of a rule, also of those in branches that are not taken."""

    def __init__(self, reading: Reading, given: Input = NO_INPUT) -> None:
        self.dialect = reading.dialect
        self.data, self.resolve, self.unknown_paths = given
        self.budget = Budget()
        self.size_left = MAX_LENGTH
        self.outcomes: dict[Term, Value] = {}  # A value, NO_VALUE, or a Failure.
        self.rounds: dict[Term, list[Value]] = {}  # For a term inside a loop, its first few values.
        self.same_in_all_rounds: dict[Term, Value] = {}  # The terms inside a loop that read nothing of their round.
        self.sizes: dict[int, tuple[int, list[Value]]] = {}  # By `id`. Holding the list keeps its `id` from reuse.
        self.last_rounds: dict[Term, tuple[Value, Value]] = {}  # For a loop's rule, its last data and value.
        whole = _Scope(self, self.data, is_round=False)
        within_loop = _Scope(self, NO_VALUE, is_round=False)
        for term in with_checkpoints(reading.terms):
            if term.form == "literal" and not term.refusal:
                self.outcomes[term] = term.literal
            else:
                self._record(term, within_loop if term.loop else whole, None)
        if self.dialect.run_whole:
            self._record(reading.root, whole, self.dialect.run_whole)

    def _record(self, term: Term, scope: _Scope, run: Run | None) -> None:
        try:
            self.outcomes[term] = run(term, scope) if run else scope.run(term)
        except (Unknown, OverBudget):
            self.outcomes[term] = NO_VALUE
        except Failure as failure:
            self.outcomes[term] = failure.with_traceback(None)  # That would keep all its callers' locals alive.

    def value(self, term: Term) -> Value:
        """NO_VALUE where it has none or fails."""
        outcome = self.outcomes[term]
        return NO_VALUE if isinstance(outcome, Failure) else outcome

    def own_failure(self, term: Term) -> Failure | None:
        """The failure that starts at this term, and is not handed up from an argument."""
        outcome = self.outcomes[term]
        if isinstance(outcome, Failure) and not any(self.outcomes[item] is outcome for item in term.arguments):
            return outcome
        return None


def eager(function: Callable[..., Value]) -> Run:
    """An operator that evaluates all its arguments, and is given those that it uses."""

    def run(term: Term, scope: Scope) -> Value:
        return function(*scope.values(term)[: term.operator.uses if term.operator else None])

    return run
