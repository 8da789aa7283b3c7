"""How Pact 4's natives differ from Pact 5's."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from abacist.languages.pact.library.builtin_repl import environment
from abacist.languages.pact.library.natives import Group, Native
from abacist.languages.pact.library.operators import ORDERINGS, comparing
from abacist.languages.pact.library.traits import Traits
from abacist.languages.pact.runtime.arithmetic import ROUNDINGS
from abacist.semantics.table import Risk

NOT_IN_PACT4 = frozenset(
    {
        *("do", "pure", "error", "suspend", "negate", "show"),
        *("acquire-module-admin", "static-redeploy"),
        *("env-milligas", "env-set-milligas", "env-module-admin", "env-stackframe", "env-set-debug-flag"),
    }
)

_HISTORY = "Pact 5 keeps no history that code can read; emit events and read them off the chain"
_CRYPTOGRAPHY = "Pact 5 has nothing in its place; do this off the chain"
_PREDICATES = {"keys-all": "all its keys", "keys-any": "one of its keys", "keys-2": "two of its keys"}
REPLACEMENTS = {
    **dict.fromkeys(_PREDICATES, "in Pact 5 it is only the `pred` of a keyset; compare the two numbers instead"),
    "list": "write the items between square brackets",
    **dict.fromkeys(("txlog", "txids", "keylog"), _HISTORY),
    **dict.fromkeys(("decrypt-cc20p1305", "validate-keypair"), _CRYPTOGRAPHY),
    "verify": "Pact 5 has nothing that proves properties; `typecheck` checks only types",
    "bench": "measure the gas with `env-gas`",
    "with-applied-env": "write the expression alone: Pact 5 applies changes to the environment at once",
    "env-gasprice": 'write `(env-chain-data {"gas-price": price})`',
    "env-gasrate": 'Pact 5 has only `(env-gasmodel "table")`',
    "mock-spv": "Pact 5 has nothing in its place, so a script cannot test `verify-spv`",
    "env-entity": "Pact 5 has nothing in its place, since it has no private steps",
    "env-dynref": "Pact 5 has nothing in its place; it served only `verify`, so remove it",
    "env-simulate-onchain": "Pact 5 has nothing in its place; remove it",
    **dict.fromkeys(
        ("pact-version", "enforce-pact-version"), "a contract has nothing in its place; move it to the script"
    ),
}

_legacy = Group("Pact 4 only", notes="Pact 5 does not have it.")
_SCALARS = ("integer", "decimal", "string", "bool", "time")
_EQUALITY = (
    *(f"{left} {right} -> bool{'' if left == right else ' : never equal'}" for left in _SCALARS for right in _SCALARS),
    *comparing("list", "object", "guard", "module", "table"),
)
_DOUBLES = "With a decimal result it is worked out in the C library's doubles, so Abacist gives no value."
_INEXACT_EXAMPLES = {
    "^": "(^ 2 10) ==> 1024",
    "log": "(log 2 8) ==> type: integer",
    **{name: f"({name} 4) ==> type: decimal" for name in ("sqrt", "ln", "exp")},
}

_ADDED = (
    *(
        _legacy(
            f"{name} count signed",
            "integer integer -> bool",
            f"The predicate of a keyset that needs {needs}. It gets the number of keys, and how many have signed.",
            f"({name} 3 2) ==> {'false' if name == 'keys-all' else 'true'}",
        )
        for name, needs in _PREDICATES.items()
    ),
    _legacy("list item", ("-> list", "a ... -> [a]"), "A list of its arguments.", "(list 1 2) ==> [1 2]"),
    _legacy(
        "txids table since",
        "table integer -> [integer]",
        "The transactions that changed a table, from a given one on.",
        "(txids accounts 0)",
    ),
    _legacy(
        "txlog table transaction",
        "table integer -> [object]",
        "What one transaction wrote to a table.",
        "(txlog accounts 42)",
    ),
    _legacy(
        "keylog table key since",
        "table string integer -> [object]",
        "What was written to one row, from a given transaction on.",
        '(keylog accounts "ada" 0)',
    ),
    _legacy(
        "validate-keypair public secret",
        "string string -> bool",
        "Whether two Curve25519 keys, in hexadecimal, belong together.",
        "(validate-keypair public secret)",
    ),
    _legacy(
        "decrypt-cc20p1305 text nonce data tag public secret",
        "string string string string string string -> string",
        "Decrypts a ChaCha20-Poly1305 message, with a key agreed by Curve25519.",
        "(decrypt-cc20p1305 text nonce data tag public secret)",
    ),
    environment(
        "verify module debug",
        ("string -> *", "string bool -> *"),
        "Proves the properties and invariants in a module's `@model`s.",
        '(verify "shop")',
    ),
    environment("bench expression", "a ... -> *", "Times some expressions.", "(bench (fee 200.0))"),
    environment(
        "mock-spv kind proof result",
        "string object object -> string",
        "Sets what `verify-spv` gives for a proof.",
        '(mock-spv "TXOUT" {"id": 1} {"amount": 5.0})',
    ),
    environment(
        "with-applied-env expression",
        "a -> a",
        "Evaluates an expression with the changes to the environment that the enclosing one has made so far.",
        '(with-applied-env (read-msg "owner"))',
        passes_functions=True,
    ),
    environment(
        "env-entity name",
        ("-> string", "string -> string"),
        "Sets or clears the entity on whose behalf private steps run.",
        '(env-entity "bank")',
    ),
    environment("env-gasrate rate", "integer -> string", "Charges the same gas for everything.", "(env-gasrate 1)"),
    environment("env-gasprice price", "decimal -> string", "Sets the price of gas.", "(env-gasprice 0.00001)"),
    environment(
        "env-dynref interface module",
        ("-> string", "* * -> string"),
        "Sets the module that `verify` assumes behind references to an interface, or clears all such.",
        "(env-dynref fungible-v2 coin)",
    ),
    environment(
        "env-simulate-onchain enabled",
        "bool -> string",
        "Sets whether errors are reported as they are on a chain.",
        "(env-simulate-onchain true)",
    ),
)


def pact4_changes(pact5: Mapping[str, Native]) -> Iterator[Native]:
    """The natives that Pact 4 adds, or has in another form."""
    yield from _ADDED
    for name in ("=", "!="):
        equality = pact5[name].varied(*_EQUALITY, fails="unless both are scalars, or both are of the same kind.")
        yield equality.with_risks({}, Risk())
    for name in ORDERINGS:
        yield pact5[name].varied(
            *comparing("integer", "decimal", "string", "time"),
            notes="An integer cannot be compared with a decimal. Strings go by code point.",
        )
    for name in ROUNDINGS:
        rounding = pact5[name].varied(fails="if the precision is negative.", notes="")
        yield rounding.with_risks({"decimal": Risk()}, Risk(rounding.entry.fails))
    for name, example in _INEXACT_EXAMPLES.items():
        yield pact5[name].varied(examples=[example], notes=_DOUBLES)
    yield pact5["reverse"].varied("[a] -> [a]", summary="A list in the opposite order.")
    constantly = pact5["constantly"].varied("a b -> a", "a b c -> a", "a b c d -> a", notes="")
    yield constantly.with_traits(replace(constantly.traits, ignores_extra_arguments=True, help_for_too_many=""))
    yield pact5["install-capability"].with_traits(Traits(installs_capability=True))
    for name in ("describe-namespace", "list-modules"):
        yield pact5[name].with_traits(Traits(top_level_only=True))
    yield pact5["typecheck"].varied("string -> *", "string bool -> *")
    yield pact5["env-gasmodel"].varied("-> string", "string -> string", "string integer -> string")
    yield pact5["env-exec-config"].varied("-> [string]", "[string] -> [string]")
    for name in ("pact-version", "enforce-pact-version"):
        yield replace(
            pact5[name].varied(notes=""), repl_only=False, traits=replace(pact5[name].traits, top_level_only=True)
        )
