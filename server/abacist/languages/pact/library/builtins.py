"""The natives of each dialect, and the type that a call of one has."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache

from abacist.languages.pact.data.types import UNKNOWN, Type
from abacist.languages.pact.data.values import Value
from abacist.languages.pact.library import builtin_chain, builtin_cryptography, builtin_data, builtin_repl
from abacist.languages.pact.library.builtin_pact4 import NOT_IN_PACT4, pact4_changes
from abacist.languages.pact.library.dialects import INVARIANT, PACT4, PACT5, PROPERTY
from abacist.languages.pact.library.model_operators import model_operators
from abacist.languages.pact.library.natives import Native, read_examples
from abacist.languages.pact.library.operators import OPERATORS
from abacist.languages.pact.library.overloads import Bindings, bind, match_call, substitute
from abacist.languages.pact.library.traits import Binds
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.overloads import Refusal, Selection
from abacist.semantics.table import Entry, Form, Kind, Row


def _charset(name: str, description: str, value: int, example_shows: str) -> tuple[Entry, Value]:
    examples = read_examples([f'(is-charset {name} "café") ==> {example_shows}'])
    summary = f"Stands for {description} in `is-charset`."
    return Entry(
        name, Kind.CONSTANT, Form.WORD, summary, [Row((), "integer")], examples=examples, group="Strings"
    ), value


CONSTANTS = {
    "CHARSET_ASCII": _charset("CHARSET_ASCII", "the first 128 code points", 0, example_shows="false"),
    "CHARSET_LATIN1": _charset("CHARSET_LATIN1", "the first 256 code points", 1, example_shows="true"),
}

_PACT5 = (
    *OPERATORS,
    *builtin_data.CONTROL,
    *builtin_data.COLLECTIONS,
    *builtin_data.FUNCTIONS,
    *builtin_data.STRINGS,
    *builtin_data.TIMES,
    *builtin_chain.TABLES,
    *builtin_chain.CAPABILITIES,
    *builtin_chain.GUARDS,
    *builtin_chain.TRANSACTION,
    *builtin_cryptography.CRYPTOGRAPHY,
    *builtin_repl.TESTS,
    *builtin_repl.ENVIRONMENT,
)

# For rules that look at a word before its meaning is known.
HEAD_ONLY = frozenset(native.name for native in _PACT5 if native.traits.is_head_only)
MAY_SKIP_CODE = frozenset(native.name for native in _PACT5 if native.traits.may_skip_code)


@cache
def natives(dialect: str) -> Mapping[str, Native]:
    """The natives of a dialect, or the operators of one of the two languages of `@model`."""
    found: Iterable[Native] = _PACT5
    if dialect == PACT4.name:
        found = [*(native for native in _PACT5 if native.name not in NOT_IN_PACT4), *pact4_changes(natives(PACT5.name))]
    elif dialect == PROPERTY:
        found = model_operators(natives(PACT5.name))
    elif dialect == INVARIANT:
        found = [native for native in natives(PROPERTY).values() if not native.properties_only]
    return {native.name: native for native in found}


_match_call = lru_cache(maxsize=8192)(match_call)


def select(
    name: str, arguments: tuple[Type, ...], dialect: str, values: Sequence[object] = ()
) -> Selection[Type] | Refusal[Type]:
    """Type a full application. `values` are the arguments' outcomes, from which the names of fields are taken."""
    native = natives(dialect)[name]
    selection = _match_call(native, arguments)
    if native.refine is None or isinstance(selection, Refusal):
        return selection
    result = native.refine(arguments, values or [NO_VALUE] * len(arguments))
    return selection if result is None else selection._replace(result=result)


def passed_to(name: str, position: int, arguments: Sequence[Type]) -> tuple[Type, ...]:
    """The types with which a native calls the function that is its argument at `position`."""
    native = natives(PACT5.name)[name]
    if native.traits.binds is Binds.OBJECT and arguments[0].kind == "object":
        return (arguments[0],)
    for signature in native.signatures:
        patterns = signature.patterns(len(arguments))
        if patterns is not None and patterns[position].kind == "function":
            bindings: Bindings = {}
            for index, (pattern, argument) in enumerate(zip(patterns, arguments, strict=True)):
                bind(native, pattern, UNKNOWN if index == position else argument, bindings)
            return tuple(substitute(parameter, bindings) for parameter in patterns[position].arguments[1:])
    return ()
