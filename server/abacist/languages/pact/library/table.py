"""The tables of all that Pact has built in, for hover, completion, `explain` and the reference pages."""

from functools import cache

from abacist.languages.pact.library.builtins import CONSTANTS, natives
from abacist.languages.pact.library.dialects import INVARIANT, PACT5, PROPERTY
from abacist.languages.pact.library.vocabulary import KEYWORDS, MODEL_KEYWORDS, TYPES
from abacist.semantics.table import Table

__all__ = ["KEYWORDS", "MODEL_KEYWORDS", "TYPES", "table_for"]


@cache
def table_for(dialect: str | None) -> Table:
    entries = [native.entry for native in natives(dialect or PACT5.name).values()]
    if dialect == PROPERTY:
        return Table([*entries, *MODEL_KEYWORDS.values()])
    if dialect == INVARIANT:
        return Table([*entries, MODEL_KEYWORDS["invariant"]])
    return Table([*entries, *(entry for entry, _ in CONSTANTS.values()), *KEYWORDS.values(), *TYPES.values()])
