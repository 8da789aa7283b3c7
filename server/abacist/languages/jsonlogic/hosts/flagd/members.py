"""Checks the members of a flag other than its rule: its state, its variants and its default."""

from collections.abc import Sequence

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.data.types import type_of
from abacist.languages.jsonlogic.data.values import Constant, kind_of
from abacist.languages.jsonlogic.hosts.description import symbol_key
from abacist.languages.jsonlogic.hosts.flagd.flags import (
    DIALECT,
    Flag,
    flag_around,
    flag_at,
    flag_name,
    reachable_variants,
)
from abacist.languages.jsonlogic.hosts.flagd.rules import check_variant, report_misplaced_rule
from abacist.languages.jsonlogic.hosts.reporter import Reporter
from abacist.languages.jsonlogic.syntax.document.paths import Steps, is_item
from abacist.languages.jsonlogic.syntax.document.pieces import Member, Tree, Vacancy
from abacist.languages.jsonlogic.syntax.nodes import inside, string_of
from abacist.semantics import codes
from abacist.semantics.diagnostics import Severity
from abacist.semantics.symbols import Candidate, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import replacement
from abacist.text.wording import quoted, with_article

_STATES = ("ENABLED", "DISABLED")
_STATE_CANDIDATES = [Candidate(state, kind=SymbolKind.KEYWORD) for state in _STATES]
_MEMBER_SNIPPETS = {
    "state": '"state": "${1|ENABLED,DISABLED|}"',
    "variants": '"variants": { "${1:on}": ${2:true}, "${3:off}": ${4:false} }',
    "defaultVariant": '"defaultVariant": "$1"',
    "targeting": '"targeting": { "if": [$1] }',
}
_FLAG_SNIPPET = """"${1:name}": {
\t"state": "ENABLED",
\t"variants": { "${2:on}": ${3:true}, "${4:off}": ${5:false} },
\t"defaultVariant": "${4:off}"$0
}"""
_NEW_FLAG = [Candidate("flag", None, SymbolKind.KEYWORD, "a new flag", _FLAG_SNIPPET)]
_NEW_MEMBER = [Candidate(key, None, SymbolKind.FIELD, "", snippet) for key, snippet in _MEMBER_SNIPPETS.items()]


def check_members(reporter: Reporter, tree: Tree) -> None:
    variants: dict[Steps, list[Member]] = {}
    previous = None
    for member in tree.members:
        flag = flag_around(member.path)
        if flag and member.key:
            steps = member.path[len(flag) :]
            if steps == ("state",):
                _check_state(reporter, member.value)
            elif steps == ("defaultVariant",):
                _check_default(reporter, flag, member.value)
            elif steps == ("variants",):
                _check_has_state(reporter, flag, member.key)
            elif len(steps) == 2 and steps[0] == "variants":
                variants.setdefault(flag, []).append(member)
            elif len(steps) == 2 and previous and previous.path == member.path[:-1] and _starts_call(member):
                report_misplaced_rule(reporter, steps[0], previous.key)
        previous = member
    for flag, members in variants.items():
        if flag_name(flag) is not None:
            _check_variants(reporter, flag, members)
    for vacancy in tree.vacancies:
        _offer_snippets(reporter, vacancy)


def _starts_call(member: Member) -> bool:
    name = member.path[-1]
    return name == "$ref" or (name in DIALECT.operators and member.value.kind == "[")


def _check_state(reporter: Reporter, value: Node) -> None:
    state = string_of(value)
    if state is not None:
        reporter.facts.offer(inside(value), _STATE_CANDIDATES.copy, is_text=True)
    if state not in _STATES:
        meant = (state or "").strip().upper()
        fix = replacement(inside(value), meant) if meant in _STATES else None
        advice = "flagd-core refuses the file, and the flagd server takes the flag as enabled"
        reporter.report(own.INVALID_STATE, value, "a flag's state must be `ENABLED` or `DISABLED`", advice, fix=fix)


def _check_has_state(reporter: Reporter, flag: Steps, at: Node) -> None:
    # In an array of flags, a state that stands before the flag's `key` is not known.
    if not is_item(flag[-1]) and not flag_at(reporter.facts.unit.file, flag).has_state:
        message = f"{quoted(flag[-1])} has no `state`, so flagd-core refuses the file"
        reporter.report(own.INVALID_STATE, at, message, 'add `"state": "ENABLED"`')


def _check_default(reporter: Reporter, flag: Steps, value: Node) -> None:
    """flagd refuses the whole file for a wrong one."""
    if value.kind == "STRING":
        check_variant(reporter, [flag], value, Severity.ERROR, may_be_empty=True)
    elif value.kind != "null":
        message = "`defaultVariant` must be a string, the name of a variant"
        is_name = value.text in flag_at(reporter.facts.unit.file, flag).variants
        fix = replacement(value, f'"{value.text}"') if is_name else None
        reporter.report(own.UNKNOWN_VARIANT, value, message, severity=Severity.ERROR, fix=fix)


def _check_variants(reporter: Reporter, path: Steps, members: Sequence[Member]) -> None:
    facts = reporter.facts
    flag, reachable = flag_at(facts.unit.file, path), reachable_variants(facts.unit.file, path)
    odd = _odd_variant(flag)
    # In an array of flags, a default that stands before the flag's `key` is not known.
    knows_default = isinstance(flag.default, str) or not is_item(path[-1])
    for (*_, name), key, value in members:
        definition = facts.definitions.get(symbol_key((("variants", path), name)))
        if name not in flag.variants or definition is None:
            continue
        definition.keyword, definition.type = "variant", type_of(flag.variants[name])
        definition.value = Constant(flag.variants[name], DIALECT.number_text, is_settled=False)
        if odd and odd[0] == name:
            own_kind, usual_kind = (with_article(kind_of(flag.variants[item])) for item in odd)
            message = f"{quoted(name)} is {own_kind}, but {quoted(odd[1])} is {usual_kind}"
            advice = "the application asks for one type, and gets its own default for a variant of another"
            reporter.report(own.MIXED_VARIANTS, value, message, advice)
        elif reachable is not None and knows_default and name not in reachable and name != flag.default:
            reporter.report(
                codes.UNUSED_NAME, inside(key), f"{quoted(name)} is not the default, and the rule never gives it"
            )


def _odd_variant(flag: Flag) -> tuple[str, str] | None:
    """The first variant that is not of the most common type, and the first that is."""
    kinds = {name: kind_of(value) for name, value in flag.variants.items()}
    if len(set(kinds.values())) < 2:
        return None
    found = list(kinds.values())
    usual = max(dict.fromkeys(found), key=found.count)
    return next(name for name, kind in kinds.items() if kind != usual), list(kinds)[found.index(usual)]


def _offer_snippets(reporter: Reporter, vacancy: Vacancy) -> None:
    if flag_around(vacancy.path) == vacancy.path:
        reporter.facts.offer(vacancy.span, _NEW_MEMBER.copy, is_text=True)
    elif vacancy.path[-1:] == ("flags",) and flag_around(vacancy.path) is None:
        reporter.facts.offer(vacancy.span, _NEW_FLAG.copy, is_text=True)
