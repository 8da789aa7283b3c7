"""flagd's flag definitions: a rule chooses one of its flag's variants, and may use shared rules by name."""

import re
from collections.abc import Hashable, Iterator
from functools import partial

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.document.paths import ITEM, Steps, is_item
from abacist.languages.jsonlogic.engines import JSON_LOGIC_JS
from abacist.languages.jsonlogic.engines.shared import ORDERINGS, branches
from abacist.languages.jsonlogic.evaluation import Scope, Unknown, eager
from abacist.languages.jsonlogic.hosts.description import Host, Names, candidates_in, find_symbol
from abacist.languages.jsonlogic.operators import Count, Operator
from abacist.languages.jsonlogic.reading import Reading, Term
from abacist.languages.jsonlogic.trees import inside, string_of, unquoted
from abacist.languages.jsonlogic.types import BOOLEAN
from abacist.languages.jsonlogic.values import Value
from abacist.semantics import codes
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Severity
from abacist.semantics.facts import Facts
from abacist.semantics.files import File
from abacist.semantics.language import Key
from abacist.semantics.symbols import Candidate, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.wording import listed, quoted

EVALUATORS = "evaluators"
_RELATIONS = ("=", "!=", "<", "<=", ">", ">=", "^", "~")
_VERSION = re.compile(r"([0-9]{1,15})\.([0-9]{1,15})\.([0-9]{1,15})(?:-([0-9A-Za-z.-]{1,200}))?(?:\+[0-9A-Za-z.-]+)?")


def _affix(name: str, where: str, example: str) -> Operator:
    def run(*values: Value) -> bool:
        if len(values) != 2 or not all(isinstance(value, str) for value in values):
            raise Unknown  # Some providers give false, and some null.
        return bool(values[0].startswith(values[1]) if where == "starts" else values[0].endswith(values[1]))

    return Operator(
        f"{name} (text affix) boolean", f"Tells whether a string {where} with another.", example, eager(run), Count.ANY
    )


def _precedence(version: Value) -> tuple[Value, ...]:
    found = _VERSION.fullmatch(version) if isinstance(version, str) else None
    if found is None:
        raise Unknown  # Providers differ on anything looser.
    tags = [(0, int(tag), "") if tag.isdigit() else (1, 0, tag) for tag in found[4].split(".")] if found[4] else [(2,)]
    return int(found[1]), int(found[2]), int(found[3]), tags


def _compare_versions(first: Value = None, relation: Value = None, second: Value = None) -> bool:
    left, right = _precedence(first), _precedence(second)
    if relation not in _RELATIONS:
        raise Unknown
    if relation in ORDERINGS:
        return ORDERINGS[relation](left, right)
    parts = {"^": 1, "~": 2}.get(relation)
    return left != right if relation == "!=" else left[:parts] == right[:parts]


def _shared_rule(term: Term, scope: Scope) -> Value:
    resolve, name = scope.evaluation.resolve, string_of(term.operand)
    value = resolve(name) if resolve and name and scope.above is None and scope.data is not NO_VALUE else NO_VALUE
    if value is NO_VALUE:
        raise Unknown
    return value


_OPERATORS = (
    _affix("starts_with", "starts", '["192.168.0.1", "192.168"] ==> true'),
    _affix("ends_with", "ends", '["ada@example.com", ".org"] ==> false'),
    Operator(
        "sem_ver (version relation other) boolean",
        "Compares two semantic versions by `=`, `!=`, `<`, `<=`, `>`, `>=`, `^` (same major) or `~` (same minor).",
        '["1.10.0", ">", "1.9.2"] ==> true',
        eager(_compare_versions),
        Count.ANY,
    ),
    Operator(
        "fractional (bucketing? share*) any",
        "Chooses a variant by a hash, so that each gets its share. A share is `[variant, weight]`; the weight is 1 "
        "unless given. What is hashed is the first argument, if that is no share, or else the flag and targeting keys.",
        '[["on", 10], ["off", 90]] ==> type: any',
        count=Count.ANY,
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
    if term.name == "if":
        for branch in branches(term):
            yield from _results(branch)
    elif term.name == "fractional":
        for share in arguments:
            if share.form == "array" and share.arguments:
                yield from _results(share.arguments[0])
    else:
        yield term


def _variant_spaces(flag: Steps) -> list[Hashable]:
    """In an array of flags, what comes before a flag's `key` cannot be told from the same in another flag."""
    return [("variants", flag), *([("variants", (*flag[:-1], ITEM))] if is_item(flag[-1]) else [])]


class _FlagNames(Names):
    referring_keys = frozenset(["defaultVariant"])

    def declared(self, path: Steps) -> tuple[Key, SymbolKind] | None:
        if path[-2:-1] == ("$evaluators",):
            return (EVALUATORS, path[-1]), SymbolKind.FUNCTION
        if path[-4:-1:2] == ("flags", "variants") and len(path) > 3:
            return (("variants", path[:-2]), path[-1]), SymbolKind.CONSTRUCTOR
        return None

    def check_string(self, facts: Facts, path: Steps, string: Node) -> None:
        if path[-3:-2] == ("flags",) and unquoted(string.text):
            _check_variant(facts, path[:-1], string)

    def check_rule(self, facts: Facts, path: Steps, reading: Reading) -> None:
        for term in reading.terms:
            if term.name == "$ref" and term.operand.kind == "STRING":
                _check_evaluator(facts, term.operand, path[-1] if path[-2:-1] == ("$evaluators",) else None)
            elif term.name == "sem_ver" and len(term.arguments) > 1:
                _check_relation(facts, term.arguments[1].node)
        if path[-3::2] != ("flags", "targeting"):
            return
        for result in _results(reading.root):
            if result.node.kind == "STRING":
                _check_variant(facts, path[:-1], result.node)
            elif result.type == BOOLEAN:
                _check_boolean(facts, path[:-1], result)


def _variants(file: File, flag: Steps) -> list[str]:
    return sorted({name for space in _variant_spaces(flag) for name in file.names(space)})


def _check_variant(facts: Facts, flag: Steps, string: Node) -> None:
    file, name, spaces = facts.unit.file, unquoted(string.text), _variant_spaces(flag)
    facts.offer(inside(string), lambda: [item for space in spaces for item in candidates_in(file, space)], is_text=True)
    if symbol := next(filter(None, (find_symbol(file, space, name) for space in spaces)), None):
        facts.refer(inside(string), symbol)
    elif flag[-1] != ITEM and (known := _variants(file, flag)):
        message = f"{quoted(name)} is not a variant of {quoted(flag[-1].strip('[]'))}"
        facts.report_unknown(own.UNKNOWN_VARIANT, inside(string), name, message, known)


def _check_boolean(facts: Facts, flag: Steps, result: Term) -> None:
    known = _variants(facts.unit.file, flag)
    possible = [result.node.kind] if result.form == "literal" else ["true", "false"]
    if known and flag[-1] != ITEM and not set(possible) & set(known):
        message = f"this gives a boolean, but there is no variant {listed([f'`{name}`' for name in possible])}"
        advice = f"give {listed([quoted(name) for name in known[:6]])}, as a string"
        facts.report(own.UNKNOWN_VARIANT, result.key or result.node, message, help=advice)


def _check_evaluator(facts: Facts, string: Node, current: str | None) -> None:
    file, name, at = facts.unit.file, unquoted(string.text), inside(string)
    facts.offer(at, partial(candidates_in, file, EVALUATORS), is_text=True)
    if symbol := find_symbol(file, EVALUATORS, name):
        facts.refer(at, symbol)
        if name == current:
            facts.report(codes.CIRCULAR_DEFINITION, at, f"{quoted(name)} refers to itself")
    else:
        message = f"`$evaluators` has no rule {quoted(name)}"
        facts.report_unknown(codes.UNKNOWN_NAME, at, name, message, file.names(EVALUATORS))


def _check_relation(facts: Facts, node: Node) -> None:
    if (relation := string_of(node)) is not None:
        facts.offer(
            inside(node), lambda: [Candidate(name, kind=SymbolKind.KEYWORD) for name in _RELATIONS], is_text=True
        )
        if relation not in _RELATIONS:
            message, advice = (
                f"`sem_ver` has no relation {quoted(relation)}",
                listed([f"`{name}`" for name in _RELATIONS]),
            )
            facts.report(
                codes.ARGUMENT_TYPE,
                node,
                f"{message}, so it never holds",
                help=f"write {advice}",
                severity=Severity.WARNING,
            )


FLAGD = Host(
    "flagd",
    JSON_LOGIC_JS,
    JSON_LOGIC_JS.extended(_OPERATORS),
    signs=(("**.flags.*.variants", "**.flags.*.state"), ("$schema=flagd.dev",), ("flags", "$evaluators")),
    words=('"targeting"', '"$evaluators"'),
    places=("**.flags.*.targeting", "**.$evaluators.*"),
    operators=_OPERATORS,
    gives_null=True,
    names=_FlagNames(),
)
