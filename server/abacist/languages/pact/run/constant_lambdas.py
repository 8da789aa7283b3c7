"""Runs a lambda on constants for the checker, which says what the names from outside the lambda mean."""

from collections.abc import Callable, Sequence
from typing import Any

from abacist.languages.pact.data.values import Closure, Outcome, Value, is_value
from abacist.languages.pact.run.compiler import Compiler, constant, unsupported
from abacist.languages.pact.run.constant_calls import Failed, StaticLinker, run_on_constants
from abacist.languages.pact.run.machine import Builtin, Context, NativeFunction, as_value
from abacist.languages.pact.run.state import Code
from abacist.semantics.calls import NOT_CONSTANT
from abacist.semantics.constants import Budget, Failure, Unsupported
from abacist.semantics.files import Unit
from abacist.syntax.tree import Node

OuterMeaning = Callable[[Node], tuple[Outcome | Closure, Sequence[int]] | None]
"""For a name: its value or function, and the numbers of arguments that the function takes. None for a native."""


class _OuterLinker(StaticLinker):
    def __init__(self, unit: Unit, meaning: OuterMeaning) -> None:
        super().__init__(unit)
        self._meaning = meaning
        self.outer_failure: Failure | None = None  # The latest that a function from outside gave.

    def hides_native(self, token: Node) -> bool:
        return self.dialect.natives_can_be_hidden and self._meaning(token) is not None

    def reference(self, token: Node) -> Code:
        operand, counts = self._meaning(token) or (None, ())
        if is_value(operand):
            return constant(operand)
        if not isinstance(operand, Closure) or len(counts) != 1:
            return unsupported(NOT_CONSTANT)
        builtin = Builtin(token.text, (counts[0],), lambda context, arguments: self._call(operand, arguments))
        return lambda frame: NativeFunction(builtin, frame[0], counts[0])

    def _call(self, function: Closure, arguments: Sequence[Any]) -> Value:
        outcome = function.call(arguments) if all(map(is_value, arguments)) else None
        if isinstance(outcome, Failure):
            self.outer_failure = outcome
            raise outcome
        if not is_value(outcome):
            raise Unsupported(NOT_CONSTANT)
        return outcome


class ConstantLambda:
    """A `lambda` or a binding. It is compiled once."""

    def __init__(self, unit: Unit, node: Node, meaning: OuterMeaning) -> None:
        self._linker = _OuterLinker(unit, meaning)
        self._compiler = Compiler(unit, self._linker)
        try:
            self._code = self._compiler.expression(node)
        except Failure:  # The checker reports what is wrong with it.
            self._code = unsupported(NOT_CONSTANT)

    def apply(self, arguments: Sequence[Value], budget: Budget) -> Value | Failed | Failure | None:
        """The failure of a function from outside is passed on as it is. None if there is no value."""

        def run(context: Context) -> Value:
            return as_value(self._code(self._compiler.new_frame(context)).apply(arguments))

        value, failed, _ = run_on_constants(run, self._linker.dialect, budget)
        outer = self._linker.outer_failure
        if failed and outer and outer.message == failed.message:
            return outer.with_traceback(None)
        return failed or value
