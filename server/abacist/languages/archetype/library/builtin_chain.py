"""The built-ins that concern the chain: its state, contracts, lambdas, tickets and cryptography."""

from typing import NamedTuple

from abacist.languages.archetype.data.types import (
    ADDRESS,
    BLS_G1,
    BLS_G2,
    BOOL,
    BYTES,
    CHAIN_ID,
    CHEST,
    CHEST_KEY,
    DATE,
    INT,
    KEY,
    KEY_HASH,
    NAT,
    OPERATION,
    SIGNATURE,
    STRING,
    TEZ,
    UNIT,
    Type,
    contract_of,
    lambda_of,
    list_of,
    map_of,
    option_of,
    sapling,
    ticket_of,
    tuple_of,
    variable,
)
from abacist.languages.archetype.library.overloads import Signature, Traits, function, method, takes
from abacist.semantics.table import Example, typed_example

T, A, B, R = map(variable, "TABR")
_TICKET = ticket_of(T)
_SANDBOX_TICKETS = list_of(ticket_of(tuple_of(NAT, option_of(BYTES))))
_SANDBOX = (lambda_of(_SANDBOX_TICKETS, list_of(OPERATION)), _SANDBOX_TICKETS, TEZ)
_HASH = takes(BYTES, gives=BYTES)

_LAMBDAS = "Lambdas"
_CRYPTOGRAPHY = "Cryptography"
_CONTRACTS = "Contracts and operations"
_TICKETS = "Tickets"


def _sapling_signature(memo_size: str) -> Signature:
    """That of `sapling_verify_update`, whose arguments must agree on their memo size."""
    state = sapling("sapling_state", memo_size)
    return takes(sapling("sapling_transaction", memo_size), state, gives=option_of(tuple_of(BYTES, INT, state)))


def _sapling_signature_for(transaction: Type) -> Signature | None:
    return _sapling_signature(transaction.name) if transaction.kind == "sapling_transaction" else None


FUNCTIONS = (
    function(
        _LAMBDAS,
        "exec_lambda(function, argument)",
        "Runs a lambda.",
        [method(lambda_of(A, R), A, gives=R)],
        typed_example("exec_lambda(f, 1)", "string", f="lambda<nat, string>"),
    ),
    function(
        _LAMBDAS,
        "apply_lambda(function, argument)",
        "Fixes the first half of the pair that a lambda takes, giving a lambda of the second half.",
        [method(lambda_of(tuple_of(A, B), R), A, gives=lambda_of(B, R))],
        typed_example("apply_lambda(f, 1)", "lambda<int, bool>", f="lambda<nat * int, bool>"),
    ),
    function(
        _CRYPTOGRAPHY,
        "blake2b(data)",
        "Gives the 32-byte BLAKE2b hash.",
        [_HASH],
        Example("slice(blake2b(0x), 0, 4)", "some(0x0e5751c0)"),
    ),
    function(
        _CRYPTOGRAPHY,
        "sha256(data)",
        "Gives the 32-byte SHA-256 hash.",
        [_HASH],
        Example("slice(sha256(0x), 0, 4)", "some(0xe3b0c442)"),
    ),
    function(
        _CRYPTOGRAPHY,
        "sha512(data)",
        "Gives the 64-byte SHA-512 hash.",
        [_HASH],
        Example("slice(sha512(0x), 0, 4)", "some(0xcf83e135)"),
    ),
    function(
        _CRYPTOGRAPHY,
        "sha3(data)",
        "Gives the 32-byte SHA3-256 hash.",
        [_HASH],
        Example("slice(sha3(0x), 0, 4)", "some(0xa7ffc6f8)"),
    ),
    function(
        _CRYPTOGRAPHY,
        "keccak(data)",
        "Gives the 32-byte Keccak-256 hash, as Ethereum uses.",
        [_HASH],
        typed_example("keccak(0x00)", "bytes"),
    ),
    function(
        _CRYPTOGRAPHY,
        "check_signature(key, signature, data)",
        "Tells whether the data was signed by the key's owner.",
        [takes(KEY, SIGNATURE, BYTES, gives=BOOL)],
        typed_example("check_signature(k, s, 0x00)", "bool", k="key", s="signature"),
    ),
    function(
        _CRYPTOGRAPHY,
        "key_to_key_hash(key)",
        "Gives the hash of a public key.",
        [takes(KEY, gives=KEY_HASH)],
        typed_example("key_to_key_hash(k)", "key_hash", k="key"),
    ),
    function(
        _CRYPTOGRAPHY,
        "pairing_check(pairs)",
        "Tells whether the product of the pairings of BLS12-381 points is one.",
        [takes(list_of(tuple_of(BLS_G1, BLS_G2)), gives=BOOL)],
        typed_example("pairing_check([(p, q)])", "bool", p="bls12_381_g1", q="bls12_381_g2"),
    ),
    function(
        _CRYPTOGRAPHY,
        "open_chest(key, chest, time)",
        "Opens a time-locked chest, giving `none` if the key does not fit.",
        [takes(CHEST_KEY, CHEST, NAT, gives=option_of(BYTES))],
        typed_example("open_chest(k, c, 1000)", "option<bytes>", k="chest_key", c="chest"),
    ),
    function(
        _CRYPTOGRAPHY,
        "sapling_verify_update(transaction, state)",
        "Applies a shielded transaction. It gives the bound data, the balance and the new state, or `none`.",
        [_sapling_signature("N")],
        typed_example(
            "sapling_verify_update(t, s)",
            "option<bytes * int * sapling_state(8)>",
            t="sapling_transaction(8)",
            s="sapling_state(8)",
        ),
        traits=Traits(signature_for=_sapling_signature_for),
    ),
    function(
        _CONTRACTS,
        "key_to_address(key)",
        "Gives the address of the account that a public key controls.",
        [takes(KEY, gives=ADDRESS)],
        typed_example("key_to_address(k)", "address", k="key"),
    ),
    function(
        _CONTRACTS,
        "key_hash_to_contract(hash)",
        "Gives the account of a key hash, as something that can be sent tez.",
        [takes(KEY_HASH, gives=contract_of(UNIT))],
        typed_example("key_hash_to_contract(h)", "contract<unit>", h="key_hash"),
    ),
    function(
        _CONTRACTS,
        "contract_to_address(contract)",
        "Gives the address of a contract.",
        [takes(contract_of(T), gives=ADDRESS)],
        typed_example("contract_to_address(c)", "address", c="contract<nat>"),
    ),
    function(
        _CONTRACTS,
        "is_implicit_address(address)",
        "Tells whether an address is that of an account (`tz1` to `tz4`) rather than a contract.",
        [takes(ADDRESS, gives=BOOL)],
        typed_example("is_implicit_address(caller)", "bool"),
    ),
    function(
        _CONTRACTS,
        "voting_power(hash)",
        "Gives a delegate's weight in the current voting period.",
        [takes(KEY_HASH, gives=NAT)],
        typed_example("voting_power(h)", "nat", h="key_hash"),
    ),
    function(
        _CONTRACTS,
        "set_delegate(delegate)",
        "Makes an operation that sets the contract's delegate, or with `none` withdraws it.",
        [takes(option_of(KEY_HASH), gives=OPERATION)],
        typed_example("set_delegate(none<key_hash>)", "operation"),
    ),
    function(
        _CONTRACTS,
        "make_operation(amount, contract, argument)",
        "Makes an operation that calls a contract. It takes effect once it is in `operations`.",
        [takes(TEZ, contract_of(T), T, gives=OPERATION)],
        typed_example("make_operation(1tz, c, 5)", "operation", c="contract<nat>"),
    ),
    function(
        _CONTRACTS,
        "make_sandbox_exec_operation(function, tickets, amount)",
        "Makes an operation that has the sandbox contract run a lambda, with only these tickets and this amount.",
        [takes(*_SANDBOX, gives=OPERATION)],
        Example("make_sandbox_exec_operation(action, tickets, 0tz)"),
    ),
    function(
        _CONTRACTS,
        "sandbox_exec(function, tickets, amount)",
        "Has the sandbox contract run a lambda, with only these tickets and this amount. It is an instruction.",
        [takes(*_SANDBOX, gives=UNIT)],
        Example("sandbox_exec(action, tickets, 0tz)"),
        traits=Traits(is_instruction=True),
    ),
    function(
        _TICKETS,
        "create_ticket(content, amount)",
        "Issues a ticket from this contract, or gives `none` if the amount is 0.",
        [takes(T, NAT, gives=option_of(_TICKET))],
        typed_example('create_ticket("seat", 2)', "option<ticket<string>>"),
    ),
    function(
        _TICKETS,
        "read_ticket(ticket)",
        "Gives a ticket's issuer, content and amount.",
        [takes(_TICKET, gives=tuple_of(ADDRESS, T, NAT))],
        typed_example("read_ticket(t)", "address * string * nat", t="ticket<string>"),
    ),
    function(
        _TICKETS,
        "split_ticket(ticket, first, second)",
        "Cuts a ticket in two, or gives `none` unless both amounts are positive and add up to its own.",
        [takes(_TICKET, NAT, NAT, gives=option_of(tuple_of(_TICKET, _TICKET)))],
        typed_example("split_ticket(t, 1, 2)", "option<ticket<unit> * ticket<unit>>", t="ticket<unit>"),
    ),
    function(
        _TICKETS,
        "join_tickets(first, second)",
        "Merges two tickets, or gives `none` if their issuers or contents differ.",
        [takes(_TICKET, _TICKET, gives=option_of(_TICKET))],
        typed_example("join_tickets(t, u)", "option<ticket<unit>>", t="ticket<unit>", u="ticket<unit>"),
    ),
)


class Global(NamedTuple):
    """A name that is bound in every contract."""

    type: Type
    summary: str
    is_assignable: bool = False
    is_refused_in_initial_value: bool = True
    crashes_in_initial_value: bool = False


GLOBALS = {
    "balance": Global(TEZ, "The contract's balance, including what this call transferred."),
    "transferred": Global(TEZ, "The amount that was sent with this call."),
    "caller": Global(ADDRESS, "The account or contract that made this call."),
    "source": Global(ADDRESS, "The account that began the chain of calls. To check rights, use `caller`."),
    "self_address": Global(ADDRESS, "The contract's own address."),
    "self_chain_id": Global(CHAIN_ID, "The identifier of the chain that the contract runs on."),
    "now": Global(DATE, "The time of the current block. It does not advance during a call."),
    "level": Global(NAT, "The height of the current block."),
    "min_block_time": Global(
        NAT,
        "The least number of seconds between two blocks.",
        is_refused_in_initial_value=False,
        crashes_in_initial_value=True,
    ),
    "total_voting_power": Global(NAT, "The weight of all delegates together in the current voting period."),
    "operations": Global(
        list_of(OPERATION),
        "The operations to run once the entry ends. It can be assigned.",
        is_assignable=True,
        is_refused_in_initial_value=False,
    ),
    "metadata": Global(
        map_of(STRING, BYTES, "big_map"),
        "The contract's TZIP-16 metadata. It can be assigned.",
        is_assignable=True,
        is_refused_in_initial_value=False,
    ),
}
