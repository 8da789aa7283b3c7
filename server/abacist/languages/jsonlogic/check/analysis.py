"""One rule under each dialect that may apply to it: which of them is taken to be meant, and where they differ."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from abacist.languages.jsonlogic.data.values import Value, is_same, write
from abacist.languages.jsonlogic.library.dialect import Dialect
from abacist.languages.jsonlogic.library.evaluation import Evaluation, Input
from abacist.languages.jsonlogic.library.json_eval_rs.operators import JSON_EVAL_RS, JSON_EVAL_RS_SAFE_NAN
from abacist.languages.jsonlogic.library.json_logic_js.operators import JSON_LOGIC_JS
from abacist.languages.jsonlogic.library.operators import Term
from abacist.languages.jsonlogic.library.reading import Reading
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.syntax.tree import Node
from abacist.text.wording import shortened


class Analysis:
    """A rule in one dialect. Each part is worked out when it is first needed."""

    def __init__(self, node: Node, dialect: Dialect, given: Input) -> None:
        self.dialect = dialect
        self._node = node
        self._given = given

    @cached_property
    def reading(self) -> Reading:
        return Reading(self._node, self.dialect)

    @cached_property
    def constants(self) -> Evaluation:
        """What holds whatever the data is. Warnings rest on this alone."""
        return Evaluation(self.reading)

    @cached_property
    def sampled(self) -> Evaluation:
        return self.constants if self._given.data is NO_VALUE else Evaluation(self.reading, self._given)

    @property
    def fails_to_negate(self) -> bool:
        find = self.dialect.unnegated_operand
        return find is not None and find(self.reading.root) is not None

    @property
    def takes_as_written(self) -> bool:
        return not (self.reading.refusals or self.reading.oversights or self.fails_to_negate)

    @property
    def may_give_null_for_number(self) -> bool:
        """Whether some arithmetic gives null, or stands in a loop, where not all of its values are kept."""
        evaluation = self.sampled
        return any(
            term.operator and term.operator.result.may_be("number") and (term.loop or evaluation.outcomes[term] is None)
            for term in self.reading.terms
        )

    @cached_property
    def _refused(self) -> set[Term]:
        """The terms that have a refused one inside them."""
        refused: set[Term] = set()
        for start in self.reading.refusals:
            term: Term | None = start
            while term and term not in refused:
                refused.add(term)
                term = term.parent
        return refused

    @cached_property
    def terms(self) -> Mapping[Node, Term]:
        return {term.node: term for term in self.reading.terms}

    def result(self, node: Node, uses_sample: bool) -> "Result | None":
        """None where this dialect does not run the node, or its value is not known."""
        term = self.terms.get(node)
        if term is None:
            return None
        outcome = (self.sampled if uses_sample else self.constants).outcomes[term]
        if term in self._refused and (self.dialect.compiles or outcome is NO_VALUE or isinstance(outcome, Failure)):
            return Result(self.dialect, NO_VALUE)
        return None if outcome is NO_VALUE else Result(self.dialect, outcome)


class Result(NamedTuple):
    dialect: Dialect
    outcome: Value  # A value, a Failure, or NO_VALUE if the dialect refuses the rule.

    @property
    def is_refusal(self) -> bool:
        return self.outcome is NO_VALUE

    @property
    def is_failure(self) -> bool:
        return isinstance(self.outcome, Failure)

    def agrees(self, other: "Result") -> bool:
        if self.is_refusal or other.is_refusal:
            return self.is_refusal == other.is_refusal
        if self.is_failure or other.is_failure:
            return self.is_failure == other.is_failure
        return is_same(self.outcome, other.outcome)

    def text(self, limit: int) -> str:
        if isinstance(self.outcome, Failure):
            return shortened(f"throws {self.outcome.name}".strip(), limit)
        return "refused" if self.is_refusal else shortened(write(self.outcome, self.dialect.number_text), limit)


class Comparison:
    """`possible` are the dialects that may be meant, in order. `others` are only compared with them.

    `seconds` are further engines that the rule's host runs it on.
    """

    def __init__(self, possible: Sequence[Analysis], others: Sequence[Analysis], seconds: Sequence[Analysis]) -> None:
        self.possible = possible
        self.chosen = next((item for item in possible if item.takes_as_written), None) or min(possible, key=_unfitness)
        self._others = others
        self._seconds = seconds

    @cached_property
    def compared(self) -> list[Analysis]:
        """The chosen one first. Safe NaN handling can differ from json-eval-rs only where that gives a null."""
        analyses = {item.dialect.name: item for item in (self.chosen, *self.possible, *self._others)}
        if (
            analyses[JSON_EVAL_RS_SAFE_NAN.name] is not self.chosen
            and not analyses[JSON_EVAL_RS.name].may_give_null_for_number
        ):
            del analyses[JSON_EVAL_RS_SAFE_NAN.name]
        return list(analyses.values())

    @cached_property
    def accepting(self) -> list[Analysis]:
        """Those that may be meant, and would run the rule."""
        if self.is_known:
            return [self.chosen]
        return [item for item in self.compared if item is self.chosen or not item.reading.refusals]

    @cached_property
    def running(self) -> list[Analysis]:
        """Those whose values the user may get."""
        return [*self.accepting, *self._seconds]

    @property
    def is_known(self) -> bool:
        return len(self.possible) == 1

    @property
    def listed(self) -> list[Analysis]:
        """Those whose values hover lists. Where the dialect is known, the others are of no interest."""
        return self.running if self.is_known else self.compared

    @cached_property
    def may_be_json_logic_js(self) -> bool:
        return any(item.dialect.is_javascript for item in self.accepting)

    def results(self, node: Node, among: Sequence[Analysis], uses_sample: bool) -> list[Result]:
        """Each one's result if they are not all alike, and otherwise nothing."""
        if len(among) < 2:
            return []
        results = [result for item in among if (result := item.result(node, uses_sample))]
        results = [result for result in results if not _repeats_its_base(result, results)]
        return [] if all(result.agrees(results[0]) for result in results) else results

    def differs_in_second(self, node: Node) -> bool:
        """Whether the host's second engine gives a constant another value."""
        return bool(self.results(node, [self.chosen, *self._seconds], uses_sample=False))

    def is_unknown_in_second(self, node: Node) -> bool:
        """Whether the host's second engine may give another value on the sample, without our knowing which."""
        return any(node in item.terms and item.result(node, uses_sample=True) is None for item in self._seconds)

    def is_settled(self, term: Term) -> bool:
        """Whether every dialect that may be meant has the same constant outcome for a term."""
        own = self.chosen.result(term.node, uses_sample=False)
        others = (item.result(term.node, uses_sample=False) for item in self.accepting if item is not self.chosen)
        return own is not None and all(other is not None and other.agrees(own) for other in others)


def _repeats_its_base(result: Result, results: Sequence[Result]) -> bool:
    """A variant of a dialect, such as safe NaN handling, is mentioned only where its result differs."""
    return any(other.dialect.name == result.dialect.variant_of and result.agrees(other) for other in results)


def _unfitness(analysis: Analysis) -> tuple[int, bool]:
    """Where no dialect takes a rule as written, a tie goes to the engine that most people use."""
    return len(analysis.reading.refusals), analysis.dialect.name != JSON_LOGIC_JS.name
