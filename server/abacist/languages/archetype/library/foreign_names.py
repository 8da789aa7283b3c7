"""The names that older versions of Archetype and other languages have, and what to write for each."""

from typing import NamedTuple

# Each took the same arguments, and gave the same result, as its successor.
RENAMED_FUNCTIONS = {
    "contract_address": "contract_to_address",
    "date_from_timestamp": "int_to_date",
    "hash_key": "key_to_key_hash",
    "implicit_account": "key_hash_to_contract",
    "isnat": "int_to_nat",
    "isnone": "is_none",
    "issome": "is_some",
    "key_address": "key_to_address",
    "mkoperation": "make_operation",
    "to_string": "nat_to_string",
    **{f"set_{name}": name for name in ("add", "remove", "contains", "length")},
    **{f"map_{name}": name for name in ("put", "remove", "contains", "length")},
}
RENAMED_METHODS = {
    "addupdate": "add_update",
    "isnone": "is_none",
    "issome": "is_some",
    "removeall": "remove_all",
    "removeif": "remove_if",
}
RENAMED_VALUES = {"chainid": "self_chain_id", "selfaddress": "self_address"}

# What Michelson and Solidity call the built-in values. The nearest spelling could be another party, such as `seller`.
FOREIGN_VALUES = {
    "sender": "caller",
    "msg_sender": "caller",
    "tx_origin": "source",
    "msg_value": "transferred",
    "timestamp": "now",
    "block_timestamp": "now",
    "chain_id": "self_chain_id",
}
FOREIGN_TYPES = {
    "timestamp": "date",
    "mutez": "tez",
    "role": "address",
    "boolean": "bool",
    "integer": "int",
    "str": "string",
    **dict.fromkeys(("uint", "uint256"), "nat"),
    **dict.fromkeys(("float", "double", "decimal"), "rational"),
}
# The first that the receiver has is suggested.
FOREIGN_METHODS = {
    **dict.fromkeys(("length", "size", "len", "count"), ("length", "count")),
    **dict.fromkeys(("has", "mem", "includes", "has_key", "contains_key"), ("contains",)),
    **dict.fromkeys(("insert", "add", "push", "append"), ("add", "put", "prepend")),
    **dict.fromkeys(("delete", "erase"), ("remove",)),
    **dict.fromkeys(("get", "at"), ("nth",)),
    "filter": ("select",),
}
LOOKUP_METHODS = frozenset({"get", "getopt", "get_opt", "find", "find_opt"})  # A map or an asset is indexed instead.


class Rewrite(NamedTuple):
    """What takes the place of a call. In the forms, `{0}` and `{1}` stand for its arguments."""

    advice: str
    forms: tuple[str, ...]  # One for each number of arguments that it may have.
    is_instruction: bool = False
    takes: tuple[str, ...] = ()  # The kinds of type that the first argument may have. Any, if there are none.
    is_same: bool = False  # With all its arguments, it does what the call meant, and fails with the same error.


_UNWRAP = "take the value out with `option ? the : fail_expr(error)`, or `const x ?= option : error`"
_LOOKUP = Rewrite("write `map[key]`, which gives an option", ("{0}[{1}]",), False, ("map", "big_map"), is_same=True)
_REQUIRE = "write `do_require(condition, error)`"
_FAIL = Rewrite("write `fail(error)`, or `fail_expr(error)` for a value", ("fail({0})",), True, is_same=True)

REWRITTEN_FUNCTIONS = {
    "opt_get": Rewrite(_UNWRAP, ('({0} ? the : fail_expr("NotFound"))',), takes=("option",)),
    "require_some": Rewrite(_UNWRAP, ("({0} ? the : fail_expr({1}))",), takes=("option",), is_same=True),
    "to_nat": Rewrite(
        "`int_to_nat` gives an option, which is `none` for a negative number",
        ('(int_to_nat({0}) ? the : fail_expr("NEG_VALUE"))',),
        takes=("int",),
    ),
    "getopt": _LOOKUP,
    "map_getopt": _LOOKUP,
    "dorequire": Rewrite(_REQUIRE, ("do_require({0}, {1})",), True, ("bool",), is_same=True),
    "dofailif": Rewrite("write `do_fail_if(condition, error)`", ("do_fail_if({0}, {1})",), True, ("bool",), True),
    "failif": Rewrite(
        "write `do_fail_if(condition, error)`", ('do_fail_if({0}, "INVALID_CONDITION")',), True, ("bool",)
    ),
    "assert": Rewrite(_REQUIRE, ('do_require({0}, "ASSERTION_FAILED")', "do_require({0}, {1})"), True, ("bool",), True),
    **dict.fromkeys(("failwith", "revert", "throw"), _FAIL),
}
