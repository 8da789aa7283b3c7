"""Checks one piece of a document: decides whether it is a rule and whose, and what the document declares in it."""

from collections.abc import Iterator
from functools import partial

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.check.claims import is_named_as_rule
from abacist.languages.jsonlogic.check.inference import Inference, Surroundings, compare
from abacist.languages.jsonlogic.check.samples import sample_of
from abacist.languages.jsonlogic.data.types import Type, named
from abacist.languages.jsonlogic.data.values import Value, from_python
from abacist.languages.jsonlogic.hosts.catalog import HOST_SLOTS, HOSTS, SIGNS
from abacist.languages.jsonlogic.hosts.description import HOST_PLACE, PATTERN_SIGN, Host, symbol_key
from abacist.languages.jsonlogic.hosts.flagd import EVALUATORS, FLAGD
from abacist.languages.jsonlogic.hosts.reporter import Reporter
from abacist.languages.jsonlogic.hosts.schemas import in_dependent
from abacist.languages.jsonlogic.hosts.vocabulary import VOCABULARY
from abacist.languages.jsonlogic.syntax.document.evidence import Evidence
from abacist.languages.jsonlogic.syntax.document.paths import Steps, unlabelled, written
from abacist.languages.jsonlogic.syntax.document.pieces import Member, Tree
from abacist.languages.jsonlogic.syntax.document.plain_data import PlainData
from abacist.languages.jsonlogic.syntax.document.scanner import RuleContext
from abacist.languages.jsonlogic.syntax.document.shapes import is_foreign
from abacist.languages.jsonlogic.syntax.document.vocabulary import shows_sign
from abacist.languages.jsonlogic.syntax.nodes import inside, members_of, string_of
from abacist.semantics import codes
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.facts import Expression, Facts
from abacist.semantics.files import File, Unit
from abacist.semantics.language import BadOption, Key
from abacist.semantics.queries import query
from abacist.semantics.symbols import SymbolKind
from abacist.syntax.cutting import Piece
from abacist.syntax.tree import Node
from abacist.text.spans import Span
from abacist.text.wording import quoted

# Namespaces of declared keys.
_SIGN, _RULE_KEY, _RULE_PATH, _RULE_OWNER = "sign", "rule key", "rule path", "rule owner"
_ANY_RULE, _BROKEN, _BRACKET_ERROR = ("file", "rule"), ("file", "broken"), ("file", "bracket error")
_PLAIN_DATA = frozenset(["data", "result", "expected"])  # Beside a rule, as in a test suite.
_HOSTS_WITH_PATTERN_SIGN = [host for host in HOSTS if any(PATTERN_SIGN in signs for signs in host.signs)]


def _sign_key(host: Host, sign: str) -> Key:
    return _SIGN, f"{host.name} {sign}" if sign == PATTERN_SIGN else sign


def declared_keys(piece: Piece, tree: Tree) -> Iterator[Key]:
    if tree.bracket_error:
        yield from (_BROKEN, _BRACKET_ERROR)
    for path, _, value in tree.members:
        for sign in SIGNS.find(path):
            if shows_sign(sign, string_of(value)):
                yield _SIGN, sign
        yield from (declared[0] for host in HOSTS if path and (declared := host.checks.declared(path)))
    if isinstance(piece.context, PlainData):
        yield from ((_SIGN, sign) for sign in sorted(piece.context.signs))
    if isinstance(context := piece.context, RuleContext):
        if tree.problems:
            yield _BROKEN
        yield from ((HOST_PLACE, slot.host) for slot in HOST_SLOTS.find(context.path))
        yield from (_sign_key(host, PATTERN_SIGN) for host in _HOSTS_WITH_PATTERN_SIGN if host.matches_rule(piece.text))
        if context.evidence is Evidence.STRONG:
            path = unlabelled(context.path)
            yield from (_ANY_RULE, (_RULE_KEY, written(path[-1:])), (_RULE_PATH, written(path)))
            if path and path[-1] not in _PLAIN_DATA:
                yield _RULE_OWNER, written(path[:-1])


# A file's keys change whenever a rule is added or removed. Units ask these queries instead, whose answers seldom
# change, so that they are not all checked again.
@query()
def hosts_of(file: File) -> tuple[Host, ...]:
    return tuple(
        host for host in HOSTS if any(all(file.find(*_sign_key(host, sign)) for sign in signs) for signs in host.signs)
    )


@query()
def _first(file: File, key: Key) -> Unit | None:
    return next(iter(file.find(*key)), None)


@query()
def _first_rule(file: File) -> Unit | None:
    keys = [_ANY_RULE, *((HOST_PLACE, host.name) for host in hosts_of(file))]
    return min(filter(None, (_first(file, key) for key in keys)), key=lambda unit: unit.piece.index, default=None)


def _is_stated(file: File) -> bool:
    return file.options.is_stated or is_named_as_rule(file.path)


def is_concerned(file: File) -> bool:
    """Whether a file may be given diagnostics at all."""
    return file.options.is_named or _is_stated(file) or _has_content(file)


def _has_content(file: File) -> bool:
    return _first_rule(file) is not None or any(host.is_checked_without_rules for host in hosts_of(file))


def check(unit: Unit) -> Facts:
    facts, tree = Facts(unit), unit.tree
    if not isinstance(tree, Tree):
        _check_expression(facts, tree)
        return facts
    file = unit.file
    if isinstance(unit.context, RuleContext):
        for member in tree.members:
            _check_candidate(facts, member, unit.context, is_broken=bool(tree.problems))
    elif tree.members and _has_content(file):
        _check_stretch(facts, tree.members)
    if (tree.problems or tree.bracket_error) and is_concerned(file):
        _report_syntax(facts, tree)
    return facts


def _report_syntax(facts: Facts, tree: Tree) -> None:
    problems = list(tree.problems)
    if tree.bracket_error and _first(facts.unit.file, _BROKEN) is facts.unit:
        problems.append(tree.bracket_error)
    for problem in problems:
        code = codes.LIMIT_EXCEEDED if problem.code == codes.LIMIT_EXCEEDED.name else codes.SYNTAX_ERROR
        facts.report_problem(code, problem)


def _reporter(facts: Facts, is_broken: bool) -> Reporter:
    return Reporter(facts, lambda: _first(facts.unit.file, _BRACKET_ERROR) is not None, is_broken)


def _check_stretch(facts: Facts, members: list[Member]) -> None:
    reporter = _reporter(facts, is_broken=False)
    for host in hosts_of(facts.unit.file):
        for path, key, value in members:
            if declared := host.checks.declared(path):
                facts.define(inside(key), path[-1], declared[1], None, symbol_key(declared[0]))
            if path[-1] in host.checks.referring_keys and value.kind == "STRING":
                host.checks.check_string(reporter, path, value)


def _is_rule(file: File, context: RuleContext, node: Node) -> bool:
    """Whether something outside any host's places is a rule."""
    path = unlabelled(context.path)
    for depth, step in enumerate(path):
        if step in _PLAIN_DATA and _first(file, (_RULE_OWNER, written(path[:depth]))):
            return False
    if context.evidence is Evidence.WEAK:
        if _is_stated(file) and not hosts_of(file):  # A host gives keys such as `condition` a meaning of its own.
            return True
        key = (_RULE_PATH, written(path)) if _is_setting(node) else (_RULE_KEY, written(path[-1:]))
        return _first(file, key) is not None
    return context.evidence is Evidence.STRONG


def _is_setting(node: Node) -> bool:
    """Whether it is like `{"tags": ["a"]}`: plain values, under a key that is near no operator."""
    return any(
        is_foreign(name, VOCABULARY)
        and all(item.kind != "object" for item in (member.children[1], *member.children[1].children))
        for name, member in members_of(node).items()
    )


def _check_candidate(facts: Facts, member: Member, context: RuleContext, is_broken: bool) -> None:
    unit, (path, _, node) = facts.unit, member
    file, hosts = unit.file, hosts_of(unit.file)
    host = _host_at(path, hosts)
    if host is None and not _is_rule(file, context, node):
        return
    if host and host.wrapper and not in_dependent(path) and (wrapped := members_of(node).get(host.wrapper)):
        node = wrapped.children[1]
    host = host or next(iter(hosts), None) or _host_by_pattern(unit, node)
    sample = sample_of(file)
    resolve = partial(_evaluator_value, file) if host is FLAGD else None
    inference = Inference(facts, node, Surroundings(host, sample.data, resolve, is_broken=is_broken))
    whole = inference.run()
    if host:
        host.checks.check_rule(_reporter(facts, is_broken), path, inference.analysis.reading)
    if sample.fault and _first_rule(file) is unit:
        facts.report(own.UNREADABLE_SAMPLE, member.key or Span(node.start, node.start + 1), sample.fault)
    _define_rule(facts, member, host, whole)


def _host_at(path: Steps, hosts: tuple[Host, ...]) -> Host | None:
    """The first of the file's hosts that keeps a rule at this path."""
    names = (slot.host for slot in HOST_SLOTS.find(path) if slot.admits(path))
    return next((host for name in names for host in hosts if host.name == name), None)


def _host_by_pattern(unit: Unit, node: Node) -> Host | None:
    """The host whose pattern is in the rule. None if an engine has that host's operators too, and takes the rule."""
    host = next((host for host in HOSTS if host.matches_rule(unit.text)), None)
    if host is None or host.dialect.compiles:
        return host
    return host if compare(node, unit.file.options, Surroundings()).chosen.reading.refusals else None


def _define_rule(facts: Facts, member: Member, host: Host | None, whole: Expression) -> None:
    path, key, node = member
    if host and key and (declared := host.checks.declared(path)):
        definition = facts.define(inside(key), path[-1], declared[1], whole.type, symbol_key(declared[0]))
    else:
        # The key belongs to the document's format and cannot be renamed, so the name's span is empty.
        start = (key or node).start
        definition = facts.define(Span(start, start), _title(path), SymbolKind.FUNCTION, whole.type)
    definition.extent, definition.keyword = Span((key or node).start, node.end), "rule"


def _title(path: Steps) -> str:
    return written(tuple(step for step in path if step not in ("properties", "$evaluation"))) or "rule"


def _evaluator_value(file: File, name: str) -> Value:
    unit = _first(file, (EVALUATORS, name))
    return _sampled_value(unit)[1] if unit and isinstance(unit.context, RuleContext) else NO_VALUE


@query(on_cycle=("", NO_VALUE))
def _sampled_value(unit: Unit) -> tuple[str, Value]:
    """The value comes with its text, which tells `true` from 1 where Python's `==` would not."""
    file, tree = unit.file, unit.tree
    assert isinstance(tree, Tree)
    if tree.problems:
        return "", NO_VALUE
    surroundings = Surroundings(FLAGD, sample_of(file).data, partial(_evaluator_value, file))
    analysis = compare(tree.members[0].value, file.options, surroundings).chosen
    value = analysis.sampled.value(analysis.reading.root)
    return repr(value), value


def _check_expression(facts: Facts, node: Node) -> None:
    """Without data a rule runs on null, unless it is given only the types of its paths."""
    options = facts.unit.file.options
    variables = {name: _variable_type(name, text) for name, text in options.variables.items()}
    data: Value = NO_VALUE if variables else None
    if options.data is not NO_VALUE:
        data = from_python(options.data)
    inference = Inference(facts, node, Surroundings(data=data, variables=variables, is_broken=facts.unit.broken))
    facts.result = inference.run()
    outcome = inference.analysis.sampled.outcomes[inference.analysis.reading.root]
    facts.failure = outcome if isinstance(outcome, Failure) else None


def _variable_type(name: str, text: str) -> Type:
    try:
        return named(text)
    except ValueError:
        raise BadOption(
            f"{quoted(text)}, the type of {quoted(name)}, is not `any`, `number`, `string`, `boolean`, `array`, "
            "`object`, `null`, or several of them joined by `|`"
        ) from None
