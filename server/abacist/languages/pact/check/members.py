"""Checks the definitions of a module, and those that a script has at its top level."""

from collections.abc import Callable

from abacist.languages.pact.check import columns, directives, model, placement
from abacist.languages.pact.check.call_faults import as_value
from abacist.languages.pact.check.checker import BodyResult, Checker, Typed, annotation_for, spelled
from abacist.languages.pact.check.expressions import infer_body, with_enforced_type, with_unenforced_type
from abacist.languages.pact.codes import RESULT_TYPE, SHADOWED_NATIVE
from abacist.languages.pact.data import types
from abacist.languages.pact.data.types import UNKNOWN, Type
from abacist.languages.pact.data.values import is_value
from abacist.languages.pact.names.declarations import field_symbol, parameter_symbol, schema_of, signature_of
from abacist.languages.pact.names.lookup import Member, kind_of, module_symbol
from abacist.languages.pact.names.modules import Doubt
from abacist.languages.pact.names.resolution import described, refer_to, resolve_qualified
from abacist.languages.pact.syntax.definitions import Declaration
from abacist.languages.pact.syntax.lexer import parts_of, string_of
from abacist.semantics import codes, messages
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.diagnostics import Severity
from abacist.semantics.symbols import Definition, Symbol, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import replacement
from abacist.text.wording import quoted

_KINDS = {"defun": SymbolKind.FUNCTION, "defcap": SymbolKind.EVENT, "defpact": SymbolKind.METHOD}


def _check_own_name(checker: Checker, name: Node) -> None:
    """Pact 4 lets a local hide a native, but not a definition."""
    native = checker.native(name.text)
    if native is None:
        return
    message = f"{quoted(name.text)} is the name of a native, which a definition may not have"
    if checker.dialect.natives_can_be_hidden:
        advice = ["rename it", "only a Pact that is older than this native loads the module"]
        checker.facts.report(SHADOWED_NATIVE, name, message, help=advice, severity=Severity.WARNING)
    elif not (native.traits.is_head_only or native.traits.may_be_hidden):
        checker.report(SHADOWED_NATIVE, name, message, help="rename it")


def _declare(checker: Checker, tree: Declaration, kind: SymbolKind, type_: Type | None) -> Definition[Type | None]:
    name, own = tree.name, checker.names.own
    definition = checker.facts.define(name, name.text, kind, type_)
    definition.keyword, definition.extent, definition.read_only = tree.kind, tree, True
    definition.doc = string_of(tree.doc) if tree.doc else ""
    _check_own_name(checker, name)
    if own:
        definition.parent = module_symbol(own)
        first = next(iter(own.members(name.text)), checker.unit)
        if first.precedes(checker.unit):
            checker.facts.report_duplicate(name, name.text, described(kind_of(first)), Symbol(first, name.text))
        else:
            directives.check_implementation(checker, tree)
    return definition


def _callable(checker: Checker, tree: Declaration) -> None:
    declared = checker.types.read(tree.type)
    definition = _declare(checker, tree, _KINDS[tree.kind], declared)
    signature = signature_of(checker.unit)
    definition.signature = str(signature)
    if signature.management:
        definition.signature = f"{definition.signature[:-1]} {' '.join(signature.management)})"
    definition.parameters = tuple(map(str, signature.parameters or ()))
    with checker.scopes.block(tree):
        _bind_parameters(checker, tree)
        if tree.manager:
            _check_managed_parameter(checker, tree)
            _check_manager(checker, tree)
        if tree.kind == "defpact":
            _check_steps(checker, tree)
        elif tree.body:
            result = as_value(checker, tree.body[-1], infer_body(checker, tree.body))
            if tree.kind == "defun":
                checker.body_result = _result(checker, tree, declared, result)
            else:
                placement.check_discarded(checker, tree.body[-1], result)
        if tree.kind == "defun" and not tree.type and checker.body_result.type != UNKNOWN:
            inferred = definition.type = checker.body_result.type
            definition.signature = str(signature._replace(result=inferred))
            definition.annotation = lambda: annotation_for(tree.name, inferred)
        model.check_properties(checker, tree, declared if tree.type else checker.body_result.type)


def _bind_parameters(checker: Checker, tree: Declaration) -> None:
    in_interface = checker.names.own is not None and checker.names.own.is_interface
    for parameter in tree.parameters.children:
        name, annotation = parameter.children
        if checker.is_dropped(parameter, name):
            continue
        checker.check_shadowing(name)
        typed = Typed(checker.types.read(annotation), is_uncallable=True)
        key = parameter_symbol(checker.unit, name.text).key if in_interface else ""
        checker.bind(name, typed, SymbolKind.PARAMETER, True, tree.parameters, key)
    # These are never reported as unused: the parameters of a capability identify it, and an interface may require them.
    if tree.kind == "defcap" or not tree.body or any(directives.interface_declarations(checker, tree.name.text)):
        for local in checker.scopes.all:
            local.is_read = True


def _result(checker: Checker, tree: Declaration, declared: Type, body: Typed) -> BodyResult:
    """The chain does not enforce a declared result type, so it is in doubt unless the body proves it."""
    found = UNKNOWN if isinstance(body.outcome, Failure) else body.type
    columns.refer_keys(checker, body, declared)
    if not types.fits(found, declared):
        shown = _spelled_with_fields(found, declared)
        message = f"{quoted(tree.name.text)} is declared to give {spelled(declared)}, but gives {quoted(shown, 200)}"
        is_writable = types.can_be_annotation(found) and found.kind != declared.kind
        last = tree.body[-1]
        fixes = columns.conversion(checker, last, found, declared)[1] if last.kind in ("INTEGER", "DECIMAL") else []
        fixes += [replacement(tree.type, str(found), f"Declare `{found}`")] if is_writable else []
        checker.report(RESULT_TYPE, tree.type, message, body.doubt, fixes=fixes)
        return BodyResult(found, body.doubt)
    if declared == UNKNOWN or (declared in (types.OBJECT, types.LIST) and found != UNKNOWN):
        return BodyResult(found, body.doubt)
    if types.proves_annotation(found, declared):
        return BodyResult(declared, body.doubt)
    return BodyResult(declared, max(body.doubt, Doubt.DECLARED))


def _spelled_with_fields(found: Type, declared: Type) -> str:
    """`found` as text. An object with no schema shows its fields, since those are how it differs from `declared`."""
    if found.kind == declared.kind == "list":
        return f"[{_spelled_with_fields(found.arguments[0], declared.arguments[0])}]"
    if found.kind == declared.kind == "object" and not found.name:
        return types.spell_fields(found)
    return str(found)


def _check_managed_parameter(checker: Checker, tree: Declaration) -> None:
    parameter, _ = tree.manager
    if local := checker.scopes.get(parameter.text):
        checker.scopes.use(parameter, local)
    else:
        message = f"{quoted(tree.name.text)} has no parameter {quoted(parameter.text)} to manage"
        checker.facts.report_unknown(codes.UNKNOWN_NAME, parameter, parameter.text, message, checker.scopes.names())


def _check_manager(checker: Checker, tree: Declaration) -> None:
    _, manager = tree.manager
    names, facts = checker.names, checker.facts
    facts.offer(manager, lambda: names.candidates(("defun",)))
    last = parts_of(manager)[-1]
    in_interface = names.own is not None and names.own.is_interface
    if names.own and in_interface:
        member = next((Member(last.text, unit) for unit in names.own.members(last.text)), None)
    elif manager.kind == "NAME":
        member = names.find(manager.text)
    else:
        found = resolve_qualified(names, facts, manager, ("defun",))
        member = found if isinstance(found, Member) else Member(last.text, None)
    if member is None:
        if in_interface or not names.is_open:
            known = (candidate.name for candidate in names.candidates(("defun",)))
            facts.report_unknown(
                codes.UNKNOWN_NAME, last, last.text, messages.unknown_name(last.text, "function"), known
            )
        return
    if manager.kind == "NAME":
        refer_to(facts, manager, member)
    if member.unit and member.kind != "defun":
        message = f"a manager must be a function, but {quoted(member.name)} is {described(member.kind)}"
        checker.report(codes.INVALID_DECLARATION, last, message, member.doubt)
    elif member.unit and member.doubt is Doubt.NONE and not in_interface:
        checker.mentions.append((manager, member.unit))
        checker.body_result_of(member.unit)  # Asking for it finds a cycle through the manager.


def _check_steps(checker: Checker, tree: Declaration) -> None:
    for step in tree.body:
        if not step.children:
            continue
        keyword, entity, *parts = step.children
        checker.record_keyword(keyword)
        if entity:
            checker.value(entity)
        for part in parts:
            checker.value(part)
        if entity and not checker.dialect.has_private_steps:
            checker.report(
                codes.INVALID_DECLARATION,
                step,
                f"{quoted(keyword.kind)} has an extra first expression, which only Pact 4 takes, as a private entity",
                help="remove it, or join the expressions with `do`",
            )
        if step is tree.body[-1] and step.kind == "step-with-rollback":
            message = "the last step cannot be rolled back, since the pact is then complete"
            checker.report(codes.INVALID_DECLARATION, keyword, message, help="write `step`, and drop the rollback")


def _constant(checker: Checker, tree: Declaration) -> None:
    declared = checker.types.read(tree.type)
    definition = _declare(checker, tree, SymbolKind.CONSTANT, declared)
    if not tree.body:
        return
    node = tree.body[0]
    typed = checker.value(node)
    if isinstance(typed.outcome, Failure):
        checker.note_failure(node, typed.outcome)
        checker.report_failures(fatal=typed.outcome)
    own = checker.names.own
    if own and own.is_interface and not checker.dialect.enforces_interface_constants:
        typed = with_unenforced_type(checker, node, typed, declared, tree.name.text)
    else:
        typed = with_enforced_type(checker, node, typed, declared, tree.name.text)
    value = typed.outcome if is_value(typed.outcome) else NO_VALUE
    checker.body_result = BodyResult(typed.type, typed.doubt, value)
    definition.value = value
    if not tree.type:
        inferred = definition.type = typed.type
        definition.annotation = lambda: annotation_for(tree.name, inferred)


def _schema(checker: Checker, tree: Declaration) -> None:
    schema = _declare(checker, tree, SymbolKind.RECORD, None)
    fields = {}
    for field in tree.body:
        name, annotation = field.children
        type_ = checker.types.read(annotation)
        key = field_symbol(checker.unit, name.text).key
        column = fields[name.text] = checker.facts.define(name, name.text, SymbolKind.FIELD, type_, key)
        column.parent, column.extent = schema.symbol, field
    written = " ".join(checker.source_line(field) for field in tree.body)
    schema.signature = f"(defschema {tree.name.text} {written})"
    if schema_of(checker.unit) is None and checker.types.circular:
        token, message = checker.types.circular[0], messages.depends_on_itself(tree.name.text)
        checker.report(codes.CIRCULAR_DEFINITION, token, message, help="a schema cannot hold itself")
    model.check_invariants(checker, tree, fields)


def _table(checker: Checker, tree: Declaration) -> None:
    has_schema = tree.type.kind == "schema_type"
    type_ = checker.types.schema(tree.type.children[1], is_table=True) if has_schema else types.TABLE
    _declare(checker, tree, SymbolKind.TABLE, type_)


DEFINITIONS: dict[str, Callable[[Checker, Declaration], None]] = {
    **dict.fromkeys(_KINDS, _callable),
    "defconst": _constant,
    "defschema": _schema,
    "deftable": _table,
}
