"""The diagnostic codes that only Pact has."""

from abacist.semantics.codes import codes_in, error, warning
from abacist.semantics.diagnostics import Code, Severity

SHADOWED_NATIVE = error(
    "shadowed-native",
    "A definition, parameter or local has the name of a native.",
    "Pact 5 refuses to load such a file, and wherever it does run one, the name means the native. Pact 4 lets the "
    "local win. The name in a `:=` binding loads, and gets a warning.",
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
    "It is reported where the arguments of `expect`, `expect-that` or `expect-failure` are constant. No script is run "
    "to find it; `abacist test` does that.",
)

CODES = codes_in(globals())
