"""What the checker may ask about an operator. It asks for a trait, and never for a name."""

from enum import StrEnum


class Trait(StrEnum):
    READS_VALUE = "it gives the value at a path in the data"
    TAKES_PATH = "its first argument is a whole path, and its second is a default"
    TAKES_STEPS = "each argument is one step of a path"
    TAKES_KEYS = "it is given a list of paths"
    NAMES_FIELD = "in a schema, its path must name a field or a parameter"

    CHOOSES = "its arguments are conditions and values in turn, and then perhaps a last value"
    STOPS_AT_FALSE = "it runs no operand after a false one"
    STOPS_AT_TRUE = "it runs no operand after a true one"
    CATCHES = "it catches the failure of each argument but the last"
    NEGATES = "it tells whether its operand is false"

    ARITHMETIC = "it computes a number from numbers"
    SUM_OR_PRODUCT = "it adds or multiplies; json-logic-js then gives NaN for null, and other engines take null as 0"
    DIVIDES = "each operand after the first is a divisor"

    EQUALITY = "it tests whether values are equal, or whether they differ"
    STRICT = "it is an equality that converts no operand"
    TRUE_IF_DIFFERENT = "it is an equality that holds when the values differ"
    ORDERING = "it tests which value is greater"

    SEARCHES = "it looks for its first argument in its second"
    ON_TEXT = "it takes its operands as text"
    TAKES_WHOLE_ARRAY = "its first argument may be an array, which is easily mistaken for its list of arguments"

    ITERATES = "it runs its second argument for each item of its first, and the data around it is then hidden"
    TESTS_ITEMS = "it iterates, and its second argument is a condition"
    NEEDS_EVERY_ITEM = "it tests items, and stops at the first that fails"
    FOLDS = "it iterates, and the data is then `current` and `accumulator`"
    KEEPS_DATA = "it is a loop inside which `$ref` still reads the data around it"
