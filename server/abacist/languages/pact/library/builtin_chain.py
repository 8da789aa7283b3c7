"""The natives for tables, capabilities, guards and the transaction."""

from abacist.languages.pact.data.types import DECIMAL, GUARD, INTEGER, STRING, TIME, object_of
from abacist.languages.pact.library.natives import Group
from abacist.languages.pact.library.refinements import always, last_argument, row_read, rows_selected
from abacist.languages.pact.library.traits import Binds, Keys, Shape, Traits

_tables = Group("Tables")
_capabilities = Group("Capabilities")
_guards = Group("Guards and keysets")
_transaction = Group("The transaction")
_pacts = Group("Pacts")
_modules = Group("Modules and namespaces")

_WRITE = "table string object -> string"
_ENFORCE = ("guard -> bool", "string -> bool : a keyset's name")
_TOP_LEVEL = "It may be called only at top level."
_NO_KEY = "if the data has no such key, or something else is there."
_OLD_ROWS = "only a row that an earlier version of the module wrote can have it"
CHAIN_DATA = object_of(
    {
        "chain-id": STRING,
        "block-height": INTEGER,
        "block-time": TIME,
        "prev-block-hash": STRING,
        "sender": STRING,
        "gas-limit": INTEGER,
        "gas-price": DECIMAL,
    }
)
_NAMESPACE = object_of({"namespace-name": STRING, "user-guard": GUARD, "admin-guard": GUARD})

TABLES = (
    _tables(
        "create-table table",
        "table -> string",
        "Creates the storage for a table that a module declares.",
        "(create-table accounts)",
        fails="if it exists already.",
        notes=_TOP_LEVEL,
        traits=Traits(top_level_only=True, needs_owner=True),
    ),
    _tables(
        "insert table key row",
        _WRITE,
        "Adds a row under a new key. The object must have every column.",
        '(insert accounts "ada" {"balance": 0.0, "guard": owner})',
        fails="if the key is taken, or the object does not fit the schema.",
        traits=Traits(writes_row=True, needs_every_column=True),
    ),
    _tables(
        "write table key row",
        _WRITE,
        "Stores a row, whether or not its key is taken. The object must have every column.",
        '(write accounts "ada" {"balance": 5.0, "guard": owner})',
        fails="if the object does not fit the schema.",
        traits=Traits(writes_row=True, needs_every_column=True),
    ),
    _tables(
        "update table key columns",
        _WRITE,
        "Changes some columns of a row.",
        '(update accounts "ada" {"balance": 7.5})',
        fails="if there is no such row, or the object does not fit the schema.",
        traits=Traits(writes_row=True),
    ),
    _tables(
        "read table key columns",
        ("table string -> row", "table string [string] -> object"),
        "A row as an object, or just the named columns of it.",
        '(read accounts "ada" ["balance"])',
        fails="if there is no such row.",
        refine=row_read,
        traits=Traits(
            reads_rows=True,
            reshapes_objects=True,
            keys=Keys(argument_count=3, keys_at=2, holder_at=0, if_absent=_OLD_ROWS),
        ),
    ),
    _tables(
        "with-read table key binding",
        "table string (row)->a -> a",
        "Gives names to columns of a row, and evaluates a body with them.",
        '(with-read accounts "ada" {"balance" := balance} (* balance rate))',
        fails="if there is no such row.",
        syntax='(with-read table key {"column" := name, ...} body ...)',
        traits=Traits(reads_rows=True, binds=Binds.ROW),
    ),
    _tables(
        "with-default-read table key default binding",
        "table string object (object)->a -> a",
        "As `with-read`, but an object stands in for the row if there is none.",
        '(with-default-read accounts "ada" {"balance": 0.0} {"balance" := balance} balance)',
        syntax='(with-default-read table key default {"column" := name, ...} body ...)',
        traits=Traits(reads_rows=True, binds=Binds.ROW_OR_DEFAULT),
    ),
    _tables(
        "keys table",
        "table -> [string]",
        "The keys of all the rows of a table.",
        "(keys accounts)",
        traits=Traits(reads_keys=True),
    ),
    _tables(
        "select table first second",
        ("table (row)->bool -> [row]", "table [string] (row)->bool -> [object] : columns, then test"),
        "The rows of a table that pass a test, or just the named columns of them.",
        '(select accounts (where "balance" (< 100.0)))',
        notes="It reads every row, which costs much gas.",
        syntax="(select table [columns] test)",
        refine=rows_selected,
        traits=Traits(
            reads_rows=True,
            loops_over=(0,),
            needs_written_call=True,
            reshapes_objects=True,
            keys=Keys(argument_count=3, keys_at=1, holder_at=0, if_absent=_OLD_ROWS),
        ),
    ),
    _tables(
        "fold-db table test function",
        "table (string,row)->bool (string,row)->a -> [a]",
        "Applies a function to each key and row that pass a test, and lists the results in the order of the keys.",
        '(fold-db accounts (lambda (id row) (> (at "balance" row) 0.0)) (lambda (id row) id))',
        traits=Traits(reads_rows=True, loops_over=(0,)),
    ),
    _tables(
        "describe-table table",
        "table -> object",
        "The name, module and type of a table.",
        "(describe-table accounts)",
        notes=_TOP_LEVEL,
        traits=Traits(top_level_only=True),
    ),
)

CAPABILITIES = (
    _capabilities(
        "with-capability capability body",
        "capability a ... -> a",
        "Acquires a capability by running its `defcap`, and holds it while a body is evaluated.",
        "(with-capability (DEBIT sender) (debit sender amount))",
        fails="if the `defcap` does.",
        notes="It may not be used inside a `defcap`: use `compose-capability` there.",
        passes_functions=True,
        refine=last_argument,
        traits=Traits(
            needs_owner=True,
            is_head_only=True,
            may_skip_code=True,
            is_macro=True,
            shape=Shape(2, None, "a capability and a body"),
        ),
    ),
    _capabilities(
        "require-capability capability",
        "capability -> bool",
        "Checks that a caller has acquired a capability, with these very arguments.",
        "(require-capability (DEBIT sender))",
        fails="if none has.",
    ),
    _capabilities(
        "compose-capability capability",
        "capability -> bool",
        "Inside a `defcap`, acquires another capability for as long as that one is held.",
        "(compose-capability (CREDIT receiver))",
        fails="outside a `defcap`.",
        traits=Traits(defcap_only=True),
    ),
    _capabilities(
        "install-capability capability",
        "capability -> string",
        "Provides a managed capability, and its allowance, for the rest of the transaction.",
        "(install-capability (coin.TRANSFER escrow buyer 10.0))",
        fails="if the capability is not managed.",
        traits=Traits(installs_capability=True, needs_managed=True),
    ),
    _capabilities(
        "emit-event capability",
        "capability -> bool",
        "Records a capability as an event, without running its body.",
        "(emit-event (SOLD item price))",
        fails="if the capability is neither `@event` nor `@managed`.",
        traits=Traits(needs_event=True),
    ),
    _capabilities(
        "enforce-verifier name",
        "string -> bool",
        "Inside a `defcap`, checks that a verifier of the transaction vouches for the capability.",
        '(enforce-verifier "bridge")',
        fails="if it does not.",
    ),
)

GUARDS = (
    _guards(
        "enforce-guard guard",
        _ENFORCE,
        "Checks that a guard, or the keyset of a name, is satisfied.",
        '(enforce-guard (at "guard" (read accounts id)))',
        fails="if it is not.",
    ),
    _guards(
        "enforce-keyset guard",
        _ENFORCE,
        "Checks that the keyset of a name, or any guard, is satisfied.",
        '(enforce-keyset "free.shop-admin")',
        fails="if it is not.",
    ),
    _guards(
        "define-keyset name keyset",
        ("string guard -> string", "string -> string"),
        "Registers a keyset under a name. Without one, it takes that of the same name in the transaction's data.",
        '(define-keyset "free.shop-admin" (read-keyset "admin"))',
        fails="if the name is taken and its present keyset is not satisfied.",
        notes=_TOP_LEVEL,
        traits=Traits(top_level_only=True),
    ),
    _guards(
        "describe-keyset name",
        "string -> guard",
        "The keyset that is registered under a name.",
        '(describe-keyset "free.shop-admin")',
        notes=_TOP_LEVEL,
        traits=Traits(top_level_only=True),
    ),
    _guards(
        "keyset-ref-guard name",
        "string -> guard",
        "A guard that checks whichever keyset has this name when it is enforced.",
        '(keyset-ref-guard "free.shop-admin")',
        fails="if no keyset has the name.",
    ),
    _guards(
        "create-user-guard call",
        "a -> guard",
        "A guard that calls a module's function with these arguments when it is enforced.",
        "(create-user-guard (enforce-after deadline))",
        notes="The arguments are evaluated now. The function must fail to refuse, since its result is ignored.",
        passes_functions=True,
        traits=Traits(is_head_only=True, may_skip_code=True, shape=Shape(1, 1, "one call")),
    ),
    _guards(
        "create-capability-guard capability",
        "capability -> guard",
        "A guard that is satisfied while a capability is held.",
        "(create-capability-guard (ESCROW order))",
    ),
    _guards(
        "create-capability-pact-guard capability",
        "capability -> guard",
        "A guard that is satisfied while a capability is held within the pact that is running now.",
        "(create-capability-pact-guard (ESCROW order))",
        fails="outside a `defpact`.",
    ),
    _guards(
        "create-module-guard name",
        "string -> guard",
        "A guard that is satisfied by the calling module's code, or by its governance.",
        '(create-module-guard "vault")',
        notes="Deprecated: use `create-capability-guard`.",
    ),
    _guards(
        "create-pact-guard name",
        "string -> guard",
        "A guard that is satisfied only within the pact that is running now.",
        '(create-pact-guard "escrow")',
        fails="outside a `defpact`.",
        notes="Deprecated: use `create-capability-pact-guard`.",
    ),
    _guards(
        "create-principal guard",
        "guard -> string",
        "The account name that belongs to a guard and to no other.",
        '(create-principal (read-keyset "owner")) ==> type: string',
    ),
    _guards(
        "validate-principal guard name",
        "guard string -> bool",
        "Whether an account name is the principal of a guard.",
        '(validate-principal (read-keyset "owner") "ada") ==> type: bool',
    ),
    _guards(
        "is-principal name",
        "string -> bool",
        "Whether an account name has the form of a principal.",
        '(is-principal "r:free.shop-admin") ==> true',
    ),
    _guards(
        "typeof-principal name",
        "string -> string",
        "The prefix of a principal, such as `k:`, or the empty string for any other name.",
        '(typeof-principal "r:free.shop-admin") ==> "r:"',
    ),
)

TRANSACTION = (
    _transaction(
        "chain-data",
        "-> object",
        "Where and when the transaction runs: an object with "
        f"{', '.join(f'`{name}` ({type_})' for name, type_ in CHAIN_DATA.fields)}.",
        '(at "block-time" (chain-data)) ==> type: time',
        refine=always(CHAIN_DATA),
    ),
    _transaction("tx-hash", "-> string", "The hash of the transaction.", "(tx-hash) ==> type: string"),
    _transaction(
        "read-msg key",
        ("-> *", "string -> *"),
        "The transaction's data, or the value under one key of it.",
        '(read-msg "recipients")',
        fails="if the data has no such key.",
        notes="A plain JSON number is read as a decimal.",
    ),
    _transaction(
        "read-integer key",
        "string -> integer",
        "An integer from the transaction's data, where it may be a number or a string of digits.",
        '(read-integer "count") ==> type: integer',
        fails=_NO_KEY,
    ),
    _transaction(
        "read-decimal key",
        "string -> decimal",
        "A decimal from the transaction's data, where it may be a number or a string that spells one.",
        '(read-decimal "amount") ==> type: decimal',
        fails=_NO_KEY,
    ),
    _transaction(
        "read-string key",
        "string -> string",
        "A string from the transaction's data.",
        '(read-string "receiver") ==> type: string',
        fails=_NO_KEY,
    ),
    _transaction(
        "read-keyset key",
        "string -> guard",
        "A keyset from the transaction's data: a list of keys, or an object with `keys` and `pred`.",
        '(read-keyset "owner") ==> type: guard',
        fails=_NO_KEY,
    ),
    _transaction(
        "verify-spv kind proof",
        "string object -> object",
        "Has the platform check a proof of something that happened elsewhere, and gives what it proves.",
        '(verify-spv "TXOUT" (read-msg "proof"))',
        fails="if the proof is not valid.",
    ),
    _pacts(
        "yield object chain",
        ("object -> object", "object string -> object"),
        "Hands an object to the next step of a pact, which may be on another chain.",
        '(yield {"amount": amount} "2")',
        fails="outside a `defpact`.",
    ),
    _pacts(
        "resume binding",
        "(object)->a -> a",
        "Gives names to fields of what the step before yielded, and evaluates a body with them.",
        '(resume {"amount" := amount} (credit receiver amount))',
        fails="if nothing was yielded.",
        syntax='(resume {"field" := name, ...} body ...)',
        traits=Traits(binds=Binds.YIELDED),
    ),
    _pacts(
        "continue call",
        "a -> a",
        "Runs the next step of a nested pact, given the call that started it.",
        "(continue (settle order))",
        passes_functions=True,
    ),
    _pacts(
        "pact-id", "-> string", "The identifier of the pact that is running.", "(pact-id)", fails="outside a `defpact`."
    ),
    _modules(
        "namespace name",
        "string -> string",
        "Makes the modules and keysets that the transaction goes on to define part of a namespace.",
        '(namespace "free")',
        fails="if there is no such namespace.",
        notes=_TOP_LEVEL,
        traits=Traits(top_level_only=True),
    ),
    _modules(
        "define-namespace name user admin",
        "string guard guard -> string",
        "Creates or changes a namespace, with one guard for defining things in it and one for changing it.",
        '(define-namespace "shop" (read-keyset "user") (read-keyset "admin"))',
        notes=_TOP_LEVEL,
        traits=Traits(top_level_only=True),
    ),
    _modules(
        "describe-namespace name",
        "string -> object",
        "The `namespace-name`, `user-guard` and `admin-guard` of a namespace.",
        '(at "user-guard" (describe-namespace "free")) ==> type: guard',
        fails="if there is no such namespace.",
        refine=always(_NAMESPACE),
    ),
    _modules(
        "describe-module name",
        "string -> object",
        "The name, hash, code and interfaces of a deployed module.",
        '(at "hash" (describe-module "coin"))',
        notes=f"{_TOP_LEVEL} On a chain it works only in a local call.",
        traits=Traits(top_level_only=True),
    ),
    _modules(
        "list-modules",
        "-> [string]",
        "The names of all deployed modules.",
        "(list-modules) ==> type: [string]",
        notes="On a chain it works only in a local call.",
    ),
    _modules(
        "acquire-module-admin module",
        "module -> string",
        "Runs a module's governance, and holds its administrator's rights for the rest of the transaction.",
        "(acquire-module-admin shop)",
        fails="if the governance does.",
    ),
    _modules(
        "static-redeploy name",
        "string -> unit",
        "Stores a deployed module again in the present format, which is cheaper to load. Its code stays the same.",
        '(static-redeploy "free.shop")',
        notes=_TOP_LEVEL,
        traits=Traits(top_level_only=True),
    ),
)
