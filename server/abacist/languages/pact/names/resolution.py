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
from abacist.languages.pact.names.modules import Doubt, Module, dotted
from abacist.languages.pact.syntax.lexer import parts_of
from abacist.semantics import codes, messages
from abacist.semantics.diagnostics import Severity
from abacist.semantics.facts import Facts
from abacist.semantics.symbols import Candidate, Symbol
from abacist.syntax.tree import Node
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
    if member.unit:
        facts.refer(token, Symbol(member.unit, member.name))
    return member


def resolve_module(names: Namespace, facts: Facts, token: Node) -> Module | None:
    """A module's name, with or without its namespace."""
    module = names.module(dotted(token))
    if module:
        facts.refer(parts_of(token)[-1], module_symbol(module))
    return module


def resolve_qualified(names: Namespace, facts: Facts, token: Node, kinds: Container[str]) -> Member | Module | None:
    """`module.member`, `namespace.module.member` or `namespace.module`. Completion offers members of these `kinds`."""
    *qualifiers, last = parts_of(token)
    module = names.module(".".join(part.text for part in qualifiers))
    facts.offer(last, lambda: member_candidates(module, kinds))
    member = exported(module, last.text) if module else None
    if not member and len(qualifiers) == 1 and (whole := resolve_module(names, facts, token)):
        return whole
    if module is None:
        return None
    facts.refer(qualifiers[-1], module_symbol(module))
    if member:
        return refer_to(facts, last, member)
    if not names.has_other_version(module):
        report_no_member(facts, last, module)
    return None


def report_no_member(facts: Facts, token: Node, module: Module) -> None:
    if module.doubt is Doubt.GUESSED or is_incomplete(module):
        return
    name, severity = token.text, severity_of(module.doubt)
    if module.members(name):
        message = f"{quoted(name)} has no body: the interface {quoted(module.name)} only declares it"
        facts.report(codes.UNKNOWN_MEMBER, token, message, help="call it through a module", severity=severity)
    else:
        known = (name for name, _ in module.all_members())
        message = messages.unknown_member(quoted(module.name), name, "member")
        facts.report_unknown(codes.UNKNOWN_MEMBER, token, name, message, known, severity)


def member_candidates(module: Module | None, kinds: Container[str]) -> Iterator[Candidate]:
    members = (Member(name, unit) for name, unit in module.all_members()) if module else ()
    return (candidate_of(member) for member in members if member.kind in kinds)


def module_candidates(names: Namespace, keywords: Container[str]) -> Iterator[Candidate]:
    for module in names.modules():
        if ("interface" if module.is_interface else "module") in keywords:
            yield Candidate(module.name, module_symbol(module))
