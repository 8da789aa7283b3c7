"""The diagnostic codes that only JSON Logic has."""

from abacist.semantics.codes import codes_in, error, warning
from abacist.semantics.diagnostics import Code, Severity

UNKNOWN_OPERATOR = error(
    "unknown-operator",
    "An object with one key is run as a call, and the engine has no operator of that name.",
    "Where no dialect is stated or follows from the document, it is reported only if no dialect takes the rule. "
    "List your application's own operators in the `operators` setting.",
)
IGNORED_ARGUMENT = warning(
    "ignored-argument",
    "The engine never looks at this argument.",
    'json-logic-js gives 8 for `{"-": [10, 2, 3]}`, and `!` tests only the first item of a list.',
)
MISSING_ARGUMENT = warning(
    "missing-argument",
    "A call has too few arguments, and the engine runs it all the same.",
    "json-logic-js takes each missing one as `undefined`.",
)
EXTRA_KEY = warning(
    "extra-key",
    "A call has a second key.",
    "json-logic-js then takes the object as data and runs nothing in it. json-eval-rs ignores all but the first key.",
)
OUTER_DATA = warning(
    "outer-data",
    "A rule inside an iterator reads data that is out of its reach, and gets null.",
    "Inside `map`, `filter`, `all`, `some` and `none` the data is the item alone. Inside `reduce` it is `current` and "
    "`accumulator`.",
)
MISSING_ELSE = warning(
    "missing-else",
    "An `if` has no value for when no condition holds.",
    "json-logic-js then gives null, but some engines fail or refuse the rule. Write the null out.",
)
NESTED_CONDITION = warning(
    "nested-condition",
    "An `if` that gives results stands where a chain expects its next condition.",
    "After each pair of a condition and a value comes another condition, unless it is the last argument.",
)
CONSTANT_CONDITION = warning(
    "constant-condition",
    "A condition is always true or always false.",
    "Its value does not depend on the data. A plain `true` or `false` is taken to be meant.",
)
ARRAY_COMPARISON = warning(
    "array-comparison",
    "An array is compared for equality, which does not compare its items.",
    "json-logic-js compares arrays by identity, so two that look alike are never equal.",
)
IN_OBJECT = warning(
    "in-object",
    "`in` looks in an object or for one, and never finds anything.",
    "It searches arrays and strings. Test for a key with `missing`, and search an array of objects with `some`.",
)
NULL_OPERAND = warning(
    "null-operand",
    "An operand of arithmetic may be null.",
    "json-logic-js makes NaN of null in `+` and `*`, where other engines count it as 0.",
)
NOT_A_NUMBER = warning(
    "not-a-number",
    "An operation always gives NaN, or has no finite result.",
    "json-eval-rs gives null instead, or 0 with safe NaN handling.",
)
UNKNOWN_VARIANT = warning(
    "unknown-variant",
    "A flagd rule may give a result that is not one of the flag's variants.",
    "Evaluating the flag then fails, and the application gets its own default. For a `defaultVariant` it is an "
    "error, because flagd refuses the file.",
)
DANGLING_REFERENCE = warning(
    "dangling-reference",
    "A `$ref` in a json-eval-rs schema names no field or parameter of the schema.",
    "The schema loads, and the reference is null unless the data has such a value all the same.",
)
UNREADABLE_SAMPLE = warning(
    "unreadable-sample",
    "The sample data is missing or is not JSON.",
    "Rules are checked as usual, but only their constants show values.",
)
DIALECT_DIFFERENCE = Code(
    "dialect-difference",
    Severity.WARNING,
    "A rule would not carry over to another engine.",
    "Another engine refuses it, ignores part of it or gives another value for it.",
    enabled=False,
)

CODES = codes_in(globals())
