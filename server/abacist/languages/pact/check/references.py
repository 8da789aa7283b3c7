"""Names in expressions: natives, locals, definitions, modules, and calls through a module reference."""

from collections.abc import Iterator

from abacist.languages.pact.check.checker import UNKNOWN_VALUE, Checker, Function, Typed
from abacist.languages.pact.data import types, values
from abacist.languages.pact.data.types import Type
from abacist.languages.pact.library.builtin_pact4 import REPLACEMENTS
from abacist.languages.pact.library.builtins import CONSTANTS, natives
from abacist.languages.pact.library.dialects import PACT4, PACT5
from abacist.languages.pact.library.foreign_names import FOREIGN_FUNCTIONS
from abacist.languages.pact.library.natives import Native
from abacist.languages.pact.library.table import table_for
from abacist.languages.pact.names.declarations import Parameter, signature_of, table_of
from abacist.languages.pact.names.lookup import TERMS, Member, exported, import_of, kind_of
from abacist.languages.pact.names.modules import Doubt, Module, without_namespace
from abacist.languages.pact.names.resolution import (
    member_candidates,
    refer_to,
    report_no_module,
    resolve_module,
    resolve_qualified,
)
from abacist.languages.pact.syntax.definitions import CALLABLES
from abacist.languages.pact.syntax.lexer import parts_of
from abacist.semantics import codes, messages
from abacist.semantics.diagnostics import Severity
from abacist.semantics.language import EXPRESSION
from abacist.semantics.symbols import Candidate, Definition, Symbol, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import replacement
from abacist.text.suggestions import is_slip
from abacist.text.wording import nearest, quoted

_COIN = "coin"  # The contract that every chain has.
_FOREIGN_COMMENTS = ("//", "#", "--")
_MISPLACED_WORDS = {
    "when": "`when` exists only inside `@model`; write `(if test value otherwise)`",
    "property": "`property` belongs inside `@model [...]`",
    "invariant": "`invariant` belongs inside `@model [...]`",
    "==": "write `=`",
    "%": "write `mod`",
    "&&": "write `and`",
    "||": "write `or`",
    "!": "write `not`",
}


def infer_name(checker: Checker, node: Node, is_called: bool = False) -> Typed:
    name = node.text
    native = checker.native(name)
    local = checker.scopes.get(name)
    # A local that hides a native is reported where it is bound. A call then means the native if the local is a value.
    if local and not (native and is_called and checker.locals[local].function is None):
        checker.scopes.use(node, local)
        return checker.locals[local]
    if native and is_called and (native.traits.is_head_only or not checker.names.defines(name)):
        return _native(node, native)
    if member := checker.names.find(name):
        return infer_member(checker, node, refer_to(checker.facts, node, member))
    if native and (is_called or not native.traits.is_head_only or checker.dialect.special_forms_are_natives):
        if not is_called:
            checker.facts.call(node, native.entry, node)
        return _native(node, native)
    if name in CONSTANTS:
        entry, value = CONSTANTS[name]
        checker.facts.call(node, entry, node)
        return Typed(values.type_of(value), value)
    if not is_called and (module := resolve_module(checker.names, checker.facts, node)):
        return _module(checker, node, module)
    _report_unknown(checker, node, is_called)
    return UNKNOWN_VALUE


def infer_qualified(checker: Checker, node: Node) -> Typed:
    found = resolve_qualified(checker.names, checker.facts, node, TERMS)
    if isinstance(found, Module):
        return _module(checker, node, found)
    return infer_member(checker, node, found) if found else UNKNOWN_VALUE


def infer_dynamic(checker: Checker, node: Node) -> Typed:
    """`reference::member`. The module may have more than its interfaces say, so an unknown member is no fault."""
    reference, last = parts_of(node)
    local = checker.scopes.get(reference.text)
    if local is None:
        _report_not_reference(checker, reference)
        return UNKNOWN_VALUE
    checker.scopes.use(reference, local)
    typed = checker.record(reference, checker.locals[local])
    if typed.function:
        return checker.as_value(reference, typed)
    if typed.type.kind not in ("module", "unknown"):
        message = messages.wrong_operand("`::`", "a module reference", quoted(typed.type))
        checker.report(codes.OPERAND_TYPE, reference, message, typed.doubt)
    elif (
        checker.dialect.dynamic_calls_need_an_interface
        and typed.type == types.UNKNOWN
        and _is_untyped_parameter(checker, local)
    ):
        message = f"Pact 4 looks {quoted(last.text)} up in the interfaces of {quoted(reference.text)}, which has none"
        advice = f"declare it as {quoted(reference.text + ':module{interface}')}"
        checker.report(codes.OPERAND_TYPE, reference, message, help=advice)
    found = (checker.names.module(name) for name in typed.type.name.split(", ") if name)
    modules = [typed.module] if typed.module else [module for module in found if module]
    checker.facts.offer(last, lambda: (item for module in modules for item in member_candidates(module, CALLABLES)))
    for module in modules:
        if units := module.members(last.text):
            unit = units[0]
            member = refer_to(checker.facts, last, Member(last.text, unit, max(module.doubt, typed.doubt)))
            if kind_of(unit) in CALLABLES:
                return _function(checker, node, member, follows_body=False)
    return UNKNOWN_VALUE


def infer_member(checker: Checker, node: Node, member: Member) -> Typed:
    unit, kind = member.unit, member.kind
    if unit is None:
        return UNKNOWN_VALUE
    if kind in CALLABLES:
        return _function(checker, node, member, follows_body=member.doubt is Doubt.NONE)
    if kind == "deftable":
        return Typed(table_of(unit), doubt=member.doubt)
    if kind == "defconst":
        if member.doubt is not Doubt.NONE:
            return Typed(signature_of(unit).result, doubt=member.doubt)
        checker.mentions.append((node, unit))
        body_result = checker.body_result_of(unit)
        return Typed(body_result.type, body_result.value, doubt=body_result.doubt, is_uncallable=True)
    if kind == "defschema" and checker.dialect.schemas_are_values:
        return Typed(types.SCHEMA, doubt=member.doubt)
    if kind == "defschema":
        message = f"{quoted(member.name)} is a schema, not a value"
        advice = f"it can be part of a type, as in {quoted(f'object{{{member.name}}}')}"
        checker.report(codes.INVALID_EXPRESSION, node, message, member.doubt, help=advice)
    return UNKNOWN_VALUE


def is_removed_native(checker: Checker, name: str) -> bool:
    """Whether a name means nothing here, but would be a native in Pact 4."""
    if name not in REPLACEMENTS or checker.dialect is PACT4:
        return False
    return not (checker.native(name) or checker.scopes.get(name) or checker.names.find(name))


def native_candidates(dialect: str, is_contract: bool) -> Iterator[Candidate]:
    for name, native in natives(dialect).items():
        if not (native.repl_only and is_contract):
            yield Candidate(name, native.entry)
    yield from (Candidate(name, entry) for name, (entry, _) in CONSTANTS.items())


def _is_untyped_parameter(checker: Checker, local: Definition[Type]) -> bool:
    parameters = signature_of(checker.unit).parameters or ()
    return local.kind is SymbolKind.PARAMETER and Parameter(local.name, types.UNKNOWN) in parameters


def _native(node: Node, native: Native) -> Typed:
    return Typed(types.FUNCTION, function=Function(native.name, node, native))


def _function(checker: Checker, node: Node, member: Member, follows_body: bool) -> Typed:
    unit = member.unit
    assert unit is not None
    signature = signature_of(unit)
    if member.doubt is Doubt.DISPUTED and member.others and all(signature_of(o) == signature for o in member.others):
        member = member._replace(doubt=Doubt.NONE)  # A call fits it in all entries or in none.
    result = Typed(signature.result, doubt=max(member.doubt, Doubt.DECLARED))
    if follows_body:
        checker.mentions.append((node, unit))
        body_result = checker.body_result_of(unit)
        result = Typed(body_result.type, doubt=body_result.doubt)
        follows_body = not body_result.is_circular
    if signature.kind == "defcap":
        result = Typed(types.CAPABILITY, doubt=member.doubt)
    symbol, has_known_body = Symbol(unit, member.name), follows_body and signature.kind == "defun"
    function = Function(member.name, node, None, signature, symbol, result, member.doubt, has_known_body=has_known_body)
    return Typed(types.function_of(result.type), doubt=member.doubt, function=function)


def _module(checker: Checker, node: Node, module: Module) -> Typed:
    if not module.is_interface:
        interfaces = (import_of(unit).written for unit in module.directives("implements"))
        return Typed(types.module_of(interfaces), doubt=module.doubt, module=module)
    if module.doubt is Doubt.NONE and not checker.dialect.interfaces_are_values:
        message = f"{quoted(module.name)} is an interface, not a value"
        checker.report(codes.INVALID_EXPRESSION, node, message, help="name a module that implements it")
    return UNKNOWN_VALUE


def _report_not_reference(checker: Checker, token: Node) -> None:
    name = token.text
    if member := checker.names.find(name):
        refer_to(checker.facts, token, member)
    elif checker.names.module(name):
        resolve_module(checker.names, checker.facts, token)
    elif near := checker.facts.suggest(token, name, checker.scopes.names()):
        checker.report(codes.UNKNOWN_NAME, token, messages.unknown_name(name), help=near.help, fixes=[near.fix])
        return
    if checker.dialect.dynamic_calls_need_a_local:
        message = f"only a parameter or a local can come before `::`, and {quoted(name)} is neither"
        checker.report(codes.UNKNOWN_NAME, token, message, help=f"for a module's member, write {quoted(name + '.')}")


def _report_unknown(checker: Checker, node: Node, is_called: bool) -> None:
    name = node.text
    if name in _FOREIGN_COMMENTS and not is_called:
        message, fix = f"`{name}` does not start a comment", replacement(node, ";")
        checker.report(codes.UNKNOWN_NAME, node, message, help="write `;`", fixes=[fix])
        return
    names = checker.names
    if name in checker.dropped_names and not names.is_open:
        advice = "Pact 4 drops the text that was meant to bind it; mend that text"
        checker.report(codes.UNKNOWN_NAME, node, messages.unknown_name(name), help=advice)
        return
    if is_called and is_removed_native(checker, name):
        _report_removed(checker, node)
        return
    if not is_called and not names.knows_all_modules and _names_a_module(checker, name):
        return
    if names.is_open:
        _report_slip(checker, node, is_called)
        return
    if not is_called and names.knows_all_modules and name in map(without_namespace, names.loaded_names()):
        report_no_module(names, checker.facts, node, name)
        return
    message, advice, fixes = messages.unknown_name(name, "function" if is_called else "name"), "", []
    native = checker.native(name)
    if native and native.traits.is_head_only:
        message, advice = f"{quoted(name)} works only at the head of a list", f"to pass it on, write `({name})`"
        fixes = [replacement(node, f"({name})")]
    elif is_called and name in checker.natives:
        message = f"{quoted(name)} exists only in `.repl` scripts"
    elif is_called and name in natives(PACT5.name):
        message = f"{quoted(name)} exists only in Pact 5"
    elif is_called and name in _MISPLACED_WORDS:
        advice = _MISPLACED_WORDS[name]
    elif holder := next((module for module in names.modules() if exported(module, name)), None):
        advice = f"the module {quoted(holder.name)} has one; write its name first, or `use` it in this transaction"
    elif is_called and name in FOREIGN_FUNCTIONS and not _is_near_own_name(checker, name):
        advice = FOREIGN_FUNCTIONS[name]
    elif near := checker.facts.suggest(node, name, _names_in_sight(checker, name, is_called)):
        advice, fixes = near.help, [near.fix]
    elif not (is_called or names.knows_all_modules or checker.unit.kind == EXPRESSION):
        return  # It may be a module that is deployed elsewhere.
    checker.report(codes.UNKNOWN_NAME, node, message, help=advice, fixes=fixes)


def _is_near_own_name(checker: Checker, name: str) -> bool:
    """Whether the name may be a slip for one that the project defines, as `min` is for `mint`."""
    near = nearest(name, _names_in_sight(checker, name, is_called=True))
    return near is not None and near not in table_for(checker.dialect.name)


def _report_removed(checker: Checker, node: Node) -> None:
    name = node.text
    message = f"{quoted(name)} exists only in {'`.repl` scripts' if name in checker.natives else 'Pact 4'}"
    advice, severity = [REPLACEMENTS[name]], None
    if checker.names.is_open and not checker.is_other_dialect:
        advice.append("it may also come from a module or a script that is out of sight")
        severity = Severity.WARNING
    checker.facts.report(codes.UNKNOWN_NAME, node, message, help=advice, severity=severity)


def _report_slip(checker: Checker, node: Node, is_called: bool) -> None:
    """The name may come from out of sight, but it is more likely a slip of the fingers."""
    name = node.text
    near = checker.facts.suggest(node, name, _names_in_sight(checker, name, is_called))
    if near and is_slip(name, near.word):
        message = messages.unknown_name(name, "function" if is_called else "name")
        notes = [near.help, "it may also come from a module or a script that is out of sight"]
        checker.facts.report(codes.UNKNOWN_NAME, node, message, help=notes, fixes=[near.fix], severity=Severity.WARNING)


def _names_a_module(checker: Checker, name: str) -> bool:
    """Whether this is certainly the name of a module outside the project, and so is not a misspelling."""
    if checker.unit.kind == EXPRESSION:
        return False
    is_used = any(imported.written == name for imported in checker.names.directives("use"))
    return name == _COIN or is_used or f"({name}." in checker.text


def _names_in_sight(checker: Checker, unknown: str, is_called: bool) -> Iterator[str]:
    yield from checker.scopes.latest_names()
    if member := checker.names.nearest(unknown):
        yield member
    if is_called:
        yield from (name for name in checker.natives if checker.native(name))
        yield from ("let", "let*", "lambda", "use", "module", "interface")
    else:
        yield from ("true", "false", *CONSTANTS)
        module = nearest(unknown, map(without_namespace, checker.names.loaded_names()))
        if module and checker.names.module(module):
            yield module
