"""The documentation of Archetype's built-in types."""

from abacist.semantics.table import Entry, Example, Form, Kind

# How each type is written, and what it is.
_SUMMARIES = {
    "unit": "The type with the one value `Unit`.",
    "never": "The type with no value.",
    "bool": "`true` or `false`.",
    "nat": "A whole number from 0 up, without limit, such as `5`. It can stand for an int or a rational.",
    "int": "A whole number without limit, such as `5i` or `-5`. It can stand for a rational.",
    "rational": "An exact fraction, such as `1.5` or `5%`, stored as an int and a nat.",
    "tez": "An amount from 0 to 2^63 - 1 mutez, such as `1.5tz`, `20mtz` or `300utz`.",
    "duration": "A number of seconds, such as `1w2d3h4m5s`. It can stand for an int.",
    "date": "A moment, to the second, such as `2024-05-01` or `2024-05-01T12:30:00+02:00`.",
    "string": "A text of printable ASCII characters and line feeds.",
    "bytes": "A sequence of bytes, such as `0x01ff`.",
    "address": "The address of an account (`tz1..`) or of a contract (`KT1..`).",
    "key": "A public key, written as a string.",
    "key_hash": "The hash of a public key, written as a string.",
    "signature": "A signature, written as a string.",
    "chain_id": "The identifier of a chain, written as a string or as bytes.",
    "operation": "Something to be done after the entry ends, such as a call or a deployment.",
    "chest": "Time-locked bytes.",
    "chest_key": "What opens a `chest`.",
    "bls12_381_fr": "A scalar of the BLS12-381 curves, such as `5fr`. It can stand for an int.",
    "bls12_381_g1": "A point on the first BLS12-381 curve, written as bytes followed by `g1`.",
    "bls12_381_g2": "A point on the second BLS12-381 curve, written as bytes followed by `g2`.",
    "option<T>": "`some(value)` or `none`.",
    "or<L, R>": "`left` with an `L`, or `right` with an `R`.",
    "list<T>": "A sequence, such as `[1; 2]`.",
    "set<T>": "Distinct values of a comparable type, in order.",
    "map<K, V>": "Values by key. All of it is loaded on every call.",
    "big_map<K, V>": "Values by key, each loaded when it is used. It cannot be counted or iterated.",
    "iterable_big_map<K, V>": "A big map with an index, so that it can be counted and iterated.",
    "lambda<T, R>": "A function from `T` to `R`, as a value.",
    "contract<T>": "An entry point that takes a `T`.",
    "ticket<T>": "An amount of some `T` that a contract has issued. It cannot be copied.",
    "sapling_state(N)": "A shielded pool with memos of N bytes.",
    "sapling_transaction(N)": "A shielded transaction with memos of N bytes.",
    "aggregate<ASSET>": "A field of an asset that refers to items of another, which exist without it.",
    "partition<ASSET>": "A field of an asset that owns items of another, which exist only through it.",
    "asset_key<ASSET>": "The key of an asset's item.",
    "asset_value<ASSET>": "The fields of an asset's item, apart from its key.",
    "asset_view<ASSET>": "The keys of some items of an asset, in order.",
    "asset_container<ASSET>": "The map or set that stores an asset.",
}

_EXAMPLES = {
    "unit": "variable nothing : unit = Unit",
    "never": "entry impossible(n : never) { () }",
    "bool": "variable paused : bool = false",
    "nat": "variable sold : nat = 1_000",
    "int": "variable change : int = -5",
    "rational": "variable rate : rational = 2.5%",
    "tez": "variable fee : tez = 0.25tz",
    "duration": "variable delay : duration = 2d12h",
    "date": "variable deadline : date = 2030-01-01",
    "string": 'variable title : string = "Shop"',
    "bytes": "variable digest : bytes = 0x01ff",
    "address": "entry set_owner(new_owner : address) { owner := new_owner }",
    "key": "entry register(k : key) { owner := key_to_address(k) }",
    "key_hash": "entry delegate(h : key_hash) { operations := [set_delegate(some(h))] }",
    "signature": 'entry prove(k : key, s : signature) { do_require(check_signature(k, s, 0x00), "FORGED") }',
    "chain_id": "const chain : chain_id = self_chain_id",
    "operation": "const withdrawal : operation = set_delegate(none<key_hash>)",
    "chest": "variable sealed : option<chest> = none",
    "chest_key": "entry reveal(k : chest_key, c : chest) { secret := open_chest(k, c, 1000) }",
    "bls12_381_fr": "variable scalar : bls12_381_fr = 5fr",
    "bls12_381_g1": "variable point : option<bls12_381_g1> = none",
    "bls12_381_g2": "variable point : option<bls12_381_g2> = none",
    "option": "variable winner : option<address> = none",
    "or": "variable price : or<tez, nat> = left<nat>(1tz)",
    "list": "variable sizes : list<nat> = [40; 52]",
    "set": "variable members : set<address> = []",
    "map": 'variable prices : map<string, tez> = [("tea", 2tz)]',
    "big_map": "variable tokens : big_map<address, nat> = []",
    "iterable_big_map": "variable tokens : iterable_big_map<address, nat> = []",
    "lambda": "entry apply(f : lambda<nat, nat>) { sold := exec_lambda(f, sold) }",
    "contract": "entry report(callback : contract<nat>) { transfer 0tz to entry callback(sold) }",
    "ticket": "variable held : option<ticket<string>> = none",
    "sapling_state": "variable pool : sapling_state(8) = sapling_empty_state(8)",
    "sapling_transaction": "variable pending : list<sapling_transaction(8)> = []",
    "aggregate": "asset basket { buyer : address; lots : aggregate<lot> }",
    "partition": "asset seller { account : address; lots : partition<lot> }",
    "asset_key": "const who : asset_key<ledger> = caller",
    "asset_value": "const item : option<asset_value<ledger>> = ledger[caller]",
    "asset_view": "const rich : asset_view<ledger> = ledger.select(the.tokens > 100)",
    "asset_container": "const stored : asset_container<ledger> = ledger.to_container()",
}


def _entry(syntax: str, summary: str) -> Entry:
    name = syntax.partition("<")[0].partition("(")[0]
    return Entry(
        name, Kind.TYPE, Form.WORD, summary, examples=(Example(_EXAMPLES[name]),), group="Types", syntax=syntax
    )


TYPE_ENTRIES = tuple(_entry(syntax, summary) for syntax, summary in _SUMMARIES.items())
