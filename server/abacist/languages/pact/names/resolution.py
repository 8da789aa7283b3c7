"""Resolves a written name, bare or qualified, and records the facts about it."""

from collections.abc import Container, Iterator

from abacist.languages.pact.names.lookup import (
    Member,
    Namespace,
    candidate_of,
    exported,
    is_incomplete,
    module_symbol,
)
from abacist.languages.pact.names.modules import Doubt, Module, dotted, is_contract, without_namespace
from abacist.languages.pact.names.offers import modules_in_namespace
from abacist.languages.pact.names.timelines import read_through
from abacist.languages.pact.syntax.lexer import parts_of
from abacist.semantics import codes, messages
from abacist.semantics.diagnostics import Severity
from abacist.semantics.facts import Facts
from abacist.semantics.symbols import Candidate, Symbol
from abacist.syntax.tree import Node
from abacist.text.spans import Span, Spanned, replacement
from abacist.text.suggestions import suggest_nearest
from abacist.text.wording import quoted

_DESCRIPTIONS = {
    "defun": "a function",
    "defcap": "a capability",
    "defpact": "a pact",
    "defconst": "a constant",
    "defschema": "a schema",
    "deftable": "a table",
}


def described(kind: str) -> str:
    return _DESCRIPTIONS.get(kind, "a definition")


def severity_of(doubt: Doubt) -> Severity | None:
    """A finding with any doubt is a warning. None means the usual severity of its code."""
    return None if doubt is Doubt.NONE else Severity.WARNING


def refer_to(facts: Facts, token: Node, member: Member) -> Member:
    for unit in (member.unit, *member.others) if member.unit else ():
        facts.refer(token, Symbol(unit, member.name), is_guess=member.doubt is Doubt.GUESSED)
    return member


def _refer_to_module(facts: Facts, token: Node, module: Module) -> None:
    for version in module.versions:
        facts.refer(token, module_symbol(version), is_guess=module.doubt is Doubt.GUESSED)


def resolve_module(names: Namespace, facts: Facts, token: Node) -> Module | None:
    """A module's name, with or without its namespace."""
    module = names.module(dotted(token))
    if module:
        _refer_to_module(facts, parts_of(token)[-1], module)
    return module


def require_module(names: Namespace, facts: Facts, token: Node, noun: str = "module") -> Module | None:
    """As `resolve_module`, where nothing but a module or an interface can stand."""
    module = resolve_module(names, facts, token)
    if module is None:
        report_no_module(names, facts, token, dotted(token), noun)
    return module


def resolve_qualified(names: Namespace, facts: Facts, token: Node, kinds: Container[str]) -> Member | Module | None:
    """`module.member`, `namespace.module.member` or `namespace.module`. Completion offers members of these `kinds`."""
    *qualifiers, last = parts_of(token)
    module = names.module(".".join(part.text for part in qualifiers))
    _offer_parts(facts, [*qualifiers, last], module, kinds)
    member = exported(module, last.text) if module else None
    if not member and len(qualifiers) == 1 and (whole := resolve_module(names, facts, token)):
        return whole
    if module is None:
        _report_no_qualifier(names, facts, qualifiers, last)
        return None
    hidden = names.module_in_namespace(module.name) if not member and len(qualifiers) == 1 else None
    if hidden and (member := exported(hidden, last.text)):
        module = hidden
    _refer_to_module(facts, qualifiers[-1], module)
    if member:
        return refer_to(facts, last, member)
    if not names.has_other_version(module):
        report_no_member(facts, last, module)
    return None


def _offer_parts(facts: Facts, parts: list[Node], module: Module | None, kinds: Container[str]) -> None:
    """The first of two names may be a module or a namespace. The first of three is a namespace."""
    namespace, unit = parts[0].text, facts.unit
    if len(parts) > 2:
        facts.offer(parts[1], lambda: modules_in_namespace(unit, namespace))
    if len(parts) > 2 or module:
        facts.offer(parts[-1], lambda: member_candidates(module, kinds))
    else:
        facts.offer(parts[-1], lambda: modules_in_namespace(unit, namespace))


def _report_no_qualifier(names: Namespace, facts: Facts, qualifiers: list[Node], last: Node) -> None:
    """Of two names, the first is a module's unless it is that of a namespace."""
    if not names.knows_all_modules:
        return
    first = qualifiers[0]
    is_namespace = any(name.startswith(f"{first.text}.") for name in names.loaded_names())
    parts = [first, last] if is_namespace and len(qualifiers) == 1 else qualifiers
    report_no_module(names, facts, Span(first.start, parts[-1].end), ".".join(part.text for part in parts))


def report_no_module(names: Namespace, facts: Facts, at: Spanned, written: str, noun: str = "module") -> None:
    """Report a module that was not found, if the scripts settle that it does not exist."""
    if not names.knows_all_modules:
        return
    message, loaded = messages.unknown_name(written, noun), names.loaded_names()
    bare = without_namespace(written)
    if namesakes := [name for name in loaded if without_namespace(name) == bare]:
        advice = f"write {quoted(namesakes[0])}"
        reason = ", since its namespace is not current here" if written == bare else ""
        fixes = [replacement(at, name) for name in namesakes]
        facts.report(codes.UNKNOWN_NAME, at, message, help=advice + reason, fixes=fixes)
    elif near := suggest_nearest(at, written, (*loaded, *filter(names.module, map(without_namespace, loaded)))):
        facts.report(codes.UNKNOWN_NAME, at, message, help=near.help, fixes=[near.fix])
    elif scripts := read_through(facts.unit.file):
        where = "this file" if is_contract(facts.unit.file) else "here"
        facts.report(codes.UNKNOWN_NAME, at, message, help=f"{quoted(scripts[0].name)} does not load it before {where}")
    else:
        facts.report(codes.UNKNOWN_NAME, at, message, help="this script does not load it before here")


def report_no_member(facts: Facts, token: Node, module: Module) -> None:
    if module.doubt is Doubt.GUESSED or is_incomplete(module):
        return
    name, severity = token.text, None if module.is_settled else Severity.WARNING
    if module.members(name):
        message = f"{quoted(name)} has no body: the interface {quoted(module.name)} only declares it"
        facts.report(codes.UNKNOWN_MEMBER, token, message, help="call it through a module", severity=severity)
    else:
        message = messages.unknown_member(quoted(module.name), name, "member")
        known = (other for version in module.versions for other in version.similar_members(name))
        facts.report_unknown(codes.UNKNOWN_MEMBER, token, name, message, known, severity)


def member_candidates(module: Module | None, kinds: Container[str]) -> Iterator[Candidate]:
    members = (Member(name, unit) for name, unit in module.all_members()) if module else ()
    return (candidate_of(member) for member in members if member.kind in kinds)
