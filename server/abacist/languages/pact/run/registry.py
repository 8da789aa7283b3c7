"""Makes natives of Python functions, each of which says what classes its arguments have."""

from collections.abc import Callable, Sequence
from types import UnionType
from typing import Any, TypeVar

from abacist.languages.pact.data.values import ListValue, weight_of
from abacist.languages.pact.run.chain_values import Unknown, require_known
from abacist.languages.pact.run.machine import Builtin, Context, wrong_arguments
from abacist.languages.pact.runtime.faults import GAP, Fault
from abacist.semantics.constants import Unsupported

F = TypeVar("F", bound=Callable[..., Any])
_Pattern = type | UnionType

_STEPS_PER_CALL = 8
_WEIGHT_PER_STEP = 4


class Registry:
    def __init__(self) -> None:
        self.builtins: dict[str, Builtin] = {}

    def add(
        self, name: str, *patterns: _Pattern, counts: tuple[int, ...] = (), has_effects: bool = False
    ) -> Callable[[F], F]:
        """The function takes the context and the arguments. `counts` is as in `Builtin`, if some are optional."""

        def register(function: F) -> F:
            def run(context: Context, arguments: Sequence[Any]) -> Any:
                context.machine.budget.spend(_STEPS_PER_CALL + sum(map(weight_of, arguments)) // _WEIGHT_PER_STEP)
                for argument, pattern in zip(arguments, patterns, strict=False):
                    if isinstance(argument, Unknown) and pattern is not object:
                        raise Unsupported(argument.reason)
                    if not isinstance(argument, pattern) or (pattern is int and isinstance(argument, bool)):
                        # Pact has names of its own for some overloads, such as `read-with-fields`.
                        raise wrong_arguments(GAP if counts else name, arguments)
                return function(context, *arguments)

            self.builtins[name] = Builtin(name, counts or (len(patterns),), run, has_effects)
            return function

        return register


def strings_of(values: ListValue) -> list[str]:
    require_known(values.items)
    for item in values.items:
        if not isinstance(item, str):
            raise wrong_arguments(GAP, [item])
    return [item for item in values.items if isinstance(item, str)]


def require_top_level(context: Context, native: str) -> None:
    if context.machine.stack:
        raise Fault(f"Top-level call used in module {native}")
