"""The natives that control evaluation or work on lists, strings, objects and times."""

from abacist.languages.pact.data.types import STRING
from abacist.languages.pact.library.natives import Group
from abacist.languages.pact.library.operators import TO_DECIMAL
from abacist.languages.pact.library.refinements import dropped, field_at, last_argument, taken
from abacist.languages.pact.library.traits import Binds, Keys, Shape, Traits

_control = Group("Control")
_collections = Group("Lists and objects")
_functions = Group("Functions")
_strings = Group("Strings")
_times = Group("Time")

_PARTS = ("integer [a] -> [a]", "integer string -> string", "[string] object -> object")
_USE_A_LAMBDA = "only Pact 4's ignores several arguments; write a lambda, such as `(lambda (key row) true)`"

CONTROL = (
    _control(
        "if condition then else",
        "bool a a -> a",
        "Evaluates one of two expressions, as a condition decides. They may have different types.",
        '(if (> 5 3) "more" "less") ==> "more"',
        passes_functions=True,
        traits=Traits(
            is_head_only=True, may_skip_code=True, chooses_one=True, shape=Shape(3, 3, "a test and two branches")
        ),
    ),
    _control(
        "cond clause default",
        "a ... -> *",
        "Gives the value of the first clause whose test holds, or else the default.",
        '(cond ((< 5 0) "negative") ((= 5 0) "zero") "positive")',
        syntax="(cond (test value) ... default)",
        passes_functions=True,
        traits=Traits(
            is_macro=True,
            may_skip_code=True,
            chooses_one=True,
            shape=Shape(1, None, "pairs of a test and a value, and then a default"),
        ),
    ),
    _control(
        "do expression",
        "a ... -> a",
        "Evaluates expressions in order, and gives the value of the last.",
        '(do (enforce (> 2 1) "too small") "done") ==> "done"',
        passes_functions=True,
        refine=last_argument,
        traits=Traits(is_head_only=True, may_skip_code=True, shape=Shape(1, None, "at least one expression")),
    ),
    _control(
        "enforce condition message",
        ("bool string -> bool", "bool a -> bool : if the condition holds"),
        "Stops the transaction with a message unless a condition holds.",
        '(enforce (> 5.0 0.0) "the amount must be positive") ==> true',
        fails="if the condition is false.",
        notes="The message is evaluated only then. The condition may not write to a table.",
        passes_functions=True,
        traits=Traits(is_head_only=True, may_skip_code=True, settled_by=True, is_skipped_when_bare=False),
    ),
    _control(
        "enforce-one message conditions",
        ("string [bool] -> bool", "a [bool] -> bool : if a condition holds"),
        "Tries conditions in order until one holds, ignoring those that fail an `enforce` or a guard.",
        '(enforce-one "not allowed" [(enforce-guard owner) (enforce-keyset "free.admin")])',
        fails="with the message, if none holds.",
        notes="The list must be written out in the call.",
        passes_functions=True,
        traits=Traits(
            is_head_only=True, may_skip_code=True, chooses_one=True, shape=Shape(2, 2, "a message and a list of tests")
        ),
    ),
    _control(
        "try default action",
        "a a -> a",
        "Gives the value of an action, or the default if the action fails an `enforce`, a guard or a read.",
        '(try false (enforce (> 1 2) "too small")) ==> false',
        notes="The action may not write to a table. Type errors and arithmetic failures are not caught.",
        passes_functions=True,
        traits=Traits(
            is_head_only=True, may_skip_code=True, chooses_one=True, shape=Shape(2, 2, "a default and an expression")
        ),
    ),
    _control(
        "error message",
        "string -> *",
        "Stops the transaction with a message, as a failed `enforce` does.",
        '(error "no such order")',
        fails="always.",
        traits=Traits(is_head_only=True, may_skip_code=True, shape=Shape(1, 1, "one expression")),
    ),
    _control(
        "pure expression",
        "a -> a",
        "Evaluates an expression that may read tables but not write to them.",
        "(pure (+ 1 2)) ==> 3",
        passes_functions=True,
        traits=Traits(is_head_only=True, may_skip_code=True, shape=Shape(1, 1, "one expression")),
    ),
    _control(
        "suspend expression",
        "a -> ()->a",
        "Makes a function of no arguments that evaluates the expression when it is called.",
        "(suspend (read accounts id))",
        passes_functions=True,
        traits=Traits(is_head_only=True, may_skip_code=True, shape=Shape(1, 1, "one expression")),
    ),
)

COLLECTIONS = (
    _collections(
        "at index container",
        ("integer [a] -> a", "string object -> *"),
        "The item of a list at an index that counts from 0, or the field of an object.",
        "(at 1 [10 20 30]) ==> 20",
        '(at "fee" {"fee": 0.5}) ==> 0.5',
        fails="if there is no such item or field.",
        refine=field_at,
        traits=Traits(
            keys=Keys(argument_count=2, keys_at=0, holder_at=1, are_required=True, gives_field=True),
            takes_constant_time=True,
        ),
    ),
    _collections(
        "length container",
        ("list -> integer", "string -> integer", "object -> integer"),
        "The number of items in a list, characters in a string or fields in an object.",
        '(length "kadena") ==> 6',
        traits=Traits(takes_constant_time=True),
    ),
    _collections(
        "take which container",
        _PARTS,
        "The first items of a list or string, or for a negative count the last; or the named fields of an object.",
        '(take 2 "k:abc") ==> "k:"',
        "(take -1 [1 2 3]) ==> [3]",
        '(take ["id"] {"id": 7, "fee": 0.5}) ==> {"id": 7}',
        notes="Asking for more than there is gives what there is.",
        refine=taken,
        traits=Traits(keys=Keys(argument_count=2, keys_at=0, holder_at=1), reshapes_objects=True, reuses_literals=True),
    ),
    _collections(
        "drop which container",
        _PARTS,
        "A list or string without its first items, or for a negative count its last; or an object without some fields.",
        '(drop 2 "k:abc") ==> "abc"',
        "(drop -1 [1 2 3]) ==> [1 2]",
        '(drop ["id"] {"id": 7, "fee": 0.5}) ==> {"fee": 0.5}',
        refine=dropped,
        traits=Traits(keys=Keys(argument_count=2, keys_at=0, holder_at=1), reshapes_objects=True, reuses_literals=True),
    ),
    _collections(
        "remove key object",
        "string object -> object",
        "An object without one field, whether or not it had it.",
        '(remove "id" {"id": 7, "fee": 0.5}) ==> {"fee": 0.5}',
        refine=dropped,
        traits=Traits(keys=Keys(argument_count=2, keys_at=0, holder_at=1), reshapes_objects=True, reuses_literals=True),
    ),
    _collections(
        "contains part container",
        ("a list -> bool", "string string -> bool", "string object -> bool"),
        "Whether a list has an item, a string has a substring, or an object has a field.",
        "(contains 2 [1 2 3]) ==> true",
        '(contains ":" "alice") ==> false',
        traits=Traits(keys=Keys(argument_count=2, keys_at=0, holder_at=1, tests_presence=True)),
    ),
    _collections(
        "reverse sequence",
        ("[a] -> [a]", "string -> string"),
        "A list or string in the opposite order.",
        "(reverse [1 2 3]) ==> [3 2 1]",
        traits=Traits(reuses_literals=True),
    ),
    _collections(
        "sort first second",
        ("[a] -> [a]", "[string] [a] -> [a] : fields, then objects"),
        "Sorts a list in ascending order. Given a list of field names first, sorts objects by those fields.",
        "(sort [20 3 100]) ==> [3 20 100]",
        '(sort ["bid"] [{"bid": 9} {"bid": 4}]) ==> [{"bid": 4} {"bid": 9}]',
        notes="The last field named decides first. Every integer goes before every decimal.",
        syntax="(sort [fields] list)",
        traits=Traits(
            keys=Keys(
                argument_count=2,
                keys_at=0,
                holder_at=1,
                are_in_items=True,
                if_absent="`sort` ignores a field that is not there",
            )
        ),
    ),
    _collections(
        "distinct list",
        "[a] -> [a]",
        "A list with only the first of each set of equal items.",
        "(distinct [2 1 2 3 1]) ==> [2 1 3]",
    ),
    _collections(
        "make-list length item", "integer a -> [a]", "A list of one value, repeated.", "(make-list 3 0) ==> [0 0 0]"
    ),
    _collections(
        "enumerate from to step",
        ("integer integer -> [integer]", "integer integer integer -> [integer]"),
        "The integers from one to another, with both ends included.",
        "(enumerate 1 9 4) ==> [1 5 9]",
        "(enumerate 0 -1) ==> [0 -1]",
        fails="if the step leads away from the end.",
        notes="Without a step it counts up or down as needed, so the list is never empty.",
    ),
    _collections(
        "bind object binding",
        "object (object)->a -> a",
        "Gives names to fields of an object, and evaluates a body with them.",
        '(bind {"price": 4, "count": 3} {"price" := p, "count" := n} (* p n)) ==> 12',
        fails="if the object lacks one of the fields.",
        syntax='(bind object {"field" := name, ...} body ...)',
        traits=Traits(binds=Binds.OBJECT),
    ),
    _collections(
        "typeof value",
        "a -> string",
        "The name of a value's type.",
        '(typeof 1.5) ==> "decimal"',
        passes_functions=True,
    ),
)

FUNCTIONS = (
    _functions(
        "map function list",
        "(a)->b [a] -> [b]",
        "The results of applying a function to each item of a list.",
        "(map (* 2) [1 2 3]) ==> [2 4 6]",
        traits=Traits(may_skip_code=True, loops_over=(1,), extends_written_call=True),
    ),
    _functions(
        "filter test list",
        "(a)->bool [a] -> [a]",
        "The items of a list that pass a test.",
        "(filter (< 1) [1 2 3]) ==> [2 3]",
        traits=Traits(may_skip_code=True, loops_over=(1,)),
    ),
    _functions(
        "fold function initial list",
        "(b,a)->b b [a] -> b",
        "Reduces a list from the left: the function gets the result so far and the next item.",
        "(fold (+) 0 [1 2 3]) ==> 6",
        traits=Traits(may_skip_code=True, loops_over=(2,), initial_value_at=1),
    ),
    _functions(
        "zip function left right",
        "(a,b)->c [a] [b] -> [c]",
        "Combines two lists item by item, as far as the shorter one goes.",
        "(zip (*) [1 2 3] [10 20]) ==> [10 40]",
        traits=Traits(may_skip_code=True, loops_over=(1, 2)),
    ),
    _functions(
        "compose first second value",
        "(a)->b (b)->c a -> c",
        "Applies one function to a value, and another to the result.",
        '(compose (length) (< 2) "abc") ==> true',
        passes_functions=True,
    ),
    _functions(
        "where field test object",
        "string (*)->bool object -> bool",
        "Whether a field of an object passes a test. Without the object it is a test for `filter` or `select`.",
        '(where "bid" (< 5) {"bid": 9}) ==> true',
        fails="if the object lacks the field.",
        traits=Traits(keys=Keys(argument_count=3, keys_at=0, holder_at=2, are_required=True, passes_field=True)),
    ),
    _functions(
        "identity value",
        "a -> a",
        "Gives its argument back.",
        "(map (identity) [1 2]) ==> [1 2]",
        traits=Traits(reuses_literals=True),
    ),
    _functions(
        "constantly value ignored",
        "a b -> a",
        "Gives its first argument. Without the second it is a function that always gives the same.",
        "(map (constantly 0) [1 2]) ==> [0 0]",
        notes="Pact 5 ignores just one argument, so `fold-db` needs `(lambda (key row) true)` instead.",
        passes_functions=True,
        traits=Traits(
            may_skip_code=True, may_be_hidden=True, is_skipped_when_bare=False, help_for_too_many=_USE_A_LAMBDA
        ),
    ),
)

STRINGS = (
    _strings(
        "format template values",
        "string list -> string",
        "Puts the items of a list in place of each `{}` in a template.",
        '(format "{} owes {}" ["Ada" 2.5]) ==> "Ada owes 2.5"',
        fails="if the list has too few items.",
        traits=Traits(fills_template=True),
    ),
    _strings(
        "concat strings",
        "[string] -> string",
        "Joins a list of strings.",
        '(concat ["k" ":" "a"]) ==> "k:a"',
        traits=Traits(item_type=STRING),
    ),
    _strings(
        "str-to-list text",
        "string -> [string]",
        "The characters of a string, each as a string.",
        '(str-to-list "kda") ==> ["k" "d" "a"]',
    ),
    _strings("show value", "a -> string", "A value as text.", '(show [1 2.5]) ==> "[1, 2.5]"'),
    _strings(
        "str-to-int first second",
        ("string -> integer", "integer string -> integer : base, then text"),
        "Reads an integer in base 10, or in a base from 2 to 16, or from base64url if the base is 64.",
        '(str-to-int "042") ==> 42',
        '(str-to-int 16 "ff") ==> 255',
        fails="if the text has a sign or anything else but digits, or is longer than 512 characters.",
        syntax="(str-to-int [base] text)",
    ),
    _strings(
        "int-to-str base number",
        "integer integer -> string",
        "Writes an integer in a base from 2 to 16, or as base64url if the base is 64.",
        '(int-to-str 2 10) ==> "1010"',
        fails="if the number is negative.",
    ),
    _strings(
        "is-charset charset text",
        "integer string -> bool",
        "Whether every character of a string is in `CHARSET_ASCII` or `CHARSET_LATIN1`.",
        '(is-charset CHARSET_ASCII "café") ==> false',
    ),
    _strings(
        "base64-encode text",
        "string -> string",
        "A string's UTF-8 bytes as base64url, without padding.",
        '(base64-encode "pact") ==> "cGFjdA"',
    ),
    _strings(
        "base64-decode text",
        "string -> string",
        "The string that a base64url text stands for.",
        '(base64-decode "cGFjdA") ==> "pact"',
        fails="if the text is not base64url, or its bytes are not UTF-8.",
    ),
)

TIMES = (
    _times(
        "time text",
        "string -> time",
        "Reads a time in UTC, written as `%Y-%m-%dT%H:%M:%SZ`.",
        '(time "2030-01-15T09:30:00Z") ==> type: time',
        fails="if the text has any other form.",
    ),
    _times(
        "parse-time format text",
        "string string -> time",
        "Reads a time by a format of `%` codes. What the format leaves out is as at the start of 1970.",
        '(parse-time "%d/%m/%Y" "15/01/2030") ==> (time "2030-01-15T00:00:00Z")',
        fails="if the text does not match the format.",
    ),
    _times(
        "format-time format time",
        "string time -> string",
        "Writes a time by a format of `%` codes, which are those of `strftime`, with `%v` for microseconds.",
        '(format-time "%a %R" (time "2030-01-15T09:30:00Z")) ==> "Tue 09:30"',
    ),
    _times(
        "add-time time seconds",
        ("time decimal -> time", "time integer -> time"),
        "Moves a time by a number of seconds, to the nearest microsecond.",
        '(add-time (time "2030-01-15T09:30:00Z") (days -1)) ==> (time "2030-01-14T09:30:00Z")',
    ),
    _times(
        "diff-time later earlier",
        "time time -> decimal",
        "The seconds from the second time to the first.",
        '(diff-time (time "2030-01-15T09:30:00Z") (time "2030-01-15T09:00:00Z")) ==> 1800.0',
    ),
    _times("days count", TO_DECIMAL, "A number of days, in seconds.", "(days 7) ==> 604800.0"),
    _times("hours count", TO_DECIMAL, "A number of hours, in seconds.", "(hours 0.5) ==> 1800.0"),
    _times("minutes count", TO_DECIMAL, "A number of minutes, in seconds.", "(minutes 15) ==> 900.0"),
)
