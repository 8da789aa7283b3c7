"""The diagnostic codes that only Adama has."""

from abacist.semantics.codes import codes_in, error, warning

UNREACHABLE_CODE = error(
    "unreachable-code",
    "A statement follows one that always leaves the block.",
    "The compiler refuses anything after `return`, `abort` or `block`, even a stray `;` or a `break`.",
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

CODES = codes_in(globals())
