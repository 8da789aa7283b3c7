"""The operators of `@model`, which share many names with natives but are typed more strictly."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from abacist.languages.pact.library.natives import Group, Native
from abacist.languages.pact.library.operators import NUMBER_PAIRS, ORDERINGS, SAME_NUMBER, comparing
from abacist.languages.pact.library.refinements import column_change
from abacist.languages.pact.library.traits import Traits
from abacist.semantics.table import Kind

ANYWHERE = "It may be used in properties and in invariants."
PROPERTIES_ONLY = "It may be used in properties, but not in invariants."

_SCALARS = ("integer", "decimal", "string", "time", "bool")
_EQUALITY = comparing(*_SCALARS, "guard", "object", "[a]")
_SAME_TYPE = "Both operands must have the same type, so an integer cannot be compared with a decimal."
_KEEPS_TYPE = "Here the result has the type of the operand."
_PARTIAL = "Each test must be written as a call that lacks its last argument."

# Each operator that is also a native: an example, what to know, and its signatures where those differ.
_SHARED: dict[str, tuple[str, ...]] = {
    "+": (
        "(+ 1 0.5) ==> type: decimal",
        "Objects cannot be merged, and two lists must hold the same type.",
        *NUMBER_PAIRS,
        "string string -> string",
        "[a] [a] -> [a]",
    ),
    **{name: (f"({name} 8 2.0) ==> type: decimal", "") for name in ("-", "*", "/", "^", "log")},
    **{name: (f"({name} 12 2) ==> type: integer", "") for name in ("mod", "&", "|", "xor", "shift")},
    **{name: (f"({name} 4) ==> type: integer", _KEEPS_TYPE, *SAME_NUMBER) for name in ("sqrt", "ln", "exp")},
    **{name: (f"({name} 4) ==> type: integer", "") for name in ("abs", "~")},
    **{name: (f"({name} 0.375 2) ==> type: decimal", "") for name in ("round", "floor", "ceiling")},
    **{name: (f"({name} 0.0 1.5) ==> type: bool", _SAME_TYPE, *comparing(*_SCALARS)) for name in ORDERINGS},
    **{name: (f"({name} 1.0 (dec 1)) ==> type: bool", _SAME_TYPE, *_EQUALITY) for name in ("=", "!=")},
    **{name: (f"({name} (> 2 1) (> 3 2)) ==> type: bool", "") for name in ("and", "or")},
    **{name: (f"({name} (< 0) (> 10) 4) ==> type: bool", _PARTIAL) for name in ("and?", "or?")},
    "not": ("(not (= 1 2)) ==> type: bool", ""),
    "dec": ("(dec 4) ==> type: decimal", ""),
    "at": ("(at 0 [1.5 2.5]) ==> type: decimal", "A field's name must be a literal."),
    "length": ('(length "ada") ==> type: integer', "", "list -> integer", "string -> integer"),
    **{
        name: (f"({name} 1 [1 2]) ==> type: [integer]", "Names of fields must be literals.")
        for name in ("take", "drop")
    },
    **{name: (f"({name} [2 1]) ==> type: [integer]", "", "[a] -> [a]") for name in ("reverse", "sort", "distinct")},
    "contains": ('(contains ":" "ada") ==> type: bool', "", "string string -> bool", "string object -> bool"),
    "enumerate": ("(enumerate 1 3) ==> type: [integer]", ""),
    "make-list": ("(make-list 2 0.0) ==> type: [decimal]", ""),
    "str-to-int": ('(str-to-int "42") ==> type: integer', ""),
    "hash": (
        '(hash "ada") ==> type: string',
        "",
        *(f"{kind} -> string" for kind in ("integer", "decimal", "string", "bool", "list")),
    ),
    "typeof": ("(typeof 1) ==> type: string", ""),
    "add-time": ("(> (add-time opened 60) opened)", ""),
    "diff-time": ("(>= (diff-time closed opened) 0.0)", ""),
    "is-principal": ('(is-principal "ada") ==> type: bool', ""),
    "typeof-principal": ('(typeof-principal "ada") ==> type: string', ""),
}

_SUMMARIES = {
    "+": "Adds two numbers, or joins two strings or lists.",
    "length": "The number of items in a list or characters in a string.",
    "reverse": "A list in the opposite order.",
    "sort": "A list in ascending order.",
    "contains": "Whether a string has a substring, or an object has a field.",
}

_logic = Group("Logic", Kind.OPERATOR, notes=ANYWHERE)
_effects = Group("What a transaction does", properties_only=True, notes=PROPERTIES_ONLY)
_MOMENT = "The moment is `'before` or `'after` the transaction."

_OWN = (
    _logic(
        "when condition consequence",
        "bool bool -> bool",
        "Implication: it holds if the condition is false or the consequence is true.",
        "(when (> 2 1) (> 3 1)) ==> type: bool",
    ),
    _effects(
        "authorized-by keyset",
        "string -> bool",
        "Whether the transaction enforces the keyset of this name, which must be a literal.",
        '(authorized-by "free.shop-admin") ==> type: bool',
    ),
    _effects(
        "row-enforced table column key",
        "table string string -> bool",
        "Whether the transaction enforces the guard that is stored in a cell.",
        '(row-enforced accounts "guard" sender)',
        traits=Traits(names_column=True),
    ),
    _effects(
        "read table key moment",
        "table string string -> row",
        "A row as it is before or after the transaction.",
        "(= result (at 'balance (read accounts id 'before)))",
        notes=_MOMENT,
    ),
    _effects(
        "row-exists table key moment",
        "table string string -> bool",
        "Whether a table has a row before or after the transaction.",
        "(row-exists accounts id 'after)",
        notes=_MOMENT,
    ),
    _effects("table-read table", "table -> bool", "Whether the transaction reads a table.", "(table-read accounts)"),
    _effects(
        "table-written table",
        "table -> bool",
        "Whether the transaction writes to a table.",
        "(not (table-written accounts))",
    ),
    _effects(
        "column-read table column",
        "table string -> bool",
        "Whether the transaction reads a column of any row.",
        '(column-read accounts "guard")',
        traits=Traits(names_column=True),
    ),
    _effects(
        "column-written table column",
        "table string -> bool",
        "Whether the transaction writes to a column of any row.",
        '(not (column-written accounts "guard"))',
        traits=Traits(names_column=True),
    ),
    _effects(
        "column-delta table column",
        "table string -> *",
        "By how much the transaction changes the sum of a numeric column. It has the column's type.",
        '(= (column-delta accounts "balance") 0.0)',
        refine=column_change,
        traits=Traits(names_column=True),
    ),
    _effects(
        "cell-delta table column key",
        "table string string -> *",
        "By how much the transaction changes a numeric cell. It has the column's type.",
        '(= (cell-delta accounts "balance" receiver) amount)',
        refine=column_change,
        traits=Traits(names_column=True),
    ),
    _effects(
        "row-read table key", "table string -> bool", "Whether the transaction reads a row.", "(row-read accounts id)"
    ),
    _effects(
        "row-written table key",
        "table string -> bool",
        "Whether the transaction writes to a row.",
        "(row-written accounts id)",
    ),
    _effects(
        "row-read-count table key",
        "table string -> integer",
        "How many times the transaction reads a row.",
        "(<= (row-read-count accounts id) 2)",
    ),
    _effects(
        "row-write-count table key",
        "table string -> integer",
        "How many times the transaction writes to a row.",
        "(= (row-write-count accounts id) 1)",
    ),
)


def model_operators(natives: Mapping[str, Native]) -> Iterator[Native]:
    """All that a property may call, given the natives of executable code."""
    for name, (example, notes, *signatures) in _SHARED.items():
        native = natives[name]
        summary = _SUMMARIES.get(name, native.entry.summary)
        varied = native.varied(
            *signatures, examples=[example], summary=summary, fails="", notes=f"{notes} {ANYWHERE}".strip()
        )
        entry = replace(varied.entry, syntax="", parameters=("list",)) if name == "sort" else varied.entry
        yield replace(varied, entry=entry, same_types=True)
    yield from _OWN
