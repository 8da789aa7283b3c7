"""The diagnostic codes that languages share. A fault that only one language has is in that language's `codes`."""

from collections.abc import Mapping

from abacist.semantics.diagnostics import Code, Group, Severity


def error(name: str, summary: str, explanation: str) -> Code:
    return Code(name, Severity.ERROR, summary, explanation)


def warning(name: str, summary: str, explanation: str) -> Code:
    return Code(name, Severity.WARNING, summary, explanation)


def security_warning(name: str, summary: str, explanation: str) -> Code:
    return Code(name, Severity.WARNING, summary, explanation, group=Group.SECURITY)


def codes_in(namespace: Mapping[str, object]) -> tuple[Code, ...]:
    """The codes that a module defines, given its `globals()`."""
    return tuple(value for value in namespace.values() if isinstance(value, Code))


SYNTAX_ERROR = error(
    "syntax-error",
    "The text does not follow the language's grammar.",
    "The rest of the file is still checked. The declaration that holds the error gets no other diagnostic until it "
    "parses.",
)
LIMIT_EXCEEDED = error(
    "limit-exceeded",
    "The file is too large or too deeply nested to check.",
    "Abacist reads files of up to 16 MB, with up to 1,000 levels of nesting and 500,000 tokens in one declaration.",
)
INTERNAL_ERROR = error(
    "internal-error",
    "Abacist met a bug of its own.",
    "It says nothing about your code, and other files are still checked. The declaration or file that it points at "
    "was not checked, so the exit status is 2. Writing that code in another way may avoid the bug. The message names "
    "the line of Abacist's source that failed.",
)
UNREADABLE_FILE = error(
    "unreadable-file",
    "A file could not be read as text.",
    "It is missing, may not be read, or is binary. The other files are still checked, and the exit status is 2.",
)
IMPORT_ERROR = error(
    "import-error",
    "A file that this one brings in is missing or cannot be used.",
    "Names that may come from that file are not reported as unknown.",
)
UNKNOWN_NAME = error(
    "unknown-name",
    "No variable, function or other definition of this name is in scope.",
    "Where a name in scope is close to it, the help gives that name.",
)
UNKNOWN_TYPE = error("unknown-type", "No type has this name.", "Check the spelling, or declare or import the type.")
UNKNOWN_MEMBER = error(
    "unknown-member",
    "The value has no field, column or method of this name.",
    "The message gives the value's type, and the help the nearest member that it does have.",
)
MISSING_FIELD = error(
    "missing-field", "A record or row lacks a field that its type requires.", "The message lists the fields to add."
)
DUPLICATE_NAME = error(
    "duplicate-name",
    "A name is declared twice, or hides one that may not be hidden.",
    "Rename or remove one of the two.",
)
OPERAND_TYPE = error(
    "operand-type",
    "An operator has no row for the types of its operands.",
    "The help lists the nearest rows of the operator's promotion table; `abacist explain` with the operator prints "
    "all of them.",
)
ARGUMENT_TYPE = error(
    "argument-type",
    "An argument's type does not fit the parameter.",
    "For a built-in with several overloads, none of them takes these arguments.",
)
ARGUMENT_COUNT = error(
    "argument-count", "A call has too few or too many arguments.", "The message says how many it takes."
)
TYPE_MISMATCH = error(
    "type-mismatch",
    "A value's type is not the one that its place requires.",
    "The place may be a variable, a field, a result, a condition, or a branch that must agree with another.",
)
CANNOT_INFER = error(
    "cannot-infer", "Nothing says what type this expression has.", "Add a type annotation or a type argument."
)
INVALID_TYPE = error(
    "invalid-type",
    "A type is malformed, or may not be used in this place.",
    "For example, the key of a map must be of a type that can be compared.",
)
INVALID_LITERAL = error(
    "invalid-literal", "A literal is out of range or malformed.", "The message gives the rule that it breaks."
)
INVALID_DECLARATION = error(
    "invalid-declaration",
    "A declaration breaks a rule of its kind.",
    "It parses, but the language refuses it for the reason that the message gives.",
)
INVALID_EXPRESSION = error(
    "invalid-expression",
    "An expression or statement breaks a rule of its kind.",
    "It parses, but the language refuses it for the reason that the message gives.",
)
MISPLACED_CONSTRUCT = error(
    "misplaced-construct",
    "Something is used where the language does not allow it.",
    "It would be valid elsewhere, as an effect is outside a read-only function.",
)
NOT_CALLABLE = error("not-callable", "Something that is not a function is called.", "The message says what it is.")
READ_ONLY = error(
    "read-only",
    "Something that cannot change is assigned to.",
    "Declare it as a variable, or copy it into one first.",
)
MISSING_RETURN = error(
    "missing-return", "A function with a result type does not return a value.", "Add a `return`, or drop the type."
)
NON_EXHAUSTIVE = error(
    "non-exhaustive", "Some case of an enumeration or option is not handled.", "The message lists the missing cases."
)
CIRCULAR_DEFINITION = error(
    "circular-definition",
    "A definition depends on itself, where the language forbids that.",
    "The cycle may run through other definitions.",
)
CONSTANT_FAILURE = warning(
    "constant-failure",
    "A constant expression fails whenever it runs.",
    "The message gives the implementation's own failure. Nothing is reported in a branch that a constant condition "
    "never takes. It is an error where the failure stops the file from loading.",
)
IMPLEMENTATION_DEFECT = warning(
    "implementation-defect",
    "The language's implementation is known to get this wrong.",
    "The code is valid, but the compiler crashes on it or the result is not what the operation promises. The help "
    "gives a way round.",
)
NEVER_EQUAL = warning(
    "never-equal",
    "Two values of different types are tested for equality.",
    "Pact converts neither, so `(= 1 1.0)` is false and `(!= 1 1.0)` is true. `contains` compares in the same way. "
    "So do `===` and `!==` in JSON Logic.",
)
TEST_DISCARDED = security_warning(
    "test-discarded",
    "A test stands as a statement, where it refuses nothing.",
    "Its result is thrown away, and the code goes on whether it is true or false.",
)
SELF_COMPARISON = warning(
    "self-comparison",
    "A name is compared with itself.",
    "The test has only one outcome, so one of the two is probably the wrong name.",
)
DUPLICATE_KEY = warning(
    "duplicate-key",
    "A literal has the same key twice.",
    "Only one of the two values is kept.",
)
MISLEADING_INDENTATION = security_warning(
    "misleading-indentation",
    "A statement is laid out as part of a branch, but is not in it.",
    "Without brackets a branch is one statement. The next one runs whatever the condition gives.",
)
UNUSED_NAME = Code(
    "unused-name",
    Severity.HINT,
    "A parameter or local is never read, or nothing uses a definition that no other file can use.",
    "Editors fade it. `abacist check` prints hints only with `--hints`.",
    fades=True,
    group=Group.UNUSED,
)

SHARED = codes_in(globals())
