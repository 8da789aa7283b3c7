"""Says why a rule has its value: which operand decided it, which branch was taken, and what did not run."""

from collections.abc import Callable, Iterator, Sequence

from abacist.languages.jsonlogic.data.values import Value, is_truthy
from abacist.languages.jsonlogic.library.evaluation import Evaluation
from abacist.languages.jsonlogic.library.operators import Term
from abacist.languages.jsonlogic.library.shared import conditions, is_short_circuit
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.nodes import abridged_text
from abacist.semantics.constants import NO_VALUE
from abacist.text.wording import listed, quoted

_WIDTH = 70


def skipped_arguments(call: Term, value_of: Callable[[Term], Value]) -> Sequence[Term]:
    """The arguments that surely do not run, given the values that are known."""
    arguments = call.arguments
    if is_short_circuit(call):
        stops_at = call.has(Trait.STOPS_AT_TRUE)
        for operand in arguments:
            if (value := value_of(operand)) is not NO_VALUE and is_truthy(value) == stops_at:
                return arguments[operand.index + 1 :]
        return ()
    skipped: list[Term] = []
    for test in conditions(call) if call.has(Trait.CHOOSES) else ():
        if (value := value_of(test)) is NO_VALUE:
            continue
        if is_truthy(value):
            return [*skipped, *arguments[test.index + 2 :]]
        skipped.append(arguments[test.index + 1])
    return skipped


class Reasons:
    """Terms must be explained after their arguments."""

    def __init__(self, evaluation: Evaluation, text_of: Callable[[Value], str]) -> None:
        self._evaluation = evaluation
        self._text_of = text_of
        self._deciders: dict[Term, Term] = {}  # For `and` and `or`, the innermost operand whose value they give.

    def explain(self, call: Term) -> Iterator[str]:
        """Of a call that has a value."""
        if is_short_circuit(call) and call.arguments:
            yield from self._connective(call)
        elif call.has(Trait.CHOOSES) and len(call.used) > 1:
            yield from self._choice(call)
        else:
            yield from self._details(call)

    def _is_true(self, term: Term) -> bool:
        return is_truthy(self._evaluation.value(term))

    def _shown(self, term: Term) -> str:
        return quoted(self._text_of(self._evaluation.value(term)))

    def _connective(self, call: Term) -> Iterator[str]:
        stops_at = call.has(Trait.STOPS_AT_TRUE)
        operand = next((item for item in call.arguments if self._is_true(item) == stops_at), None)
        if operand is None:
            yield f"Every operand is {'false' if stops_at else 'true'}."
        elif self._evaluation.value(operand) is not NO_VALUE:
            decider = self._deciders[call] = self._deciders.get(operand, operand)
            where = "" if decider is operand else "in it, "
            yield f"Operand {operand.index + 1} decides: {where}{_source(decider)} gives {self._shown(decider)}."
            yield from self._details(decider)

    def _choice(self, choice: Term) -> Iterator[str]:
        tests = conditions(choice)
        taken = next((test for test in tests if self._is_true(test)), None)
        if taken:
            branch = choice.arguments[taken.index + 1]
            yield f"Condition {taken.index // 2 + 1}, {_source(taken)}, holds: it takes the branch {_source(branch)}."
            yield from self._details(self._deciders.get(taken, taken))
            return
        outcome = f"takes the last branch, {_source(choice.used[-1])}" if len(choice.used) % 2 else "gives null"
        yield f"No condition holds, so it {outcome}."
        if len(tests) == 1:
            decider = self._deciders.get(tests[0], tests[0])
            yield f"{_source(decider)} gives {self._shown(decider)}."
            yield from self._details(decider)

    def _details(self, term: Term) -> Iterator[str]:
        """What a test was given."""
        operands, evaluation = term.used, self._evaluation
        if term.has(Trait.TESTS_ITEMS) and len(operands) > 1:
            yield from self._deciding_item(term)
        elif len(operands) > 1 and all(evaluation.value(operand) is not NO_VALUE for operand in operands):
            if term.has(Trait.EQUALITY) or term.has(Trait.ORDERING):
                yield f"`{term.name}` compares {listed([self._shown(operand) for operand in operands[:6]], 'and')}."
            elif term.has(Trait.SEARCHES):
                yield f"`{term.name}` looks for {self._shown(operands[0])} in {self._shown(operands[1])}."

    def _deciding_item(self, loop: Term) -> Iterator[str]:
        evaluation = self._evaluation
        items = evaluation.value(loop.arguments[0])
        if not isinstance(evaluation.value(loop), bool) or items is NO_VALUE:
            return
        if not isinstance(items, list) or not items:
            yield f"`{loop.name}` is given {self._shown(loop.arguments[0])}, which has no items."
        elif last := evaluation.last_rounds.get(loop.arguments[1]):
            item, result = last
            stops_at = not loop.has(Trait.NEEDS_EVERY_ITEM)
            if is_truthy(result) == stops_at:
                verb = "passes" if stops_at else "fails"
                yield f"The item {quoted(self._text_of(item))} decides: it {verb} the test."
            else:
                yield f"{'No' if stops_at else 'Every'} item passes the test."


def _source(term: Term) -> str:
    return quoted(abridged_text(term.node, _WIDTH))
