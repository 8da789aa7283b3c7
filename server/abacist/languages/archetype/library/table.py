"""The one table of all that Archetype has built in, for hover, completion, `explain` and the reference pages."""

from abacist.languages.archetype.library import builtin_chain, builtins, operators
from abacist.languages.archetype.library.assignments import with_rows
from abacist.languages.archetype.library.builtin_assets import ASSET_METHODS
from abacist.languages.archetype.library.builtin_types import TYPE_ENTRIES
from abacist.languages.archetype.library.overloads import Traits
from abacist.languages.archetype.library.vocabulary import FORM_ENTRIES
from abacist.semantics.table import Entry, Form, Kind, Row, Table, by_spelling, typed_example

GLOBAL_ENTRIES = {
    name: Entry(
        name,
        Kind.CONSTANT,
        Form.WORD,
        value.summary,
        [Row((), str(value.type))],
        examples=(typed_example(name, str(value.type)),),
        group="The chain and the call",
    )
    for name, value in builtin_chain.GLOBALS.items()
}
_FORM_ENTRIES = tuple(map(with_rows, FORM_ENTRIES))
FORMS = by_spelling(_FORM_ENTRIES)
TYPES = {entry.name: entry for entry in TYPE_ENTRIES}
_BUILTINS = (*operators.OPERATORS.values(), *builtins.FUNCTIONS.values())
_TRAITS = {builtin.entry.name: builtin.traits for builtin in _BUILTINS}

TABLE = Table(
    [
        *(builtin.entry for builtin in _BUILTINS),
        *(method.entry for method in ASSET_METHODS.values()),
        *GLOBAL_ENTRIES.values(),
        *_FORM_ENTRIES,
        *TYPE_ENTRIES,
    ]
)


def traits_of(name: str) -> Traits:
    """The traits of an operator or a built-in function."""
    return _TRAITS[name]
