"""What flagd asks of a rule: it chooses one of its flag's variants, and may use shared rules by name."""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.data.types import BOOLEAN, NUMBER, STRING
from abacist.languages.jsonlogic.data.values import is_truthy
from abacist.languages.jsonlogic.hosts.description import HOST_PLACE, SIGN, candidates_in, find_symbol
from abacist.languages.jsonlogic.hosts.flagd.flags import (
    HOST_NAME,
    evaluator_uses_at,
    evaluators_at,
    flag_around,
    flag_name,
    flags_decided,
    is_evaluator,
    is_targeting,
    variant_names,
    variant_namespaces,
    variant_results,
)
from abacist.languages.jsonlogic.hosts.flagd.operators import RELATIONS, SUPPLIED, is_version
from abacist.languages.jsonlogic.hosts.reporter import Reporter
from abacist.languages.jsonlogic.library.ecmascript import to_number, to_text
from abacist.languages.jsonlogic.library.evaluation import Evaluation
from abacist.languages.jsonlogic.library.operators import Term
from abacist.languages.jsonlogic.library.reading import Reading
from abacist.languages.jsonlogic.library.shared import is_condition, read_fix
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.document.paths import Steps
from abacist.languages.jsonlogic.syntax.document.pieces import Member
from abacist.languages.jsonlogic.syntax.nodes import inside, string_of, unquoted
from abacist.semantics import codes, messages
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Severity
from abacist.semantics.spelling import similar_names
from abacist.semantics.symbols import Candidate, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.interruption import with_checkpoints
from abacist.text.spans import replacement
from abacist.text.wording import listed, quoted

_TIMESTAMP = f"{SUPPLIED}.timestamp"
_MAX_SECONDS = 1e11  # In the year 5138. As milliseconds it is in 1973.
_RELATION_CANDIDATES = [Candidate(name, kind=SymbolKind.KEYWORD) for name in RELATIONS]


def check_rule(reporter: Reporter, member: Member, reading: Reading) -> None:
    path, constants = member.path, cache(partial(Evaluation, reading))
    for term in with_checkpoints(reading.terms):
        if term.name == "$ref" and term.operand.kind == "STRING":
            _check_reference(reporter, term.operand, path)
        elif term.name == "sem_ver" and len(term.arguments) > 1:
            _check_versions(reporter, term)
        elif term.name == "fractional" and term.arguments:
            _check_fractional(reporter, term, constants)
        elif term.literal == _TIMESTAMP and term.parent and term.parent.has(Trait.READS_VALUE):
            _check_timestamp(reporter, term.parent, constants)
    if is_targeting(path) or is_evaluator(path):
        _check_results(reporter, path, reading.root)
    elif (flag := flag_around(path)) and len(path) > len(flag):
        is_own_key = len(path) == len(flag) + 1
        report_misplaced_rule(reporter, path[len(flag)], member.key if is_own_key else reading.root.key, is_own_key)
    if is_evaluator(path) and member.key:
        _check_use(reporter, member.key, path)


def report_misplaced_rule(reporter: Reporter, key: str, at: Node, is_key: bool = True) -> None:
    if at and key not in ("variants", "metadata", "targeting"):
        message = f"flagd ignores {quoted(key)}, so this rule never runs"
        fix = replacement(inside(at), "targeting") if is_key else None
        reporter.report(own.MISPLACED_RULE, at, message, "a flag's rule goes under `targeting`", fix=fix)


def _check_use(reporter: Reporter, key: Node, path: Steps) -> None:
    file, name = reporter.facts.unit.file, path[-1]
    # Shared rules that are kept apart from any flag are for other files.
    if not file.find(evaluator_uses_at(path), name) and file.find(SIGN, "**.flags.*.variants"):
        reporter.report(codes.UNUSED_NAME, inside(key), f"{quoted(name)} is never used")


def _check_results(reporter: Reporter, path: Steps, rule: Term) -> None:
    for result in variant_results(rule):
        if result.node.kind in ("STRING", "NUMBER"):
            file, key = reporter.facts.unit.file, (evaluators_at(path), path[-1])
            flags = [path[:-1]] if is_targeting(path) else flags_decided(file).get(key, [])
            if result.node.kind == "STRING":
                check_variant(reporter, flags, result.node)
            else:
                _check_number(reporter, flags, result)
        elif is_targeting(path) and result.type == BOOLEAN:
            _check_boolean(reporter, path[:-1], result)


def check_variant(
    reporter: Reporter,
    flags: Sequence[Steps],
    string: Node,
    severity: Severity | None = None,
    may_be_empty: bool = False,
) -> None:
    """A string in a shared rule must be a variant of every flag that the rule decides."""
    file, name, at = reporter.facts.unit.file, unquoted(string.text), inside(string)
    if flags:
        spaces = variant_namespaces(flags[0])
        reporter.facts.offer(
            at, lambda: [item for space in spaces for item in candidates_in(file, space)], is_text=True
        )
    is_reported = may_be_empty and not name
    for flag in flags:
        if symbol := next(filter(None, (find_symbol(file, space, name) for space in variant_namespaces(flag))), None):
            reporter.facts.refer(at, symbol)
        elif not is_reported and (known := _known_variants(reporter, flag)):
            is_reported = True
            message = messages.unknown_member(quoted(flag_name(flag)), name, "variant")
            reporter.report_unknown(own.UNKNOWN_VARIANT, at, name, message, known, severity=severity)


def _known_variants(reporter: Reporter, flag: Steps) -> list[str]:
    return [] if flag_name(flag) is None else variant_names(reporter.facts.unit.file, flag)


def _variants_help(known: Sequence[str]) -> str:
    return f"give {listed([quoted(name) for name in known[:6]])}, as a string"


def _check_boolean(reporter: Reporter, flag: Steps, result: Term) -> None:
    known = _known_variants(reporter, flag)
    possible = [result.node.kind] if result.form == "literal" else ["true", "false"]
    if known and not set(possible) & set(known):
        message = f"this gives a boolean, but there is no variant {listed([f'`{name}`' for name in possible])}"
        reporter.report(own.UNKNOWN_VARIANT, result.key or result.node, message, _variants_help(known))


def _check_number(reporter: Reporter, flags: Sequence[Steps], result: Term) -> None:
    name = to_text(result.literal)
    for flag in flags:
        if (known := _known_variants(reporter, flag)) and name not in known:
            message = f"a rule gives the name of a variant, not its value, and there is no variant {quoted(name)}"
            reporter.report(own.UNKNOWN_VARIANT, result.node, message, _variants_help(known))
            return


def _check_reference(reporter: Reporter, string: Node, path: Steps) -> None:
    """`path` is that of the rule that the reference stands in."""
    namespace, current = evaluators_at(path), path[-1] if is_evaluator(path) else None
    file, name, at = reporter.facts.unit.file, unquoted(string.text), inside(string)
    reporter.facts.offer(at, partial(candidates_in, file, namespace), is_text=True)
    if symbol := find_symbol(file, namespace, name):
        reporter.facts.refer(at, symbol)
        if name == current:
            reporter.report(codes.CIRCULAR_DEFINITION, at, messages.depends_on_itself(name))
        elif current is not None:
            advice = f"whether it works depends on the provider and on the order; write {quoted(name)} out here"
            reporter.report(own.NESTED_REFERENCE, at, "flagd does not support a `$ref` inside `$evaluators`", advice)
    elif file.find(HOST_PLACE, HOST_NAME):  # A rule that is kept apart may name those of any file.
        message = messages.unknown_member("`$evaluators`", name, "rule")
        reporter.report_unknown(codes.UNKNOWN_NAME, at, name, message, similar_names(file, namespace, name))


def _report_argument(reporter: Reporter, at: Node, message: str, advice: str) -> None:
    reporter.report(codes.ARGUMENT_TYPE, at, message, advice, Severity.WARNING)


def _check_fractional(reporter: Reporter, call: Term, constants: Callable[[], Evaluation]) -> None:
    first = call.arguments[0]
    shares = [share.arguments for share in call.arguments if share.form == "array" and share.arguments]
    weights = (share[1] for share in shares if len(share) > 1 and share[1].form == "literal")
    weight = next((item for item in weights if not (isinstance(item.literal, float) and item.literal % 1 == 0)), None)
    stray = next((item for item in call.arguments[1:] if item.form == "literal"), None)
    if stray:
        message = "a share must be an array, so this `fractional` always gives null"
        _report_argument(reporter, stray.node, message, 'write each share as `["variant", weight]`')
    elif long_share := next((share for share in shares if len(share) > 2), None):
        message = "a share is one variant and its weight: the server ignores the rest, and flagd-core gives null"
        _report_argument(reporter, long_share[2].node, message, "give each variant an array of its own")
    elif weight:
        advice = "weights are relative, as in 1 to 3 or 25 to 75"
        _report_argument(reporter, weight.node, "a weight must be a whole number", advice)
    elif first.type == STRING and len(shares) > 1 and constants().value(first) is not NO_VALUE:
        message = "this text is hashed, and it never changes, so everyone gets the same variant"
        advice = 'a string is only text; `{"var": …}` reads the data'
        fix = read_fix(first) if first.form == "literal" else None
        reporter.report(own.CONSTANT_BUCKET, first.node, message, advice, fix=fix)
    elif first.shown_type.without("null") == NUMBER:
        message = "`fractional` does not hash a number, and gives null"
        _report_argument(reporter, first.node, message, 'make text of it with `{"cat": [x, ""]}`')
    elif is_condition(call) and shares and all(_is_truthy_literal(share[0]) for share in shares):
        message = "every share of this `fractional` is true as a condition"
        reporter.report(own.CONSTANT_CONDITION, call.key, message, "give `true` and `false` as the shares")


def _is_truthy_literal(term: Term) -> bool:
    return term.form == "literal" and is_truthy(term.literal)


def _check_versions(reporter: Reporter, call: Term) -> None:
    node = call.arguments[1].node
    if (relation := string_of(node)) is not None:
        reporter.facts.offer(inside(node), _RELATION_CANDIDATES.copy, is_text=True)
        if relation not in RELATIONS:
            message = f"{messages.unknown_member('`sem_ver`', relation, 'relation')}, so it never holds"
            _report_argument(reporter, node, message, f"write {listed([quoted(name) for name in RELATIONS])}")
            return
    for version in call.arguments[0:3:2]:
        if version.form == "literal" and not is_version(version.literal):
            message = f"{quoted(to_text(version.literal))} is no version, so this test never holds"
            advice = "write one version, such as `2.1.0`; the relations `^` and `~` stand for ranges"
            _report_argument(reporter, version.node, message, advice)
            return


def _check_timestamp(reporter: Reporter, read: Term, constants: Callable[[], Evaluation]) -> None:
    test = read.parent
    if test is None or not (test.has(Trait.ORDERING) or test.has(Trait.EQUALITY)):
        return
    for other in test.arguments:
        if isinstance(value := constants().value(other), str | float):
            number = to_number(value)
            if math.isnan(number) or number >= _MAX_SECONDS:
                found = "is no number" if math.isnan(number) else "looks like milliseconds"
                message = f"`$flagd.timestamp` counts seconds since 1970, and this {found}"
                reporter.report(own.TIMESTAMP_UNIT, other.node, message)
                return
