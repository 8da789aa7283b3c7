"""The documentation of Archetype's keywords, special forms and types. The checker holds their rules."""

from __future__ import annotations

from abacist.semantics.table import Entry, Example, Form, Kind

# Each line is the spellings, how it is written, and what it does. The first spelling is the entry's name.
_Line = tuple[str, str, str]

_DECLARATIONS: list[_Line] = [
    ("archetype", "archetype NAME(parameters)", "Names the contract. Its parameters are given when it is deployed."),
    ("with metadata", 'archetype NAME with metadata "uri"', "Sets the contract's TZIP-16 metadata: a URI, or JSON."),
    ("import", 'import "file.arl"', "Makes the declarations of another file available as `its_name::x`."),
    ("constant", "constant NAME : T = value", "Declares a constant. In an entry, `constant { x is e }` is a section."),
    ("variable", "variable NAME : T = value", "Declares a stored variable, with its first value."),
    ("enum", "enum NAME = | A | B<T>", "Declares a type whose values are one of several constructors."),
    ("states|initial", "states = | A initial | B", "Declares the states of the contract, for `transition`."),
    (
        "record|as",
        "record NAME { field : T; .. }",
        "Declares a type with named fields. `as` gives its Michelson shape.",
    ),
    ("event", "event NAME { field : T; .. }", "Declares what `emit` can tell off-chain listeners."),
    ("asset", "asset NAME { field : T; .. }", "Declares a stored collection. Its key is the first field by default."),
    ("identified", "asset NAME identified by field ..", "Chooses the fields that make up an asset's key."),
    ("sorted", "asset NAME sorted by field", "Names a field to order an asset by."),
    ("initialized", "asset NAME { .. } initialized by { { .. }; .. }", "Gives the items that an asset starts with."),
    ("function", "function NAME(parameters) : T { .. }", "Declares a function. It can call only earlier ones."),
    ("view", "view NAME(parameters) : T { .. }", "Declares a read-only function that other contracts can call."),
    ("onchain", "onchain view ..", "Makes a view part of the contract's code, which is the default."),
    ("offchain", "offchain view ..", "Makes a view for the contract's metadata, which other contracts cannot call."),
    ("entry", "entry NAME(parameters) { .. }", "Declares an entry point, which accounts and contracts can call."),
    ("getter", "getter NAME(parameters) : T { .. }", "Declares an entry point that sends its result to a callback."),
    ("transition|from|when", "transition NAME() { from A to B when { c } }", "Declares an entry that changes `state`."),
]

_SECTIONS: list[_Line] = [
    ("no transfer", "no transfer", "Makes the entry fail if any tez is sent with the call."),
    ("accept transfer", "accept transfer", "Lets tez be sent with the call, which is the default."),
    ("sourced", "sourced by address", "Makes the entry fail unless `source` is the address, or a key of the asset."),
    ("called", "called by address", "Makes the entry fail unless `caller` is the address, or a key of the asset."),
    ("any", "called by any", "Stands for every caller or, after `from`, for every state."),
    ("state is", "state is STATE", "Makes the entry fail unless the contract is in this state."),
    ("require", "require { label : condition; .. }", "Makes the entry fail unless every condition holds."),
    ("fail if", "fail if { label : condition; .. }", "Makes the entry fail if any condition holds."),
    ("otherwise", "label : condition otherwise error", "Gives the value that a section fails with."),
    ("effect", "effect { .. }", "Holds the instructions of an entry that has other sections."),
]

_INSTRUCTIONS: list[_Line] = [
    ("var", "var NAME : T = value", "Declares a local variable. The type may be left out."),
    ("const", "const NAME : T = value", "Declares a local that cannot be assigned. The type may be left out."),
    ("if|then|else", "if condition then a else b", "Runs one of two instructions. For a value, use `c ? a : b`."),
    ("for|in|do|done", "for item in container do .. done", "Runs a block for each item, `(key, value)` or asset key."),
    (
        "iter",
        "iter i from first to last do .. done",
        "Runs a block for each int up to `last` inclusive, by default from 1.",
    ),
    ("while", "while condition do .. done", "Runs a block for as long as a condition holds."),
    ("match|with", "match value with | pattern -> .. end", "Branches on an enum, an option, an `or` or a list."),
    ("match_detach", "match_detach option with | some(x) -> .. end", "Matches an option of tickets, and empties it."),
    ("detach", "detach place as NAME : error", "Moves a ticket out of an option or a map, or fails if none is there."),
    ("begin|end", "begin a; b end", "Groups instructions, as parentheses do."),
    ("return", "return value", "Gives the result of a function, a view or a getter. Put an operation in parentheses."),
    (
        "transfer|to|call",
        "transfer amount to address",
        "Sends tez or, with `call` or `to entry`, calls an entry point.",
    ),
    ("emit", "emit<EVENT>(value)", "Publishes an event."),
    ("fail", "fail(error)", "Stops the call and undoes all its effects. In an expression, use `fail_expr`."),
    ("fail_some", "fail_some(option)", "Fails with the content of an option, unless it is `none`."),
    ("do_require", "do_require(condition, error)", "Fails with the error unless the condition holds."),
    ("do_fail_if", "do_fail_if(condition, error)", "Fails with the error if the condition holds."),
    ("michelson", "michelson { .. }", "Inserts Michelson code. `michelson<T> { .. } [a : b]` is an expression."),
]

_ASSIGNMENTS: list[_Line] = [
    (":=", "place := value", "Assigns a variable or a field."),
    ("+=", "place += value", "Adds to a variable or a field."),
    ("-=", "place -= value", "Subtracts from a variable or a field. A nat or tez fails rather than go below zero."),
    ("*=", "place *= value", "Multiplies a variable or a field."),
    ("/=", "place /= value", "Divides a rational variable or field."),
    ("&=", "place &= value", "Combines a variable or a field with a value by `and`."),
    ("|=", "place |= value", "Combines a variable or a field with a value by `or`."),
    ("?=", "const NAME ?= option : error", "Declares a local with the content of an option, or fails if it is `none`."),
    ("?:=", "place ?:= option : error", "Assigns the content of an option, or fails if it is `none`."),
    (
        "?is",
        "constant { NAME ?is option otherwise error }",
        "Names the content of an option, or fails if it is `none`.",
    ),
]

_CHOICES: list[_Line] = [
    (
        "?",
        "condition ? a : b",
        "Chooses by a bool or an option, whose content is `the` in `a`. It has the type of `a`.",
    ),
    ("?.", "option?.field", "Reads a field of a record or an asset that may be absent, giving an option."),
]

_EXPRESSIONS: list[_Line] = [
    ("true", "true", "The condition that holds."),
    ("false", "false", "The condition that does not hold."),
    ("Unit", "Unit", "The only value of the type `unit`."),
    ("some", "some(value)", "Makes an option that holds a value. An operation needs parentheses of its own."),
    ("none", "none<T>", "The option that holds nothing. The type may be left out where it is known."),
    ("left", "left<R>(value)", "Makes the first case of an `or`, whose second has the type `R`."),
    ("right", "right<L>(value)", "Makes the second case of an `or`, whose first has the type `L`."),
    ("the", "the", "The item in an asset's condition, or the content of the option in `option ? a : b`."),
    ("state", "state", "The current state of a contract that declares `states`."),
    ("self", "self.NAME", "Refers to an earlier entry of this contract or, with arguments, calls one of its views."),
    ("lambda", "lambda<R>((x : T) -> value)", "Makes a function value. It cannot use the locals around it."),
    ("lambda_michelson", "lambda_michelson<T, R>({ .. })", "Makes a function value from Michelson code."),
    ("map", "map(list, x -> value)", "Gives a list, or an option, with each element replaced."),
    ("fold", "fold(start, x -> next)", "Repeats a step while it gives `left`, and ends with the content of `right`."),
    ("fail_expr", "fail_expr(error)", "Fails where a value is wanted."),
    ("unpack", "unpack<T>(data)", "Reads packed bytes as an `option<T>`, which is `none` if they are not a `T`."),
    ("make_list", "make_list<T>([..])", "Makes a list with this type of element."),
    ("make_set", "make_set<T>([..])", "Makes a set with this type of element."),
    ("make_map", "make_map<K, V>([(key, value); ..])", "Makes a map with these types of key and value."),
    ("make_big_map", "make_big_map<K, V>([(key, value); ..])", "Makes a big map with these types of key and value."),
    ("make_asset", "make_asset<ASSET>(key, value)", "Makes an item of an asset from its key and its other fields."),
    ("make_event", 'make_event<T>("tag", value)', "Makes an operation that publishes an event."),
    ("global_constant", "global_constant<T>(hash)", "Refers to a value that is registered on the chain."),
    ("self_contract", "self_contract.NAME<T>", "Gives an entry point of this contract, as a `contract<T>`."),
    ("address_to_contract", "address_to_contract<T>(address)", "Gives the default entry point there, if it takes `T`."),
    ("get_entrypoint", 'get_entrypoint<T>("%name", address)', "Gives that entry point, if it exists and takes `T`."),
    ("require_entrypoint", 'require_entrypoint<T>("%name", address, error)', "Gives that entry point, or fails."),
    ("call_view", 'call_view<T>(address, "name", argument)', "Calls a view of another contract, giving `option<T>`."),
]

_SPECIAL_FUNCTIONS: list[_Line] = [
    (
        "create_contract",
        "create_contract(code, delegate, amount, storage)",
        "Gives an operation that deploys a contract, and the address that it will have.",
    ),
    ("sapling_empty_state", "sapling_empty_state(size)", "Makes an empty shielded pool. The memo size is a literal."),
]

_TYPES: list[_Line] = [
    ("unit", "unit", "The type with the one value `Unit`."),
    ("never", "never", "The type with no value."),
    ("bool", "bool", "`true` or `false`."),
    ("nat", "nat", "A whole number from 0 up, without limit, such as `5`. It can stand for an int or a rational."),
    ("int", "int", "A whole number without limit, such as `5i` or `-5`. It can stand for a rational."),
    ("rational", "rational", "An exact fraction, such as `1.5` or `5%`, stored as an int and a nat."),
    ("tez", "tez", "An amount from 0 to 2^63 - 1 mutez, such as `1.5tz`, `20mtz` or `300utz`."),
    ("duration", "duration", "A number of seconds, such as `1w2d3h4m5s`. It can stand for an int."),
    ("date", "date", "A moment, to the second, such as `2024-05-01` or `2024-05-01T12:30:00+02:00`."),
    ("string", "string", "A text of printable ASCII characters and line feeds."),
    ("bytes", "bytes", "A sequence of bytes, such as `0x01ff`."),
    ("address", "address", "The address of an account (`tz1..`) or of a contract (`KT1..`)."),
    ("key", "key", "A public key, written as a string."),
    ("key_hash", "key_hash", "The hash of a public key, written as a string."),
    ("signature", "signature", "A signature, written as a string."),
    ("chain_id", "chain_id", "The identifier of a chain, written as a string or as bytes."),
    ("operation", "operation", "Something to be done after the entry ends, such as a call or a deployment."),
    ("chest", "chest", "Time-locked bytes."),
    ("chest_key", "chest_key", "What opens a `chest`."),
    ("bls12_381_fr", "bls12_381_fr", "A scalar of the BLS12-381 curves, such as `5fr`. It can stand for an int."),
    ("bls12_381_g1", "bls12_381_g1", "A point on the first BLS12-381 curve, written as bytes followed by `g1`."),
    ("bls12_381_g2", "bls12_381_g2", "A point on the second BLS12-381 curve, written as bytes followed by `g2`."),
    ("option", "option<T>", "`some(value)` or `none`."),
    ("or", "or<L, R>", "`left` with an `L`, or `right` with an `R`."),
    ("list", "list<T>", "A sequence, such as `[1; 2]`."),
    ("set", "set<T>", "Distinct values of a comparable type, in order."),
    ("map", "map<K, V>", "Values by key. All of it is loaded on every call."),
    ("big_map", "big_map<K, V>", "Values by key, each loaded when it is used. It cannot be counted or iterated."),
    ("iterable_big_map", "iterable_big_map<K, V>", "A big map with an index, so that it can be counted and iterated."),
    ("lambda", "lambda<T, R>", "A function from `T` to `R`, as a value."),
    ("contract", "contract<T>", "An entry point that takes a `T`."),
    ("ticket", "ticket<T>", "An amount of some `T` that a contract has issued. It cannot be copied."),
    ("sapling_state", "sapling_state(N)", "A shielded pool with memos of N bytes."),
    ("sapling_transaction", "sapling_transaction(N)", "A shielded transaction with memos of N bytes."),
    ("aggregate", "aggregate<ASSET>", "A field of an asset that refers to items of another, which exist without it."),
    ("partition", "partition<ASSET>", "A field of an asset that owns items of another, which exist only through it."),
    ("asset_key", "asset_key<ASSET>", "The key of an asset's item."),
    ("asset_value", "asset_value<ASSET>", "The fields of an asset's item, apart from its key."),
    ("asset_view", "asset_view<ASSET>", "The keys of some items of an asset, in order."),
    ("asset_container", "asset_container<ASSET>", "The map or set that stores an asset."),
]

_EXAMPLES = {
    "?": (Example("2 < 3 ? 10 : 20", "10"), Example("sub_nat(9, 4) ? the * 2 : 0", "10")),
    "match": (Example("match 9 /% 4 with | some(q, r) -> q + r | none -> 0 end", "3"),),
    "some": (Example("some((2 + 3))", "some(5)"),),
    "left": (Example("left<string>(1)", "left<string>(1)"),),
    "make_set": (Example("make_set<int>([-1; 2])", "[-1; 2]"),),
    "unpack": (Example("unpack<nat>(data)", "type: option<nat>", (("data", "bytes"),)),),
}

_SNIPPETS = {
    "archetype": "archetype ${1:name}",
    "variable": "variable ${1:name} : ${2:nat} = ${3:0}",
    "record": "record ${1:name} {\n\t${2:field} : ${3:nat};\n}",
    "event": "event ${1:name} {\n\t${2:field} : ${3:nat};\n}",
    "asset": "asset ${1:name} {\n\t${2:id} : ${3:nat};\n\t$0\n}",
    "function": "function ${1:name}($2) : ${3:nat} {\n\treturn $0\n}",
    "view": "view ${1:name}($2) : ${3:nat} {\n\treturn $0\n}",
    "entry": "entry ${1:name}($2) {\n\t$0\n}",
    "for": "for ${1:item} in ${2:items} do\n\t$0\ndone",
    "iter": "iter ${1:i} to ${2:last} do\n\t$0\ndone",
    "while": "while ${1:condition} do\n\t$0\ndone",
    "match": "match ${1:value} with\n| ${2:pattern} -> $0\nend",
    "called": "called by ",
    "sourced": "sourced by ",
    "identified": "identified by ",
    "initialized": "initialized by ",
}


def _entries(kind: Kind, group: str, lines: list[_Line]) -> list[Entry]:
    entries = []
    for spellings, syntax, summary in lines:
        # A bar separates words, but is also part of the operator `|=`.
        name, *aliases = [spellings] if kind is Kind.OPERATOR else spellings.split("|")
        entry = Entry(
            name,
            kind,
            Form.WORD,
            summary,
            examples=_EXAMPLES.get(name, ()),
            aliases=tuple(aliases),
            group=group,
            snippet=_SNIPPETS.get(name, ""),
            syntax=syntax,
        )
        entries.append(entry)
    return entries


FORM_ENTRIES = (
    *_entries(Kind.OPERATOR, "Choice", _CHOICES),
    *_entries(Kind.OPERATOR, "Assignment", _ASSIGNMENTS),
    *_entries(Kind.FUNCTION, "Contracts and operations", _SPECIAL_FUNCTIONS),
    *_entries(Kind.KEYWORD, "Declarations", _DECLARATIONS),
    *_entries(Kind.KEYWORD, "Sections of an entry", _SECTIONS),
    *_entries(Kind.KEYWORD, "Instructions", _INSTRUCTIONS),
    *_entries(Kind.KEYWORD, "Expressions", _EXPRESSIONS),
)
TYPE_ENTRIES = tuple(_entries(Kind.TYPE, "Types", _TYPES))
