"""The diagnostic codes that only Archetype has."""

from abacist.semantics.codes import codes_in, error, security_warning, warning
from abacist.semantics.diagnostics import Code, Severity

INVALID_PATTERN = error(
    "invalid-pattern",
    "A pattern does not suit the value that is matched, or can never be reached.",
    "Each constructor may be matched once, with a name for each of its arguments. A `_` must come last, and must "
    "have a case left to stand for.",
)
NEGATED_DIVISION = warning(
    "negated-division",
    "A minus sign before `div` or `%` negates the result, not the left operand.",
    "`-7 div 2` is `-(7 div 2)`, which is -3, while `(-7) div 2` is -4. Parentheses say which is meant.",
)
RETURN_FALLS_THROUGH = security_warning(
    "return-falls-through",
    "Code follows a `return`, which does not leave the function.",
    "`return` only sets the result. What follows it still runs, and a later `return` replaces the result. Put the rest "
    "in an `else`.",
)
UPDATE_ADDS_ROW = security_warning(
    "update-adds-row",
    "An update adds the item if it is missing, where it is meant to fail.",
    "If an asset has one field beside its key, the compiler leaves out the test that the item exists when that field "
    "is set with `=` or `:=`. Nothing is reported after the same key was tested, looked up or added.",
)
LOST_CHANGE = security_warning(
    "lost-change",
    "A local copy is changed, and then neither read nor stored.",
    "A local holds a copy of a record, a container or a stored value. The storage changes only when the copy is put "
    "back.",
)
NOT_BINDS_FIRST = security_warning(
    "not-binds-first",
    "`not` applies to the number before a comparison, and not to the comparison.",
    "`not k > 9` is `(not k) > 9`, and `not k` is `-k - 1`. Write `not (k > 9)`.",
)
NEVER_NEGATIVE = security_warning(
    "never-negative",
    "A value that cannot be negative is tested for being so.",
    "A nat or an amount of tez is never negative. A guard that tests for that refuses nothing, or everything.",
)
GUARD_FAILS_FIRST = warning(
    "guard-fails-first",
    "A subtraction of tez fails before the guard that is meant to protect it.",
    "A negative difference of tez fails with `NAT_NEG_ASSIGN`, so the caller never sees the guard's own error. Compare "
    "the amounts before they are subtracted.",
)
ITER_FROM_ZERO = warning(
    "iter-from-zero",
    "An `iter` without `from` runs once more than its bound says.",
    "It counts from 0, although the language's manual says 1. Write the start out. Nothing is reported where the bound "
    "has the form `n - 1`.",
)
UNREACHABLE_STATE = warning(
    "unreachable-state",
    "No chain of transitions leads from the initial state to this one.",
    "An entry that needs this state always fails with `INVALID_STATE`, and what it would pay out stays locked.",
)
TICKET_USED_TWICE = warning(
    "ticket-used-twice",
    "A ticket is used after it was spent.",
    "A ticket cannot be copied, so each use spends the value that holds it. Only `read_ticket` leaves it in place. The "
    "compiler crashes on the second use, and names no line.",
)
VIEW_SIGNATURE = warning(
    "view-signature",
    "A compiled view does not have its declared signature.",
    "The compiler adds a lambda to the argument of a view that searches or cuts a list, or that compares, negates or "
    "simplifies a rational, even through a function. A call with the declared argument then finds no view.",
)
INVALID_STORAGE = warning(
    "invalid-storage",
    "The compiler writes an initial storage that Michelson refuses.",
    "The contract compiles, but cannot be originated. The causes are a parameter of a type that cannot be stored, a "
    "key that is given twice, and keys that the compiler puts in the wrong order, as it does `KT1` and `tz` addresses.",
)
ADDRESS_CHECKSUM = warning(
    "address-checksum",
    "An address is mistyped: its checksum does not hold.",
    "The compiler does not look at the checksum, and Michelson refuses the address.",
)
ENTRYPOINT_NAME = warning(
    "entrypoint-name",
    "The name of an entrypoint lacks its `%`.",
    "The compiler pastes the name into the Michelson as it stands, where it must be an annotation. Only `default` "
    "needs no `%`.",
)
PREFER_CONST = Code(
    "prefer-const",
    Severity.HINT,
    "A `var` is never changed, so it could be a `const`.",
    "The value of a `const` is followed into the expressions that use it. `abacist check` prints hints only with "
    "`--hints`.",
)

CODES = codes_in(globals())
