"""The diagnostic codes that only Adama has."""

from abacist.semantics.codes import codes_in, error, security_warning, warning

UNREACHABLE_CODE = error(
    "unreachable-code",
    "A statement follows one that always leaves the block.",
    "The compiler refuses anything after `return`, `abort` or `block`, even a stray `;` or a `break`. After "
    "`break` and `continue` it is a warning: the type checker accepts it, but the Java does not compile.",
)
INVALID_INGESTION = error(
    "invalid-ingestion",
    "The two sides of `<-` do not suit each other.",
    "The left side is a table, record, message, map or a maybe of one. Every field on the right must be on the left "
    "too, unless it is declared `lossy`.",
)
CONSTANT_OVERFLOW = warning(
    "constant-overflow",
    "A constant expression wraps around.",
    "An `int` has 32 bits and a `long` 64. Each operation wraps in its own type, whatever its result is stored in.",
)
ZERO_DIVISOR = warning(
    "zero-divisor",
    "A division or remainder has the constant zero as its divisor.",
    "It does not fail: its result is always the empty maybe.",
)
PRIVACY_LEAK = security_warning(
    "privacy-leak",
    "A guarded field is sent to every viewer.",
    "A privacy rule belongs to the field in its record. A public formula or a bubble that takes the value out, as a "
    "column or in any other way, sends it without the rule. Whole rows keep their rules.",
)
EMPTY_BRANCH = security_warning(
    "empty-branch",
    "A `;` is the whole body of an `if` or a loop.",
    "What follows the `;` is not part of it, and runs once whatever the condition gives.",
)
OVERWRITTEN_TRANSITION = warning(
    "overwritten-transition",
    "A later `transition` always replaces this one.",
    "`transition` only names the next state. It does not leave the block, and the last one that runs wins.",
)
CASE_FALLS_THROUGH = warning(
    "case-falls-through",
    "A `case` runs on into the next one.",
    "End it with `break`. Where running on is meant, a comment with the words `falls through` says so.",
)
CANNOT_WAIT = warning(
    "cannot-wait",
    "A constructor or an event waits for an answer.",
    "Only a state, a channel and a web handler can be run again when the answer comes. Anywhere else the wait fails, "
    "and in `@construct` the document is never created.",
)
UNUSED_RESULT = warning(
    "unused-result",
    "A statement computes a value, and changes nothing.",
    "Methods such as `trim` give a new value and leave their receiver as it is. Most such statements that are not "
    "calls also make the Java invalid.",
)

CODES = codes_in(globals())
