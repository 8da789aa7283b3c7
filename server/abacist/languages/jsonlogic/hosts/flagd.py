"""flagd's flag definitions: a rule chooses one of its flag's variants, and may use shared rules by name."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from typing import cast

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.data.types import BOOLEAN
from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.hosts.description import HOST_PLACE, Host, HostChecks, candidates_in, find_symbol
from abacist.languages.jsonlogic.hosts.reporter import Reporter
from abacist.languages.jsonlogic.library.evaluation import Unknown
from abacist.languages.jsonlogic.library.json_logic_js.operators import JSON_LOGIC_JS
from abacist.languages.jsonlogic.library.operators import Count, Operator, Scope, Term
from abacist.languages.jsonlogic.library.reading import Reading
from abacist.languages.jsonlogic.library.shared import ORDERINGS, branches
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.document.paths import ITEM, Steps, is_item, matches, pattern_steps
from abacist.languages.jsonlogic.syntax.document.pieces import Tree
from abacist.languages.jsonlogic.syntax.nodes import inside, string_of, unquoted
from abacist.semantics import codes, messages
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Severity
from abacist.semantics.files import File, Unit
from abacist.semantics.language import Key
from abacist.semantics.queries import query
from abacist.semantics.spelling import similar_names
from abacist.semantics.symbols import Candidate, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.wording import listed, quoted

EVALUATORS = "evaluators"
_VARIANT = pattern_steps("**.flags.*.variants.*")
_FLAG_MEMBER = pattern_steps("**.flags.*.*")
_TARGETING = pattern_steps("**.flags.*.targeting")
_EVALUATOR = pattern_steps("**.$evaluators.*")
_RELATIONS = ("=", "!=", "<", "<=", ">", ">=", "^", "~")
_PART = "(0|[1-9][0-9]{0,14})"
_VERSION = re.compile(rf"{_PART}\.{_PART}\.{_PART}" r"(?:-([0-9A-Za-z.-]{1,200}))?(?:\+[0-9A-Za-z.-]+)?")


def _test(signature: str, summary: str, example: str, function: Callable[..., bool]) -> Operator:
    def run(term: Term, scope: Scope) -> bool:
        values = scope.values(term)
        if term.operator and len(values) != term.operator.needs:
            raise Unknown  # Some providers give false, and some null.
        return function(*values)

    return Operator(signature, summary, example, run, Count.VOID, takes_bare=True, spreads=True)


def _affix(name: str, where: str, example: str) -> Operator:
    def run(*values: Value) -> bool:
        if not all(isinstance(value, str) for value in values):
            raise Unknown
        return bool(values[0].startswith(values[1]) if where == "starts" else values[0].endswith(values[1]))

    return _test(f"{name} (text affix) boolean", f"Tells whether a string {where} with another.", example, run)


def _version_order(version: Value) -> tuple[Value, ...]:
    found = _VERSION.fullmatch(version) if isinstance(version, str) else None
    if found is None:
        raise Unknown  # Providers differ on anything looser.
    # Tags that are numbers come before other tags, and a version with no tags comes after all that have some.
    tags = [(0, int(tag), "") if tag.isdigit() else (1, 0, tag) for tag in found[4].split(".")] if found[4] else [(2,)]
    return int(found[1]), int(found[2]), int(found[3]), tags


def _compare_versions(first: Value, relation: Value, second: Value) -> bool:
    left, right = _version_order(first), _version_order(second)
    if relation not in _RELATIONS:
        raise Unknown
    if relation in ORDERINGS:
        return ORDERINGS[relation](left, right)
    if relation == "^":
        return left[:1] == right[:1]
    if relation == "~":
        return left[:2] == right[:2]
    return left == right if relation == "=" else left != right


def _shared_rule(term: Term, scope: Scope) -> Value:
    name = string_of(term.operand)
    value = scope.named_rule(name) if name and scope.above is None and scope.data is not NO_VALUE else NO_VALUE
    if value is NO_VALUE:
        raise Unknown
    return value


_OPERATORS = (
    _affix("starts_with", "starts", '["192.168.0.1", "192.168"] ==> true'),
    _affix("ends_with", "ends", '["ada@example.com", ".org"] ==> false'),
    _test(
        "sem_ver (version relation other) boolean",
        "Compares two semantic versions by `=`, `!=`, `<`, `<=`, `>`, `>=`, `^` (same major) or `~` (same minor).",
        '["1.10.0", ">", "1.9.2"] ==> true',
        _compare_versions,
    ),
    Operator(
        "fractional (bucketing? share*) any",
        "Chooses a variant by a hash, so that each gets its share. A share is `[variant, weight]`; the weight is 1 "
        "unless given. What is hashed is the first argument, if that is no share, or else the flag and targeting keys.",
        '[["on", 10], ["off", 90]] ==> type: any',
        count=Count.ANY,
        takes_bare=True,
    ),
    Operator(
        "$ref (name) any",
        "Stands for the rule of this name in `$evaluators`.",
        '"is-staff" ==> type: any',
        _shared_rule,
        takes_bare=True,
    ),
)


def _results(term: Term) -> Iterator[Term]:
    """The parts of a rule whose value may become the whole rule's."""
    arguments = term.arguments
    if term.has(Trait.CHOOSES):
        for branch in branches(term):
            yield from _results(branch)
    elif term.name == "fractional":
        for share in arguments:
            if share.form == "array" and share.arguments:
                yield from _results(share.arguments[0])
    else:
        yield term


def _variant_namespaces(flag: Steps) -> list[Hashable]:
    """In an array of flags, variants that stand before their flag's `key` all share one namespace."""
    return [("variants", flag), *([("variants", (*flag[:-1], ITEM))] if is_item(flag[-1]) else [])]


class _FlagChecks(HostChecks):
    referring_keys = frozenset(["defaultVariant"])

    def declared(self, path: Steps) -> tuple[Key, SymbolKind] | None:
        if _is_evaluator(path):
            return (EVALUATORS, path[-1]), SymbolKind.FUNCTION
        if matches(_VARIANT, path):
            return (("variants", path[:-2]), path[-1]), SymbolKind.CONSTRUCTOR
        return None

    def check_string(self, reporter: Reporter, path: Steps, string: Node) -> None:
        if matches(_FLAG_MEMBER, path) and unquoted(string.text):
            _check_variant(reporter, [path[:-1]], string, Severity.ERROR)  # flagd refuses the whole file.

    def check_rule(self, reporter: Reporter, path: Steps, reading: Reading) -> None:
        for term in reading.terms:
            if term.name == "$ref" and term.operand.kind == "STRING":
                _check_evaluator(reporter, term.operand, path[-1] if _is_evaluator(path) else None)
            elif term.name == "sem_ver" and len(term.arguments) > 1:
                _check_relation(reporter, term.arguments[1].node)
            elif term.name == "fractional":
                _check_weights(reporter, term)
        if _is_targeting(path) or _is_evaluator(path):
            self._check_results(reporter, path, reading.root)

    def _check_results(self, reporter: Reporter, path: Steps, rule: Term) -> None:
        is_targeting = _is_targeting(path)
        for result in _results(rule):
            if result.node.kind == "STRING":
                flags = [path[:-1]] if is_targeting else _flags_decided(reporter.facts.unit.file).get(path[-1], [])
                _check_variant(reporter, flags, result.node)
            elif is_targeting and result.type == BOOLEAN:
                _check_boolean(reporter, path[:-1], result)


def _is_targeting(path: Steps) -> bool:
    return matches(_TARGETING, path)


def _is_evaluator(path: Steps) -> bool:
    return matches(_EVALUATOR, path)


@query()
def _shared_results(unit: Unit) -> tuple[Steps, tuple[str, ...]]:
    """Where the unit's rule stands, and the shared rules whose value may become its own."""
    if "$ref" not in unit.text or not (members := cast(Tree, unit.tree).members):
        return (), ()
    results = _results(Reading(members[0].value, FLAGD.dialect).root)
    names = (string_of(term.operand) for term in results if term.name == "$ref")
    return members[0].path, tuple(dict.fromkeys(filter(None, names)))


@query()
def _flags_decided(file: File) -> dict[str, list[Steps]]:
    """For each shared rule, the flags whose variant it chooses, whether directly or through others."""
    rules = [_shared_results(unit) for unit in file.find(HOST_PLACE, FLAGD.name)]
    onward = {path[-1]: names for path, names in rules if _is_evaluator(path)}
    flags: dict[str, list[Steps]] = {}
    for path, names in rules:
        reached = list(names) if _is_targeting(path) else []
        for name in reached:
            flags.setdefault(name, []).append(path[:-1])
            reached += [other for other in onward.get(name, ()) if other not in reached]
    return flags


def _variants(file: File, flag: Steps) -> list[str]:
    return sorted({name for space in _variant_namespaces(flag) for name in file.names(space)})


def _check_variant(reporter: Reporter, flags: Sequence[Steps], string: Node, severity: Severity | None = None) -> None:
    """A string in a shared rule must be a variant of every flag that the rule decides."""
    file, name, at = reporter.facts.unit.file, unquoted(string.text), inside(string)
    if flags:
        spaces = _variant_namespaces(flags[0])
        reporter.facts.offer(
            at, lambda: [item for space in spaces for item in candidates_in(file, space)], is_text=True
        )
    is_reported = False
    for flag in flags:
        if symbol := next(filter(None, (find_symbol(file, space, name) for space in _variant_namespaces(flag))), None):
            reporter.facts.refer(at, symbol)
        elif not is_reported and flag[-1] != ITEM and (known := _variants(file, flag)):
            is_reported = True
            message = messages.unknown_member(quoted(flag[-1].strip("[]")), name, "variant")
            reporter.report_unknown(own.UNKNOWN_VARIANT, at, name, message, known, severity=severity)


def _check_boolean(reporter: Reporter, flag: Steps, result: Term) -> None:
    known = _variants(reporter.facts.unit.file, flag)
    possible = [result.node.kind] if result.form == "literal" else ["true", "false"]
    if known and flag[-1] != ITEM and not set(possible) & set(known):
        message = f"this gives a boolean, but there is no variant {listed([f'`{name}`' for name in possible])}"
        advice = f"give {listed([quoted(name) for name in known[:6]])}, as a string"
        reporter.report(own.UNKNOWN_VARIANT, result.key or result.node, message, help=advice)


def _check_evaluator(reporter: Reporter, string: Node, current: str | None) -> None:
    file, name, at = reporter.facts.unit.file, unquoted(string.text), inside(string)
    reporter.facts.offer(at, partial(candidates_in, file, EVALUATORS), is_text=True)
    if symbol := find_symbol(file, EVALUATORS, name):
        reporter.facts.refer(at, symbol)
        if name == current:
            reporter.report(codes.CIRCULAR_DEFINITION, at, messages.depends_on_itself(name))
    elif file.find(HOST_PLACE, FLAGD.name):  # A rule that is kept apart may name those of any file.
        message = messages.unknown_member("`$evaluators`", name, "rule")
        reporter.report_unknown(codes.UNKNOWN_NAME, at, name, message, similar_names(file, EVALUATORS, name))


def _check_weights(reporter: Reporter, call: Term) -> None:
    for share in call.arguments:
        weight = share.arguments[1] if share.form == "array" and len(share.arguments) > 1 else None
        if (
            weight
            and weight.form == "literal"
            and not (isinstance(weight.literal, float) and weight.literal.is_integer())
        ):
            message, advice = "a weight must be a whole number", "weights are relative, as in 1 to 3 or 25 to 75"
            reporter.report(codes.ARGUMENT_TYPE, weight.node, message, help=advice, severity=Severity.WARNING)
            return


def _check_relation(reporter: Reporter, node: Node) -> None:
    relation = string_of(node)
    if relation is None:
        return
    candidates = [Candidate(name, kind=SymbolKind.KEYWORD) for name in _RELATIONS]
    reporter.facts.offer(inside(node), lambda: candidates, is_text=True)
    if relation not in _RELATIONS:
        message = f"{messages.unknown_member('`sem_ver`', relation, 'relation')}, so it never holds"
        advice = f"write {listed([quoted(name) for name in _RELATIONS])}"
        reporter.report(codes.ARGUMENT_TYPE, node, message, help=advice, severity=Severity.WARNING)


FLAGD = Host(
    "flagd",
    JSON_LOGIC_JS,
    JSON_LOGIC_JS.extended(_OPERATORS),
    signs=(
        ("**.flags.*.variants", "**.flags.*.state=abled"),  # "abled" is the end of both ENABLED and DISABLED.
        ("variants", "defaultVariant", "state=abled"),  # One flag without its file.
        ("$schema=flagd.dev",),
        ("$evaluators",),
    ),
    words=('"targeting"', '"$evaluators"', '"defaultVariant"', '"variants"', "flagd.dev"),
    places=("**.flags.*.targeting", "**.$evaluators.*"),
    operators=_OPERATORS,
    rule_pattern=r'"(?:fractional|sem_ver)"\s*:\s*\[|"\$flagd\.',
    is_checked_without_rules=True,
    gives_null=True,
    checks=_FlagChecks(),
)
