"""Pact's keywords and types, and the words of `@model`, for hover, completion and `explain`."""

from abacist.languages.pact.library.model_operators import PROPERTIES_ONLY
from abacist.languages.pact.library.natives import read_examples
from abacist.semantics.table import Entry, Form, Kind, Row


def _keyword(name: str, syntax: str, summary: str, example: str, snippet: str = "", notes: str = "") -> Entry:
    """A snippet starts after the opening bracket, which the user has typed."""
    examples = read_examples([example])
    return Entry(name, Kind.KEYWORD, Form.WORD, summary, notes=notes, examples=examples, snippet=snippet, syntax=syntax)


def _outcome(name: str, summary: str, example: str) -> Entry:
    examples = read_examples([example])
    return Entry(name, Kind.CONSTANT, Form.WORD, summary, [Row((), "bool")], notes=PROPERTIES_ONLY, examples=examples)


def _type(name: str, summary: str, example: str, syntax: str = "") -> Entry:
    return Entry(name, Kind.TYPE, Form.WORD, summary, examples=read_examples([example]), syntax=syntax or name)


def _by_name(*entries: Entry) -> dict[str, Entry]:
    return {entry.name: entry for entry in entries}


KEYWORDS = _by_name(
    _keyword(
        "module",
        "(module name governance definition ...)",
        "Deploys a contract. Its governance, a keyset's name or one of its own capabilities, guards upgrades.",
        '(module shop GOVERNANCE (defcap GOVERNANCE () (enforce-keyset "free.shop-admin")))',
        'module ${1:name} GOVERNANCE\n\t(defcap GOVERNANCE ()\n\t\t(enforce-keyset "${2:keyset}"))\n\t$0',
    ),
    _keyword(
        "interface",
        "(interface name declaration ...)",
        "Declares functions, capabilities and pacts without bodies, for modules to implement. It cannot be upgraded.",
        "(interface priced (defun price:decimal (item:string)))",
        "interface ${1:name}\n\t$0",
    ),
    _keyword(
        "use",
        '(use module ["hash"] [[name ...]])',
        "Brings a module's names, or just those listed, into scope. With a hash, it accepts only that version.",
        "(use coin [transfer get-balance])",
        "use ${1:module}",
    ),
    _keyword(
        "implements",
        "(implements interface)",
        "Promises that the module defines all that an interface declares, with the same parameters and types.",
        "(implements fungible-v2)",
        "implements ${1:interface}",
    ),
    _keyword(
        "bless",
        '(bless "hash")',
        "Lets code that depends on an earlier version of the module go on using its tables.",
        '(bless "GQ5uXGhoO93E8Yq9ff1Yvj-KYr7TCcbvJor_4MXUjxA")',
        'bless "${1:hash}"',
    ),
    _keyword(
        "defun",
        "(defun name[:type] (parameter[:type] ...) body ...)",
        "Defines a function, which gives the value of its last expression. It may not call itself.",
        "(defun fee:decimal (amount:decimal) (* amount 0.01))",
        "defun ${1:name} (${2:parameters})\n\t$0",
        "The types of parameters are checked at each call. That of the result is checked in the REPL, not on a chain.",
    ),
    _keyword(
        "defcap",
        "(defcap NAME[:type] (parameter[:type] ...) body ...)",
        "Defines a capability: a right that is granted if its body runs without failing.",
        '(defcap OWNER (id:string) (enforce-guard (at "guard" (read accounts id))))',
        "defcap ${1:NAME} (${2:parameters})\n\t$0",
    ),
    _keyword(
        "defconst",
        "(defconst NAME[:type] value)",
        "Defines a constant, which is evaluated once, when the module is deployed.",
        "(defconst WEEK:decimal (days 7))",
        "defconst ${1:NAME} ${2:value}",
    ),
    _keyword(
        "defschema",
        "(defschema name field[:type] ...)",
        "Names a set of fields, for the rows of a table or for `object{name}`.",
        "(defschema account balance:decimal guard:guard)",
        "defschema ${1:name}\n\t${2:field}:${3:string}",
    ),
    _keyword(
        "deftable",
        "(deftable name:{schema})",
        "Declares a table of rows under string keys. `create-table` must create it before it is used.",
        "(deftable accounts:{account})",
        "deftable ${1:name}:{${2:schema}}",
    ),
    _keyword(
        "defpact",
        "(defpact name[:type] (parameter[:type] ...) step ...)",
        "Defines a sequence of steps, each of which runs in a transaction of its own.",
        "(defpact sale (item:string) (step (reserve item)) (step (deliver item)))",
        "defpact ${1:name} (${2:parameters})\n\t(step $0)",
    ),
    _keyword("step", "(step expression)", "One transaction of a `defpact`.", "(step (deliver item))", "step $0"),
    _keyword(
        "step-with-rollback",
        "(step-with-rollback expression rollback)",
        "A step of a `defpact`, with what undoes it if the pact is cancelled. The last step may not have one.",
        "(step-with-rollback (reserve item) (release item))",
        "step-with-rollback ${1:expression} ${2:rollback}",
    ),
    _keyword(
        "let",
        "(let ((name[:type] value) ...) body ...)",
        "Gives names to values, and evaluates a body with them.",
        "(let ((price 4) (count 3)) (* price count)) ==> 12",
        "let ((${1:name} ${2:value}))\n\t$0",
        "In Pact 5 a value may use the names before it. In Pact 4 that needs `let*`.",
    ),
    _keyword(
        "let*",
        "(let* ((name[:type] value) ...) body ...)",
        "Gives names to values, each of which may use the names before it, and evaluates a body with them.",
        "(let* ((net 200) (gross (+ net 40))) gross) ==> 240",
        "let* ((${1:name} ${2:value}))\n\t$0",
    ),
    _keyword(
        "lambda",
        "(lambda (parameter[:type] ...) body ...)",
        "A function without a name, which may use the variables around it.",
        "(map (lambda (n) (* n n)) [2 3]) ==> [4 9]",
        "lambda (${1:parameters}) $0",
    ),
    _keyword("true", "true", "The bool that holds.", "(not true) ==> false"),
    _keyword("false", "false", "The bool that does not hold.", "(not false) ==> true"),
    _keyword(
        ":=",
        '{"field" := name[:type], ...}',
        "Gives a name to a field, in `bind`, `with-read`, `with-default-read` and `resume`.",
        '(bind {"fee": 2} {"fee" := fee} (* fee 10)) ==> 20',
    ),
    _keyword(
        "@doc",
        '@doc "text"',
        "Documents a definition. A bare string does the same, unless `@model` follows.",
        '(defun fee (amount) @doc "One per cent." (* amount 0.01))',
        '@doc "$1"',
    ),
    _keyword(
        "@model",
        "@model [claim ...]",
        "States properties of a module or function, or invariants of a schema.",
        "@model [(property (> amount 0.0))]",
        "@model [$0]",
        "Only Pact 4's `verify` checks them. Nothing enforces them when the code runs.",
    ),
    _keyword(
        "@managed",
        "@managed [parameter manager]",
        "Makes a capability one that must be signed for or installed. Alone, it allows one use. With a parameter, "
        "the manager gets the allowance and the amount asked for, and gives what is left.",
        "(defcap SPEND (id:string amount:decimal) @managed amount spend-manager (enforce-owner id))",
    ),
    _keyword(
        "@event",
        "@event",
        "Makes a capability record an event whenever it is acquired.",
        "(defcap SOLD (item:string price:decimal) @event true)",
    ),
)

_ON_FUNCTIONS = "It goes in the `@model` of a function or step."

MODEL_KEYWORDS = _by_name(
    _keyword(
        "property",
        "(property condition)",
        "Claims that a condition holds whenever the function succeeds.",
        "(property (> amount 0.0))",
        "property $0",
        f"{_ON_FUNCTIONS} In that of a module it is about every function, or as `{{'only: [f]}}` or "
        "`{'except: [f]}` after it says.",
    ),
    _keyword(
        "succeeds-when",
        "(succeeds-when condition)",
        "Claims that the function succeeds whenever a condition holds.",
        "(succeeds-when (> amount 0.0))",
        "succeeds-when $0",
        _ON_FUNCTIONS,
    ),
    _keyword(
        "fails-when",
        "(fails-when condition)",
        "Claims that the function fails whenever a condition holds.",
        "(fails-when (= sender receiver))",
        "fails-when $0",
        _ON_FUNCTIONS,
    ),
    _keyword(
        "invariant",
        "(invariant condition)",
        "Claims that a condition on a schema's fields holds of every row, after every transaction.",
        "(invariant (>= balance 0.0))",
        "invariant $0",
        "It goes in the `@model` of a schema.",
    ),
    _keyword(
        "defproperty",
        "(defproperty name [(parameter:type ...)] condition)",
        "Names a condition, for properties to use.",
        "(defproperty positive (amount:decimal) (> amount 0.0))",
        "defproperty ${1:name} (${2:parameters})\n\t$0",
        "It goes in the `@model` of a module or interface.",
    ),
    _keyword(
        "forall",
        "(forall (name:type ...) condition)",
        "Whether a condition holds for all values of some types.",
        "(forall (n:integer) (>= (* n n) 0)) ==> type: bool",
        "forall (${1:name}:${2:string}) $0",
        PROPERTIES_ONLY,
    ),
    _keyword(
        "exists",
        "(exists (name:type ...) condition)",
        "Whether a condition holds for some values of some types.",
        "(exists (n:integer) (= (* n n) 49)) ==> type: bool",
        "exists (${1:name}:${2:string}) $0",
        PROPERTIES_ONLY,
    ),
    _keyword(
        "column-of",
        "name:(column-of table)",
        "The type of a variable of `forall` or `exists` that ranges over the columns of a table.",
        "(forall (column:(column-of accounts)) (not (column-written accounts column)))",
        notes=PROPERTIES_ONLY,
    ),
    _keyword("result", "result", "What the function gives.", "(property (>= result 0.0))", notes=PROPERTIES_ONLY),
    _outcome("success", "Whether the transaction succeeds.", "(when (> 2 1) success) ==> type: bool"),
    _outcome("abort", "Whether the transaction fails.", "(not abort) ==> type: bool"),
    _outcome(
        "governance-passes",
        "Whether the module's governance is satisfied.",
        "(when success governance-passes) ==> type: bool",
    ),
)

TYPES = _by_name(
    _type("integer", "A whole number of any size.", "(^ 2 70) ==> 1180591620717411303424"),
    _type("decimal", "A number of any size with up to 255 places. A literal needs its point.", "(+ 0.1 0.2) ==> 0.3"),
    _type("string", "Text. A symbol such as `'fee` is a string too.", '\'fee ==> "fee"'),
    _type("bool", "`true` or `false`.", "(> 2 1) ==> true"),
    _type("time", "An instant in UTC, to the microsecond.", "(defschema auction closes:time)"),
    _type("guard", "A rule of who may act: a keyset, a capability, or a function.", "(defschema account owner:guard)"),
    _type("keyset", "Keys, and how many must sign. As a type it means `guard`.", "(defschema club board:keyset)"),
    _type("unit", "The type of `()`, which says nothing.", "(defun nothing:unit () ())"),
    _type("list", "A list of anything. `[integer]` is a list of integers only.", "[1 2] ==> type: [integer]"),
    _type(
        "object",
        "Values under names. With a schema, it must have exactly that schema's fields.",
        '(defun balance (row:object{account}) (at "balance" row))',
        "object[{schema}]",
    ),
    _type(
        "table", "A table whose rows have a schema.", "(defun ids (rows:table{account}) (keys rows))", "table{schema}"
    ),
    _type(
        "module",
        "A reference to a module that implements some interfaces. `::` calls through it.",
        "(defun held (token:module{fungible-v2} id:string) (token::get-balance id))",
        "module{interface, ...}",
    ),
)
