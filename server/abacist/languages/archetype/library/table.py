"""The one table of all that Archetype has built in, for hover, completion, `explain` and the reference pages."""

from abacist.languages.archetype.library import builtin_chain, builtins, operators
from abacist.languages.archetype.library.builtin_assets import ASSET_METHODS
from abacist.languages.archetype.library.builtin_types import TYPE_ENTRIES
from abacist.languages.archetype.library.vocabulary import FORM_ENTRIES
from abacist.semantics.table import Entry, Form, Kind, Row, Table, by_spelling, typed_example

__all__ = ["ASSET_METHODS", "FORMS", "GLOBAL_ENTRIES", "TABLE", "TYPES"]

GLOBAL_ENTRIES = {
    name: Entry(
        name,
        Kind.CONSTANT,
        Form.WORD,
        summary,
        [Row((), str(type_))],
        examples=(typed_example(name, str(type_)),),
        group="The chain and the call",
    )
    for name, (type_, summary) in builtin_chain.GLOBALS.items()
}
FORMS = by_spelling(FORM_ENTRIES)
TYPES = {entry.name: entry for entry in TYPE_ENTRIES}

TABLE = Table(
    [
        *(builtin.entry for builtin in (*operators.OPERATORS.values(), *builtins.FUNCTIONS.values())),
        *ASSET_METHODS.values(),
        *GLOBAL_ENTRIES.values(),
        *FORM_ENTRIES,
        *TYPE_ENTRIES,
    ]
)
