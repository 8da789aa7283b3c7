"""Checks a module's header, and its `use`, `implements` and `bless` forms."""

import re
from collections.abc import Callable, Iterator

from abacist.languages.pact.check import model
from abacist.languages.pact.check.checker import Checker
from abacist.languages.pact.check.stubs import fix_for_missing
from abacist.languages.pact.codes import INTERFACE_MISMATCH, MODULE_OUT_OF_SIGHT
from abacist.languages.pact.data import types
from abacist.languages.pact.data.types import Type
from abacist.languages.pact.names.declarations import Signature, parameter_symbol, signature_of
from abacist.languages.pact.names.lookup import Member, exported, import_of, is_incomplete, kind_of, module_symbol
from abacist.languages.pact.names.modules import Doubt, Module, dotted, without_namespace
from abacist.languages.pact.names.offers import offer_modules
from abacist.languages.pact.names.resolution import (
    described,
    member_candidates,
    refer_to,
    report_no_member,
    require_module,
)
from abacist.languages.pact.syntax.definitions import CALLABLES, UNREADABLE, Declaration
from abacist.languages.pact.syntax.lexer import DEFINITION_KEYWORDS, MODULE_KEYWORDS, string_of
from abacist.semantics import codes
from abacist.semantics.diagnostics import Related
from abacist.semantics.facts import Implementation
from abacist.semantics.files import Unit, in_file_order
from abacist.semantics.symbols import Symbol, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.wording import listed, quoted

_HASH = re.compile(r"[A-Za-z0-9_-]{43}=?")  # 32 bytes in base64url.


def interface_declarations(checker: Checker, name: str) -> Iterator[tuple[Module, Unit]]:
    """The declarations of this name in the interfaces that the module implements."""
    modules = (imported.module for imported in checker.names.directives("implements"))
    for interface in (version for module in modules if module for version in module.versions):
        if interface.is_interface:
            units = interface.members(name)
            if units and kind_of(units[0]) in CALLABLES:
                yield interface, units[0]


def check_implementation(checker: Checker, tree: Declaration) -> None:
    name = tree.name.text
    reported: set[tuple[str, str]] = set()
    for interface, unit in interface_declarations(checker, name):
        symbol, wanted = Symbol(unit, name), signature_of(unit)
        is_guess = interface.doubt is Doubt.GUESSED
        checker.facts.refer(tree.name, symbol, is_guess=is_guess)
        checker.facts.implementations.append(Implementation(Symbol(checker.unit, name), symbol))
        _refer_to_parameters(checker, tree, unit, is_guess)
        difference = _difference(signature_of(checker.unit), wanted)
        if difference and (interface.name, difference) not in reported:
            reported.add((interface.name, difference))
            checker.report(
                INTERFACE_MISMATCH,
                tree.name,
                f"{quoted(name)} differs from its declaration in {quoted(interface.name)}: {difference}",
                Doubt.NONE if _differs_in_all(checker, interface, name) else interface.doubt,
                help=f"the interface has {quoted(wanted, 300)}",
                related=[Related(symbol, "it is declared here")],
            )


def _refer_to_parameters(checker: Checker, tree: Declaration, declaration: Unit, is_guess: bool) -> None:
    """A parameter must have the name that it has in the interface, so the two are renamed together."""
    declared = signature_of(declaration).parameters or ()
    for parameter, wanted in zip(tree.parameters.children, declared, strict=False):
        name = parameter.children[0]
        if name.text == wanted.name:
            checker.facts.refer(name, parameter_symbol(declaration, name.text), is_guess=is_guess)


def _differs_in_all(checker: Checker, interface: Module, name: str) -> bool:
    """Where the entries load several texts of an interface: whether this definition differs from each of them."""
    if interface.doubt is not Doubt.DISPUTED:
        return False
    modules = (imported.module for imported in checker.names.directives("implements"))
    namesakes = (module for module in modules if module and module.name == interface.name)
    declared = (version.members(name) for module in namesakes for version in module.versions)
    return all(units and _difference(signature_of(checker.unit), signature_of(units[0])) for units in declared)


def _difference(found: Signature, wanted: Signature) -> str:
    if found.kind != wanted.kind:
        return f"it must be a `{wanted.kind}`"
    if found.parameters is None or wanted.parameters is None:
        return ""
    if len(found.parameters) != len(wanted.parameters):
        return f"it has {len(found.parameters)} parameters instead of {len(wanted.parameters)}"
    for own, other in zip(found.parameters, wanted.parameters, strict=True):
        if own.name != other.name or not _is_same(own.type, other.type):
            return f"the parameter {quoted(own)} must be {quoted(other)}"
    if not _is_same(found.result, wanted.result):
        return "it must declare no result type" if wanted.result == types.UNKNOWN else f"it must give `{wanted.result}`"
    # A bare `@managed` in the interface leaves the manager to the module.
    management = found.management[:1] if wanted.management == ("@managed",) else found.management
    if management == wanted.management:
        return ""
    if wanted.management:
        return f"it must have {quoted(' '.join(wanted.management))}"
    return "it must not be managed or an event"


def _is_same(found: Type, wanted: Type) -> bool:
    if found.kind == wanted.kind == "list":
        return _is_same(found.arguments[0], wanted.arguments[0])
    if found.kind == wanted.kind == "module":
        own, other = ({without_namespace(name) for name in type_.name.split(", ")} for type_ in (found, wanted))
        return own == other
    return found.kind == wanted.kind and bool(found.name) == bool(wanted.name) and types.fits(found, wanted)


def _header(checker: Checker, tree: Declaration) -> None:
    kind = SymbolKind.MODULE if tree.kind == "module" else SymbolKind.INTERFACE
    definition = checker.facts.define(tree.name, tree.name.text, kind, None)
    definition.keyword, definition.extent = tree.kind, tree
    definition.doc = string_of(tree.doc) if tree.doc else ""
    checker.check_shadowing(tree.name)
    module = checker.names.own
    if module is None:
        return
    is_empty = not (any(module.all_members()) or is_incomplete(module))
    has_directive = is_empty and any(map(module.directives, ("use", "implements", "bless")))
    if is_empty and not (has_directive and (module.is_interface or checker.dialect.module_may_have_only_directives)):
        checker.report(codes.SYNTAX_ERROR, tree.name, f"{quoted(tree.name.text)} needs at least one definition")
    elif tree.body and tree.body[0].kind == "NAME":
        _check_governance(checker, module, tree.body[0])
    elif tree.body and not string_of(tree.body[0]):
        checker.report(codes.INVALID_DECLARATION, tree.body[0], "a keyset's name cannot be empty")
    model.check_module(checker, tree, definition.symbol)


def _check_governance(checker: Checker, module: Module, token: Node) -> None:
    name = token.text
    checker.facts.offer(token, lambda: member_candidates(module, ("defcap",)))
    units = module.members(name)
    if not units:
        if not is_incomplete(module) and not (checker.dialect.governance_may_be_imported and checker.names.is_open):
            known = (candidate.name for candidate in member_candidates(module, ("defcap",)))
            message = f"the module has no capability {quoted(name)} to govern it"
            checker.facts.report_unknown(codes.UNKNOWN_NAME, token, name, message, known)
        return
    kind = refer_to(checker.facts, token, Member(name, units[0])).kind
    if kind not in ("defcap", UNREADABLE):
        message = f"a capability or a keyset governs a module, but {quoted(name)} is {described(kind)}"
        checker.report(codes.INVALID_DECLARATION, token, message)
    elif kind == "defcap" and not checker.dialect.governance_may_have_parameters and signature_of(units[0]).parameters:
        checker.report(codes.INVALID_DECLARATION, token, "the capability that governs a module takes no parameters")


def _use(checker: Checker, tree: Declaration) -> None:
    names, facts = checker.names, checker.facts
    offer_modules(facts, tree.name, MODULE_KEYWORDS)
    is_missing = require_module(names, facts, tree.name) is None and names.knows_all_modules
    module = import_of(checker.unit).module
    if not is_missing and not (module and module.is_settled):
        _hint_out_of_sight(checker, tree.name, module)
    for part in tree.body:
        if part.kind != "brackets":
            _check_hash(checker, part)
        elif checker.dialect.empty_import_needs_a_hash and not part.children and len(tree.body) == 1:
            checker.report(codes.IMPORT_ERROR, part, "in Pact 4, an empty list of names needs a hash before it")
        elif module:
            facts.offer(part, lambda: member_candidates(module, DEFINITION_KEYWORDS))
            for token in part.children:
                _check_imported_name(checker, tree, module, token)


def _hint_out_of_sight(checker: Checker, token: Node, module: Module | None) -> None:
    written = dotted(token)
    if module and module.doubt is Doubt.LIKELY:
        message = f"{quoted(written)} is known only by its name, so a mismatch with it is a warning at most"
    else:
        message = f"{quoted(written)} is out of sight, so its members are not checked"
    advice = ["a bare name that is not found here may be one of its members"] if import_of(checker.unit).is_open else []
    if pin := checker.names.pin_of(written):
        advice.append(f"`pact.modules` gives {quoted(pin.name)} for it, which does not define it")
    else:
        advice.append("load it in a script before here, or give its file under `pact.modules` in `abacist.toml`")
    checker.facts.report(MODULE_OUT_OF_SIGHT, token, message, help=advice)


def _check_imported_name(checker: Checker, tree: Declaration, module: Module, token: Node) -> None:
    if member := exported(module, token.text):
        refer_to(checker.facts, token, member)
        if not checker.dialect.imports_capabilities_and_tables and member.kind in ("defcap", "deftable"):
            message = f"Pact 4 cannot import {described(member.kind)} by name"
            advice = f"write {quoted(f'{dotted(tree.name)}.{member.name}')} where it is used"
            checker.report(codes.IMPORT_ERROR, token, message, member.doubt, help=advice)
    elif not (checker.dialect.imports_members_without_body and module.members(token.text)):
        report_no_member(checker.facts, token, module)


def _implements(checker: Checker, tree: Declaration) -> None:
    interface, module = checker.types.interface(tree.name), checker.names.own
    if interface is None or module is None:
        return
    for version in interface.versions:
        checker.facts.implementations.append(Implementation(module_symbol(module), module_symbol(version)))
    if is_incomplete(module) or interface.doubt is Doubt.GUESSED:
        return
    missing = next(filter(None, (_lacking(module, version) for version in interface.versions)), [])
    if missing:
        names = listed([quoted(signature.name) for signature in missing], "and")
        fixes = [fix_for_missing(checker, tree, interface, missing)]
        message = f"the module lacks {names}, which {quoted(interface.name)} declares"
        is_certain = interface.is_settled and all(_lacking(module, version) for version in interface.versions)
        doubt = Doubt.NONE if is_certain else interface.doubt
        checker.report(INTERFACE_MISMATCH, tree.name, message, doubt, fixes=fixes)


def _lacking(module: Module, interface: Module) -> list[Signature]:
    units = (unit for name, unit in interface.all_members() if kind_of(unit) in CALLABLES and not module.members(name))
    return [signature_of(unit) for unit in in_file_order(units)]


def _check_hash(checker: Checker, token: Node) -> None:
    if checker.dialect.checks_hash_length and not _HASH.fullmatch(string_of(token)):
        message = "this is not a module's hash, which is 43 characters of base64url"
        checker.report(codes.INVALID_LITERAL, token, message)


def check_blessing(checker: Checker, tree: Declaration) -> None:
    for token in tree.body:
        _check_hash(checker, token)


DIRECTIVES: dict[str, Callable[[Checker, Declaration], None]] = {
    **dict.fromkeys(("module", "interface"), _header),
    "use": _use,
    "implements": _implements,
}
