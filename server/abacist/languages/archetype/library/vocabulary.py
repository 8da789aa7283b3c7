"""The documentation of Archetype's keywords and special forms. The checker holds their rules."""

from collections.abc import Iterable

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
    (
        "to big_map",
        "asset NAME to map|big_map|iterable_big_map { .. }",
        "Chooses what stores an asset. A big map is read only where it is used, and cannot be looped over.",
    ),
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
    (
        "type|namespace",
        "type NAME = T",
        "The compiler parses `type` and `namespace`, and then crashes. Use a record or an import.",
    ),
]

_SECTIONS: list[_Line] = [
    ("no transfer", "no transfer", "Makes the entry fail if any tez is sent with the call."),
    ("accept transfer", "accept transfer", "Lets tez be sent with the call, which is the default."),
    ("sourced", "sourced by address", "Makes the entry fail unless `source` is the address, or a key of the asset."),
    ("called|by", "called by address", "Makes the entry fail unless `caller` is the address, or a key of the asset."),
    ("any", "called by any", "Stands for every caller or, after `from`, for every state."),
    ("state is", "state is STATE", "Makes the entry fail unless the contract is in this state."),
    ("is", "constant { NAME is value; .. }", "Names a value for the later sections and the effect."),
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
        "Runs a block for each int up to `last` inclusive, by default from 0.",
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
    ("-=", "place -= value", "Subtracts from a variable or a field."),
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
    ("map", "map(list, x -> value)", "Gives a list, an option or a map with each of its values replaced."),
    ("fold", "fold(start, x -> next)", "Repeats a step while it gives `left`, and ends with the content of `right`."),
    ("let", "let NAME = value in result", "Names a value inside an expression. As an instruction, use `const`."),
    ("{ with }", "{ record with field = value; .. }", "Gives a copy of a record with some fields changed."),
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

# Examples that make sense only inside a file.
_FRAGMENTS = {
    "archetype": "archetype shop(owner : address, const fee : tez)",
    "with metadata": 'archetype shop with metadata "ipfs://..."',
    "import": 'import "prices.arl"',
    "constant": "constant fee : tez = 5% * 20tz",
    "variable": "variable sold : nat = 0",
    "enum": "enum shipping = | Collect | Post<string>",
    "states": "states = | Open initial | Closed",
    "record": "record offer { price : tez; quantity : nat = 1 }",
    "event": "event sale { buyer : address; paid : tez }",
    "asset": "asset ledger { holder : address; tokens : nat = 0 }",
    "identified": "asset bid identified by lot bidder { lot : nat; bidder : address; offered : tez }",
    "to big_map": "asset account to big_map { holder : address; tokens : nat }",
    "type": "record weight { grams : nat }",
    "is": "constant { due is 2 * fee }",
    "{ with }": "{ offered with amount = 2 }",
    "sorted": "asset lot sorted by ends { id : nat; ends : date }",
    "initialized": 'asset size { label : string; width : nat } initialized by { { "S"; 40 }; { "L"; 52 } }',
    "function": "function double(n : nat) : nat { return (2 * n) }",
    "view": "view get_sold() : nat { return sold }",
    "onchain": "onchain view get_sold() : nat { return sold }",
    "offchain": "offchain view get_sold() : nat { return sold }",
    "entry": "entry sell(n : nat) { sold += n }",
    "getter": "getter get_sold() : nat { return sold }",
    "transition": "transition close() { from Open to Closed when { sold > 100 } }",
    "no transfer": "entry reset() { no transfer effect { sold := 0 } }",
    "accept transfer": "entry donate() { accept transfer }",
    "sourced": "entry reset() { sourced by owner effect { sold := 0 } }",
    "called": "entry reset() { called by owner effect { sold := 0 } }",
    "any": "transition close() { from any to Closed }",
    "state is": "entry sell(n : nat) { state is Open effect { sold += n } }",
    "require": "require { paid : transferred >= fee }",
    "fail if": 'fail if { sold_out : sold >= 100 with "SOLD_OUT" }',
    "otherwise": 'called by owner otherwise "NOT_OWNER"',
    "effect": "entry reset() { called by owner effect { sold := 0 } }",
    "var": "var total = 0tz",
    "const": "const share : rational = 1 / 3",
    "if": 'if sold > 100 then fail("SOLD_OUT") else sold += 1',
    "for": "for (item, price) in prices do total += price done",
    "iter": "iter i from 1 to 3 do total += fee done",
    "while": "while left_over > 0 do left_over -= 1 done",
    "match_detach": "match_detach held with | some(t) -> transfer 0tz to entry receiver(t) | none -> () end",
    "detach": 'detach held as t : "NO_TICKET"',
    "begin": "if sold > 100 then begin sold := 0; rounds += 1 end",
    "return": "return (price * quantity)",
    "transfer": "transfer fee to owner",
    "emit": "emit<sale>({ buyer = caller; paid = transferred })",
    "fail": 'fail("SOLD_OUT")',
    "fail_some": "fail_some(find_fault(order))",
    "do_require": 'do_require(transferred >= fee, "TOO_LITTLE")',
    "do_fail_if": 'do_fail_if(sold >= 100, "SOLD_OUT")',
    "michelson": "michelson<nat> { ADD } [a : b]",
    ":=": "sold := 0",
    "+=": "sold += 1",
    "-=": "total -= fee",
    "*=": "sold *= 2",
    "/=": "share /= 2",
    "&=": "all_paid &= transferred >= fee",
    "|=": "flags |= 4",
    "?=": 'const price ?= prices[item] : "UNKNOWN_ITEM"',
    "?:=": 'sold ?:= sub_nat(sold, 1) : "NOTHING_SOLD"',
    "?is": 'constant { price ?is prices[item] otherwise "UNKNOWN_ITEM" }',
    "?.": "ledger[caller]?.tokens",
    "the": "ledger.select(the.tokens > 0)",
    "state": 'if state = Closed then fail("CLOSED")',
    "self": "transfer 0tz to entry self.sell(1)",
    "lambda_michelson": "lambda_michelson<int, nat>({ ABS })",
    "fold": "fold(left<nat>(1), n -> (n < 100 ? left<nat>(2 * n) : right<nat>(n)))",
    "fail_expr": 'const price = prices[item] ? the : fail_expr("UNKNOWN_ITEM")',
    "make_asset": 'const item ?= ledger[owner] : "NOT_FOUND"; ledger.put(make_asset<ledger>(caller, item))',
    "global_constant": "global_constant<nat>(expruQN5r2umbZVHy6WynYM8f71F8zS4AERz9bugF8UkPBEqrHLuU8)",
    "self_contract": "self_contract.sell<nat>",
    "create_contract": 'const (deployment, child) = create_contract("child.tz", none, 0tz, Unit)',
}

_EXAMPLES = {
    "true": (Example("true and 2 > 1", "true"),),
    "false": (Example("false or 2 < 1", "false"),),
    "let": (Example("let n = 2 in n * n", "4"),),
    "Unit": (Example("Unit", "Unit"),),
    "none": (Example("is_none(none<nat>)", "true"),),
    "right": (Example("right<string>(1)", "right<string>(1)"),),
    "lambda": (Example("lambda<nat>((n : nat) -> n + 1)", "type: lambda<nat, nat>"),),
    "map": (Example("map([1; 2], n -> n * 1tz)", "type: list<tez>"),),
    "make_list": (Example("make_list<rational>([1; 0.5])", "[1 / 1; 1 / 2]"),),
    "make_map": (Example("make_map<nat, tez>([(1, 2tz)])[1]", "some(2tz)"),),
    "make_big_map": (Example("make_big_map<nat, tez>([])", "type: big_map<nat, tez>"),),
    "make_event": (Example('make_event<nat>("sold", 3)', "type: operation"),),
    "address_to_contract": (Example("address_to_contract<unit>(caller)", "type: option<contract<unit>>"),),
    "get_entrypoint": (Example('get_entrypoint<nat>("%sell", caller)', "type: option<contract<nat>>"),),
    "require_entrypoint": (Example('require_entrypoint<nat>("%sell", caller, "NO_SELL")', "type: contract<nat>"),),
    "call_view": (Example('call_view<nat>(caller, "get_sold", Unit)', "type: option<nat>"),),
    "sapling_empty_state": (Example("sapling_empty_state(8)", "type: sapling_state(8)"),),
    "?": (Example("2 < 3 ? 10 : 20", "10"), Example("sub_nat(9, 4) ? the * 2 : 0", "10")),
    "match": (Example("match 9 /% 4 with | some(q, r) -> q + r | none -> 0 end", "3"),),
    "some": (Example("some((2 + 3))", "some(5)"),),
    "left": (Example("left<string>(1)", "left<string>(1)"),),
    "make_set": (Example("make_set<int>([-1; 2])", "[-1i; 2i]"),),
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
    "iter": "iter ${1:i} from ${2:1} to ${3:last} do\n\t$0\ndone",
    "while": "while ${1:condition} do\n\t$0\ndone",
    "match": "match ${1:value} with\n| ${2:pattern} -> $0\nend",
    "called": "called by ",
    "sourced": "sourced by ",
    "identified": "identified by ",
    "initialized": "initialized by ",
}


# The words that several constructs share, and the entry that explains them in each kind of node.
_SHARED_WORDS = frozenset(
    {"by", "with", "to", "from", "in", "do", "done", "end", "as", "entry", "self", "map", "big_map", "iterable_big_map"}
)
_CONSTRUCTS = {
    **{kind: kind for kind in ("import", "for", "iter", "while", "let", "match", "detach")},
    **dict.fromkeys(("transfer_to", "transfer_call", "transfer_entry", "transfer_import_entry"), "transfer"),
    **dict.fromkeys(("from_states", "to_state"), "transition"),
    "transfer_self": "transfer",
    "let_some": "let",
    "shape": "record",
    "parentheses": "begin",
    "identified_by": "identified",
    "sorted_by": "sorted",
    "initialized_by": "initialized",
    "sourced_by": "sourced",
    "stored_as": "to big_map",
    "labelled_condition": "fail if",
    "record_update": "{ with }",
}


def keyword_topic(word: str, constructs: Iterable[str]) -> str:
    """`constructs` are the kinds of the nodes around the word, innermost first."""
    if word not in _SHARED_WORDS:
        return word
    # The `do` and `done` of a loop are part of its block.
    construct = next((kind for kind in constructs if kind != "block"), "")
    return _CONSTRUCTS.get(construct, word)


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
            examples=_EXAMPLES.get(name) or (Example(_FRAGMENTS[name]),),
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
