"""How Pact 4 and Pact 5 differ, as named switches. How a single native differs is in `builtin_pact4.py`."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Dialect:
    """The defaults are those of Pact 5."""

    name: str  # As the settings spell it. It also names the dialect's table of natives.
    title: str

    # Syntax
    has_legacy_syntax: bool = False  # It takes the forms that the reader marks as Pact 4's, and not those of Pact 5.
    drops_unreadable_text: bool = False  # Inside some brackets it reads what it can, and ignores the rest.
    special_forms_are_natives: bool = False  # So `if` is a value, and its arguments are counted only when it runs.
    macros_work_at_top_level: bool = True
    has_private_steps: bool = False  # A step may name an entity first.

    # Names
    natives_can_be_hidden: bool = False
    let_is_sequential: bool = True  # A value in a `let` sees the names before it, as in `let*`.
    schemas_are_values: bool = False
    interfaces_are_values: bool = False
    has_chain_data_schema: bool = False  # `public-chain-data` is built in.
    dynamic_calls_need_a_local: bool = True  # Only a parameter or a local can come before `::`.
    dynamic_calls_need_an_interface: bool = False  # A parameter before `::` must be declared as `module{...}`.

    # Functions
    calls_partial_applications: bool = False  # Otherwise only a native can call one.
    let_holds_partial_applications: bool = True
    lambdas_take_functions: bool = True
    lambdas_give_functions: bool = False
    skips_function_statements: bool = True  # A function with no arguments may stand as a statement, and does nothing.
    extends_every_written_call: bool = False  # Every native does what `Traits.extends_written_call` says.
    natives_match_written_functions: bool = False  # A function argument must be written as a call or a lambda.
    capability_call_fails: bool = False  # Otherwise such a call only names the capability.

    # Annotations
    enforces_lambda_annotations: bool = False
    enforces_binding_annotations: bool = True
    enforces_interface_constants: bool = False
    mixes_tables_and_objects: bool = False  # Each passes the other's annotation, if the schema is the same.
    rows_keep_their_schema: bool = False  # A part of a row passes the annotation of the whole row.

    # Modules
    contracts_define_only_in_modules: bool = True  # A `.pact` file has no `defun` or `defconst` at its top level.
    loading_a_contract_clears_names: bool = True  # `load` of a `.pact` file first takes all bare names out of scope.
    module_may_have_only_directives: bool = False
    governance_may_be_imported: bool = False
    governance_may_have_parameters: bool = False
    checks_hash_length: bool = True
    empty_import_needs_a_hash: bool = False
    imports_capabilities_and_tables: bool = True  # In the list of names of a `use`.
    imports_members_without_body: bool = False  # That list may name a function of an interface.

    # Running
    tests_may_read_rows: bool = True  # Under `enforce` and in a user guard.
    governance_runs_when_needed: bool = False  # Otherwise outside code must call `acquire-module-admin`.

    # Computing
    has_legacy_computations: bool = False  # Some natives give the results of `PACT4_COMPUTATIONS`.
    negative_precision_wraps: bool = True  # Otherwise it fails.
    uses_c_doubles: bool = False  # For `sqrt` and its like, whose last digits are then not certain.


PACT5 = Dialect("pact5", "Pact 5")
PACT4 = Dialect(
    "pact4",
    "Pact 4",
    has_legacy_syntax=True,
    drops_unreadable_text=True,
    special_forms_are_natives=True,
    macros_work_at_top_level=False,
    has_private_steps=True,
    natives_can_be_hidden=True,
    let_is_sequential=False,
    schemas_are_values=True,
    interfaces_are_values=True,
    has_chain_data_schema=True,
    dynamic_calls_need_a_local=False,
    dynamic_calls_need_an_interface=True,
    calls_partial_applications=True,
    let_holds_partial_applications=False,
    lambdas_take_functions=False,
    lambdas_give_functions=True,
    skips_function_statements=False,
    extends_every_written_call=True,
    natives_match_written_functions=True,
    capability_call_fails=True,
    enforces_lambda_annotations=True,
    enforces_binding_annotations=False,
    enforces_interface_constants=True,
    mixes_tables_and_objects=True,
    rows_keep_their_schema=True,
    contracts_define_only_in_modules=False,
    loading_a_contract_clears_names=False,
    module_may_have_only_directives=True,
    governance_may_be_imported=True,
    governance_may_have_parameters=True,
    checks_hash_length=False,
    empty_import_needs_a_hash=True,
    imports_capabilities_and_tables=False,
    imports_members_without_body=True,
    tests_may_read_rows=False,
    governance_runs_when_needed=True,
    has_legacy_computations=True,
    negative_precision_wraps=False,
    uses_c_doubles=True,
)
DIALECTS = {dialect.name: dialect for dialect in (PACT5, PACT4)}

# The two languages inside `@model`. Each has a table of operators, and no switches.
PROPERTY, INVARIANT = "property", "invariant"
MODEL_DIALECTS = (PROPERTY, INVARIANT)


def dialect_named(name: str | None) -> Dialect:
    """The dialect of a file's executable code, which is Pact 5 unless the name says otherwise."""
    return DIALECTS.get(name or "", PACT5)
