"""The natives that only test scripts have."""

from abacist.languages.pact.data.types import CAPABILITY, STRING, list_of, object_of
from abacist.languages.pact.library.builtin_chain import CHAIN_DATA
from abacist.languages.pact.library.natives import Group
from abacist.languages.pact.library.traits import Record, Role, Traits

ONLY_IN_SCRIPTS = "It exists only in `.repl` scripts."

_tests = Group("Tests", repl_only=True, notes=ONLY_IN_SCRIPTS)
environment = Group("The test environment", repl_only=True, notes=ONLY_IN_SCRIPTS)

_TEST = Traits(role=Role.TEST)
_BEGINNING = Traits(role=Role.BEGINS_TRANSACTION)
_END = Traits(role=Role.ENDS_TRANSACTION)
_SIGNER = Record("a signer", object_of({"key": STRING, "caps": list_of(CAPABILITY)}), needs_every_field=True)
_VERIFIER = Record("a verifier", object_of({"name": STRING, "caps": list_of(CAPABILITY)}), needs_every_field=True)

TESTS = (
    _tests(
        "expect title expected actual",
        "string a b -> string",
        "A test that two values are equal.",
        '(expect "the fee is 1%" 2.0 (fee 200.0))',
        passes_functions=True,
        traits=_TEST,
    ),
    _tests(
        "expect-that title test value",
        "string (a)->bool a -> string",
        "A test that a value passes a predicate.",
        '(expect-that "the fee is positive" (< 0.0) (fee 200.0))',
        passes_functions=True,
        traits=_TEST,
    ),
    _tests(
        "expect-failure title first second",
        ("string a -> string", "string string a -> string : message, then expression"),
        "A test that an expression fails, and that the error includes a message if one is given.",
        '(expect-failure "no overdraft" "Insufficient funds" (withdraw "ada" 1000.0))',
        syntax="(expect-failure title [message] expression)",
        passes_functions=True,
        traits=Traits(role=Role.TEST, expects_failure=True),
    ),
    _tests("print value", "a -> *", "Writes a value to the terminal.", '(print "deployed")', passes_functions=True),
    _tests(
        "load path reset",
        ("string -> *", "string bool -> *"),
        "Runs a file, whose path is relative to this one. With `true`, it first forgets all that was done so far.",
        '(load "shop.pact")',
    ),
    _tests("typecheck module", "string -> *", "Runs Pact's own type checker on a module.", '(typecheck "free.shop")'),
    _tests(
        "begin-tx title",
        ("-> string", "string -> string"),
        "Starts a transaction.",
        '(begin-tx "open the shop")',
        traits=_BEGINNING,
    ),
    _tests(
        "commit-tx",
        "-> string",
        "Ends the transaction and keeps what it wrote.",
        "(commit-tx)",
        traits=_END,
    ),
    _tests(
        "rollback-tx",
        "-> string",
        "Ends the transaction and undoes what it wrote.",
        "(rollback-tx)",
        traits=_END,
    ),
    _tests(
        "test-capability capability",
        "capability -> string",
        "Acquires a capability, or installs a managed one, for the rest of the transaction.",
        '(test-capability (DEBIT "ada"))',
    ),
    _tests(
        "continue-pact step rollback id yielded",
        ("integer -> *", "integer bool -> *", "integer bool string -> *", "integer bool string object -> *"),
        "Runs a step of the last pact or of a given one, or with `true` rolls that step back.",
        "(continue-pact 1)",
    ),
    _tests(
        "pact-state clear",
        ("-> object", "bool -> object"),
        "The identifier, step and yield of the last pact that ran. With `true`, it then forgets the pact.",
        '(at "step" (pact-state))',
    ),
    _tests("sig-keyset", "-> guard", "A keyset that needs all the keys which sign the transaction.", "(sig-keyset)"),
    _tests("pact-version", "-> string", "The version of Pact that is running.", "(pact-version)"),
    _tests(
        "enforce-pact-version least most",
        ("string -> bool", "string string -> bool"),
        "Checks that the version of Pact is within bounds.",
        '(enforce-pact-version "5.0")',
        fails="if it is not.",
        traits=Traits(bounds_version=True),
    ),
)

ENVIRONMENT = (
    environment(
        "env-data data",
        "a -> string",
        "Sets the data that `read-msg`, `read-keyset` and their like read.",
        '(env-data {"owner": ["ada-key"]})',
    ),
    environment(
        "env-keys keys",
        "[string] -> string",
        "Sets the keys that sign the transaction, without limiting them to capabilities.",
        '(env-keys ["ada-key"])',
        traits=Traits(sets_signers=True),
    ),
    environment(
        "env-sigs signers",
        "[object] -> string",
        "Sets the signers of the transaction, each as a `key` and the `caps` that it signs for.",
        '(env-sigs [{"key": "ada-key", "caps": [(coin.TRANSFER "ada" "bob" 1.0)]}])',
        traits=Traits(record=_SIGNER, sets_signers=True),
    ),
    environment(
        "env-verifiers verifiers",
        "[object] -> string",
        "Sets the verifiers of the transaction, each as a `name` and the `caps` that it vouches for.",
        '(env-verifiers [{"name": "bridge", "caps": [(MINT "ada" 1.0)]}])',
        traits=Traits(record=_VERIFIER),
    ),
    environment(
        "env-hash hash", "string -> string", "Sets the hash of the transaction.", '(env-hash (hash "second sale"))'
    ),
    environment(
        "env-chain-data fields",
        "object -> string",
        "Changes some of the fields that `chain-data` gives.",
        '(env-chain-data {"chain-id": "2", "block-height": 100})',
        traits=Traits(record=Record("the chain's data", CHAIN_DATA, needs_every_field=False)),
    ),
    environment(
        "env-events clear",
        "bool -> [object]",
        "The events so far. With `true`, it then forgets them.",
        '(map (at "name") (env-events true))',
    ),
    environment(
        "env-exec-config flags",
        "[string] -> [string]",
        "Sets the flags that switch features of the interpreter on and off.",
        '(env-exec-config ["DisableHistoryInTransactionalMode"])',
    ),
    environment(
        "env-namespace-policy root function",
        "bool (string,guard)->* -> string",
        "Sets whether modules may be outside a namespace, and the function that approves each new namespace.",
        "(env-namespace-policy false registry.validate)",
    ),
    environment(
        "env-module-admin module",
        "module -> string",
        "Grants a module's administrator's rights for the rest of the transaction, without running its governance.",
        "(env-module-admin shop)",
    ),
    environment(
        "env-enable-repl-natives enabled",
        "bool -> string",
        "Sets whether the code of modules may call the natives of test scripts.",
        "(env-enable-repl-natives true)",
    ),
    environment(
        "env-gas used",
        ("-> integer", "integer -> string"),
        "Gives or sets the gas used so far.",
        "(env-gas 0)",
    ),
    environment("env-milligas", "-> integer", "The gas used so far, in thousandths.", "(env-milligas)"),
    environment(
        "env-set-milligas used",
        "integer -> string",
        "Sets the gas used so far, in thousandths.",
        "(env-set-milligas 0)",
    ),
    environment("env-gaslimit limit", "integer -> string", "Sets the most gas to allow.", "(env-gaslimit 150000)"),
    environment(
        "env-gasmodel model",
        ("-> string", "string -> string"),
        "Describes or sets the way in which gas is counted. `table` is that of the chain.",
        '(env-gasmodel "table")',
    ),
    environment(
        "env-gaslog",
        "-> *",
        "Starts a log of what uses gas, or gives the log since the last call.",
        "(map (print) (env-gaslog))",
    ),
    environment("env-stackframe", "-> list", "The calls that are under way.", "(env-stackframe)"),
    environment(
        "env-set-debug-flag flag",
        "string -> unit",
        "Makes the interpreter print what one of its stages produces.",
        '(env-set-debug-flag "parser")',
    ),
)
