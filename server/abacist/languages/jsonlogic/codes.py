"""The diagnostic codes that only JSON Logic has."""

from abacist.semantics.codes import codes_in, error, warning
from abacist.semantics.diagnostics import Code, Severity

UNKNOWN_OPERATOR = error(
    "unknown-operator",
    "An object with one key is run as a call, and the engine has no operator of that name.",
    "Where no dialect is stated or follows from the document, it is reported only if no dialect takes the rule. "
    "List your application's own operators in the `operators` setting.",
)
MISSING_QUOTES = warning(
    "missing-quotes",
    "In a rule, YAML reads unquoted text as something else.",
    "A key that starts with `!` is a tag, and vanishes. `>` alone is empty text, and `~` is null. In a Kubernetes "
    "resource, `on`, `off`, `yes`, `no`, `y` and `n` are booleans.",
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
    "The sample data or its schema is missing, or is not JSON.",
    "Rules are checked as usual, but only their constants show values.",
)
UNKNOWN_PATH = warning(
    "unknown-path",
    "A path leads to nothing in the sample data or in the schema of the data.",
    "A sample shows it only if it has a key that is nearly the same, a key with a dot in it, or an array where "
    "the path needs an object. A form's components and Strapi's attributes count as a schema.",
)
MALFORMED_PATH = warning(
    "malformed-path",
    "A path is written as in JavaScript, with brackets or a call.",
    "An engine splits a path at its dots and reads each step as a key, so it gives null.",
)
NO_SUCH_VALUE = warning(
    "no-such-value",
    "A path is compared with a value that it cannot have.",
    "The values are those of `enum` or `const` in the schema of the data, or the options of a form's field.",
)
NULL_PASSES = warning(
    "null-passes",
    "A value that may be absent passes an upper bound.",
    "Null counts as 0 in `<` and `<=`, so a person with no age is under 18. The schema of the data says what may "
    "be absent.",
)
SWAPPED_OPERANDS = warning(
    "swapped-operands",
    "The operands of `in` are in the wrong order.",
    "The first is what it looks for. The second is the array or the text in which it looks.",
)
SAME_BRANCHES = warning(
    "same-branches",
    "Every branch of an `if` gives the same literal.",
    "Its tests then decide nothing. One of the branches was probably meant to differ.",
)
UNREACHABLE_TEST = warning(
    "unreachable-test",
    "An earlier test of the same chain takes every value that passes this one.",
    "An `if` stops at the first condition that holds, so the narrowest bound must come first.",
)
FLOAT_EQUALITY = warning(
    "float-equality",
    "On the sample data, two numbers are unequal only because of rounding.",
    "Numbers are binary fractions, so 1.1 + 2.2 is 3.3000000000000003.",
)
VERSION_AS_TEXT = warning(
    "version-as-text",
    "A version is compared with `<` or `>`.",
    "These compare text one character at a time, so `1.10.0` is less than `1.9.0`.",
)
REPEATED_KEY = warning(
    "repeated-key",
    "A call has the same key twice.",
    "JSON parsers keep only the last, so the first never runs.",
)
RULE_IN_OBJECT = warning(
    "rule-in-object",
    "A call stands in an object with several keys, and never runs.",
    "json-logic-js gives such an object as it is written, with the call still in it.",
)
NEVER_VALID = warning(
    "never-valid",
    "A form's validation rule never gives true.",
    "form.io takes any result but true or null as the field's error.",
)
EXAMPLE_MISMATCH = warning(
    "example-mismatch",
    "A rule does not give the value that an example beside it expects.",
    "Where no dialect is known, it is reported only if no dialect gives that value. `abacist test` runs the same "
    "examples.",
)
INVALID_STATE = warning(
    "invalid-state",
    "A flag's `state` is missing, or is neither `ENABLED` nor `DISABLED`.",
    "flagd-core refuses the file. The flagd server enables the flag, even for `disabled`.",
)
MIXED_VARIANTS = warning(
    "mixed-variants",
    "The variants of a flag are of different types.",
    "An application asks for a value of one type, and a variant of another gives it a type mismatch.",
)
MISPLACED_RULE = warning(
    "misplaced-rule",
    "A flag has a rule under a key other than `targeting`.",
    "flagd ignores the key, so everyone gets the default variant.",
)
NESTED_REFERENCE = warning(
    "nested-reference",
    "A shared rule of flagd has a `$ref` to another.",
    "flagd does not support that. Whether it works depends on the provider, and on the order of the rules.",
)
CONSTANT_BUCKET = warning(
    "constant-bucket",
    "`fractional` hashes a literal string.",
    "The hash is then the same for everyone, and so is the variant.",
)
TIMESTAMP_UNIT = warning(
    "timestamp-unit",
    "`$flagd.timestamp` is compared with milliseconds, or with a date as text.",
    "It counts seconds since 1970, so such a test never changes.",
)
BRANCH_NOT_TAKEN = Code(
    "branch-not-taken",
    Severity.HINT,
    "A branch or an operand does not run on the sample data.",
    "Editors fade it, and show no values in it. It may well run on other data.",
    fades=True,
    marks_code_not_run=True,
)
DIALECT_DIFFERENCE = Code(
    "dialect-difference",
    Severity.WARNING,
    "A rule would not carry over to another engine.",
    "Another engine refuses it, ignores part of it or gives another value for it.",
    enabled=False,
)

CODES = codes_in(globals())
