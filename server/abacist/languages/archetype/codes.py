"""The diagnostic codes that only Archetype has."""

from abacist.semantics.codes import codes_in, error, warning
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
PREFER_CONST = Code(
    "prefer-const",
    Severity.HINT,
    "A `var` is never changed, so it could be a `const`.",
    "The value of a `const` is followed into the expressions that use it. `abacist check` prints hints only with "
    "`--hints`.",
)

CODES = codes_in(globals())
