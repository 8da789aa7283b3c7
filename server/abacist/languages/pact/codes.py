"""The diagnostic codes that only Pact has."""

from abacist.semantics.codes import codes_in, error, security_warning, warning
from abacist.semantics.diagnostics import Code, Severity

SHADOWED_NATIVE = error(
    "shadowed-native",
    "A definition, parameter or local has the name of a native.",
    "Pact 5 refuses to load such a file, and wherever it does run one, the name means the native. Pact 4 lets a "
    "local win, and refuses a definition unless the native is newer than it, so that gets a warning. "
    "The name in a `:=` binding loads, and gets a warning.",
)
INTERFACE_MISMATCH = error(
    "interface-mismatch",
    "A module lacks a member of an interface that it implements, or declares it differently.",
    "The kind, the parameters' names and types, the result type and `@managed` or `@event` must all agree. It is a "
    "warning where the interface was found only by its name.",
)
DROPPED_TEXT = warning(
    "dropped-text",
    "Pact 4 silently ignores this text.",
    "Inside many brackets Pact 4 reads what it can and drops the rest, so a missing comma loses the fields after it. "
    "Pact 5 refuses the same text.",
)
RESULT_TYPE = warning(
    "result-type",
    "A function's body contradicts its declared result type.",
    "The chain does not check result types, but the REPL does. A function that ends in `insert`, `update` or `write` "
    "gives a string.",
)
NEVER_RUNS = warning(
    "never-runs",
    "A function or capability stands as a statement, where it does nothing.",
    "A function runs only when it is called. Applying a `defcap` merely names a capability, and Pact 5 runs none of "
    "its checks until `with-capability` or `compose-capability` acquires it.",
)
DROPPED_REMAINDER = warning(
    "dropped-remainder",
    "A division of two constant integers is not exact.",
    "Integer division rounds down, so `(/ 1 2)` is 0. Write either operand as a decimal to keep the fraction.",
)
NEGATIVE_PRECISION = warning(
    "negative-precision",
    "A number is rounded to a negative number of places.",
    "It does not round to tens or hundreds: Pact 5 takes the precision modulo 256, so -1 keeps 255 places.",
)
MODULE_OUT_OF_SIGHT = Code(
    "module-out-of-sight",
    Severity.HINT,
    "No script or setting says which module a `use` means, so some checks are off.",
    "A bare name that is not found may be a member of that module, and is reported only if it is a near miss. Load the "
    "module in a script, or give its file under `pact.modules` in `abacist.toml`.",
)
PACT5_MIGRATION = Code(
    "pact5-migration",
    Severity.WARNING,
    "Code for Pact 4 must change for Pact 5, or means something else there.",
    "It is reported only under the dialect `pact4`. It lists what Pact 5 refuses, and what loads under both but "
    "differs: a `let` that reads one of its own names, a write or a capability that needs a module's administrator, "
    "and a managed capability that is installed twice.",
    enabled=False,
)
EXPECTATION_FAILS = warning(
    "expectation-fails",
    "A test fails whenever its script is run.",
    "It is reported where the arguments of `expect`, `expect-that` or `expect-failure` are constant, and where "
    "`expect` compares values of two types. `abacist check` runs no script. The editor does, and also "
    "reports it for any other test that fails, and where a script stops.",
)

# Valid code that goes wrong when it runs. `lint/` finds these.
GOVERNANCE_OPEN = security_warning(
    "governance-open",
    "The capability that governs a module checks nothing.",
    "Anyone can replace the module and write its tables. Like the other codes of its group, it is not reported "
    "for a module that is written in a script.",
)
GOVERNANCE_FROM_MESSAGE = security_warning(
    "governance-from-message",
    "Governance enforces a keyset that comes with the transaction.",
    "`read-keyset` gives whatever the sender puts in the message, so any signer passes. It is not reported if another"
    " guard is enforced too.",
)
GUARD_FROM_MESSAGE = security_warning(
    "guard-from-message",
    "The only check of a capability or a write is a keyset that comes with the transaction.",
    "The sender chooses that keyset, so any signer passes. It is not reported if the keyset is compared with another,"
    " or is stored.",
)
CAPABILITY_RESULT_IGNORED = security_warning(
    "capability-result-ignored",
    "A `defcap` ends in `false` or in a test.",
    "Pact ignores the result of a capability, and grants it unless its body fails.",
)
UNGUARDED_OVERWRITE = security_warning(
    "unguarded-overwrite",
    "Anyone can call a function that overwrites a row.",
    "Every `defun` is public. It is reported where the caller chooses the key or the value of a `write` or an "
    "`update`, and no `enforce`, guard, required or managed capability, or call that is out of sight is on the way.",
)
UNGUARDED_PAYOUT = security_warning(
    "unguarded-payout",
    "Anyone can call a function that pays from the module's own account.",
    "The function unlocks the account itself, the caller chooses the receiver or the amount, and nothing is checked.",
)
NEGATIVE_AMOUNT = security_warning(
    "negative-amount",
    "An amount moves between two rows, and nothing keeps it above zero.",
    "A negative amount moves the other way, so the sender can take from the receiver. A bound in a capability or a "
    "helper counts, and so does a call that is out of sight.",
)
SAME_ROW_TWICE = security_warning(
    "same-row-twice",
    "Two rows are read and then both written, and their keys may be equal.",
    "With equal keys the second write overwrites the first, so a transfer to oneself makes money.",
)
REFERENCE_UNDER_CAPABILITY = security_warning(
    "reference-under-capability",
    "A module that the caller chooses runs while a capability guard is unlocked.",
    "That module can spend from every account which the capability guards. It is not reported if the capability has "
    "arguments, or if the module is stored or checked.",
)
MANAGER_DOES_NOT_LIMIT = security_warning(
    "manager-does-not-limit",
    "The manager of a capability never fails, or gives back the whole allowance.",
    "A manager must refuse more than is left, and give what is left afterwards. Otherwise one signature spends more "
    "than its signer allowed.",
)
MANAGER_ARGUMENT_COUNT = warning(
    "manager-argument-count",
    "The manager of a capability does not take two arguments.",
    "Pact gives it what is left of the allowance, and what is asked for. With any other count, the capability cannot "
    "be acquired.",
)
WRITE_WHEN_READ_ONLY = warning(
    "write-when-read-only",
    "A table is written under `try`, `enforce`, `enforce-one`, `pure` or a user guard.",
    "That code may only read, so the write always fails. `try` does not catch this failure.",
)
SCAN_WHEN_READ_ONLY = warning(
    "scan-when-read-only",
    "`keys`, `select` or `fold-db` runs under `try`, `enforce`, `enforce-one`, `pure` or a user guard.",
    "That code may read single rows only, so the call always fails.",
)
READ_IN_ENFORCE = warning(
    "read-in-enforce",
    "In Pact 4, a row is read under `enforce` or a user guard.",
    "That fails before Pact 5.3. It is reported only under the dialect `pact4`.",
)
ILLEGAL_IN_DEFCAP = warning(
    "illegal-in-defcap",
    "A `defcap` reaches `install-capability` or `with-capability`.",
    "Both fail while the body of a capability runs, also in a function that it calls.",
)
FOREIGN_ACCESS = warning(
    "foreign-access",
    "A module acquires a capability of another module, or writes its table.",
    "That needs the administrator of the other module. Requiring or installing its capability does not.",
)
DEFAULT_LACKS_COLUMN = warning(
    "default-lacks-column",
    "`with-default-read` binds a key that its default lacks.",
    "The call works while the row exists, and fails when it is absent.",
)
DEFAULT_WRONG_TYPE = warning(
    "default-wrong-type",
    "A default of `with-default-read` has another type than its column, and a use of it fails.",
    "The call works while the row exists. It is not reported if every use takes both types, as `+` does.",
)
RESUME_KEY_NOT_YIELDED = warning(
    "resume-key-not-yielded",
    "A step resumes a key that the step before it does not yield.",
    "The step always fails, so the pact can never finish.",
)
CROSS_CHAIN_ROLLBACK = warning(
    "cross-chain-rollback",
    "A step that has a rollback yields to another chain.",
    "Pact refuses that when the step runs.",
)
UNTYPED_PARAMETER = warning(
    "untyped-parameter",
    "An argument cannot work in the body of the function that it is passed to.",
    "The parameter has no type, so the call starts, and fails where the value is used. A use in a branch is not "
    "reported.",
)
FORMAT_EXTRA_VALUE = warning(
    "format-extra-value",
    "`format` is given more values than its template has places.",
    "The values beyond the last `{}` are silently left out.",
)
CAPABILITY_NOT_GRANTED = warning(
    "capability-not-granted",
    "Under `with-capability`, code requires a capability that is not in scope.",
    "It is not reported if the module calls the function, since that caller may bring the capability.",
)
CAPABILITY_OTHER_ARGUMENTS = warning(
    "capability-other-arguments",
    "A capability is acquired for some arguments, and required for others.",
    "`require-capability` compares the arguments too. It is not reported if a test may make them equal.",
)
TABLE_NEVER_CREATED = warning(
    "table-never-created",
    "A script uses a table that nothing has created.",
    "`deftable` only declares a table. It is reported at the first use, in a script that no other loads and whose "
    "loads can all be followed.",
)
SCRIPT_WRITE_NEEDS_ADMIN = warning(
    "script-write-needs-admin",
    "A script writes a module's table in a later transaction.",
    "Pact 5 allows that only in the transaction that loads the module, or after `acquire-module-admin` or "
    "`env-module-admin`.",
)
FAILURE_FOR_ANOTHER_REASON = Code(
    "failure-for-another-reason",
    Severity.HINT,
    "`expect-failure` passes because an argument is wrong.",
    "The function does not start, so the test shows nothing about it. Give the test the message that it expects.",
)
MODULE_GUARD = Code(
    "module-guard",
    Severity.HINT,
    "Module guards and pact guards are deprecated.",
    "They still work. A module guard passes for all code of its module and for its administrator, and a capability "
    "guard only while its capability is held.",
)
NEVER_ACQUIRED = Code(
    "never-acquired",
    Severity.HINT,
    "A capability is required, and nothing in its module acquires it.",
    "Only the module's administrator can then call the function. That is sometimes meant.",
)

CODES = codes_in(globals())
