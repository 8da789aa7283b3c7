"""The one table of all that Adama has built in, for hover, completion, `explain` and the reference pages."""

from functools import cache

from abacist.languages.adama.library import builtins, operators
from abacist.languages.adama.library.dialects import COMPILER, Dialect
from abacist.languages.adama.library.methods import METHOD_ENTRIES
from abacist.languages.adama.library.vocabulary import FORM_ENTRIES
from abacist.semantics.table import Table


@cache
def table_for(dialect: Dialect) -> Table:
    if dialect.has_manual_rows:
        return table_for(COMPILER).overlaid(operators.MANUAL_ENTRIES)
    return Table([*operators.ENTRIES, *builtins.entries(), *METHOD_ENTRIES, *FORM_ENTRIES])
