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
from abacist.languages.jsonlogic.hosts.description import HOST_PLACE, TELLTALE, Host, symbol_key
from abacist.languages.jsonlogic.hosts.flagd import EVALUATORS, FLAGD
from abacist.languages.jsonlogic.hosts.schemas import in_dependent
from abacist.languages.jsonlogic.hosts.vocabulary import VOCABULARY
from abacist.languages.jsonlogic.syntax.document.evidence import Evidence
from abacist.languages.jsonlogic.syntax.document.paths import Steps, unlabelled, written
from abacist.languages.jsonlogic.syntax.document.pieces import Member, Tree
from abacist.languages.jsonlogic.syntax.document.scanner import Place
from abacist.languages.jsonlogic.syntax.document.shapes import is_foreign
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
_ANY_RULE, _BROKEN, _UPSET = ("file", "rule"), ("file", "broken"), ("file", "upset")
_PLAIN_DATA = frozenset(["data", "result", "expected"])  # Beside a rule, as in a test suite.
_TOLD_HOSTS = [host for host in HOSTS if any(TELLTALE in signs for signs in host.signs)]


def _sign_key(host: Host, sign: str) -> Key:
    return _SIGN, f"{host.name} {sign}" if sign == TELLTALE else sign


def declared_keys(piece: Piece, tree: Tree) -> Iterator[Key]:
    if tree.upset:
        yield from (_BROKEN, _UPSET)
    for path, _, value in tree.members:
        for sign in SIGNS.find(path):
            if sign.partition("=")[2] in (string_of(value) or "").lower():
                yield _SIGN, sign
        yield from (declared[0] for host in HOSTS if path and (declared := host.names.declared(path)))
    if isinstance(place := piece.context, Place):
        if tree.problems:
            yield _BROKEN
        yield from ((HOST_PLACE, slot.host) for slot in HOST_SLOTS.find(place.path))
        yield from (_sign_key(host, TELLTALE) for host in _TOLD_HOSTS if host.is_told_by(piece.text))
        if place.evidence is Evidence.STRONG:
            path = unlabelled(place.path)
            yield from (_ANY_RULE, (_RULE_KEY, written(path[-1:])), (_RULE_PATH, written(path)))
            if path and path[-1] not in _PLAIN_DATA:
                yield _RULE_OWNER, written(path[:-1])


# These stand between the keys, which change whenever a rule comes or goes, and the many units that ask.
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
    return file.options.is_named or _is_stated(file) or _first_rule(file) is not None


def check(unit: Unit) -> Facts:
    facts, tree = Facts(unit), unit.tree
    if not isinstance(tree, Tree):
        _check_expression(facts, tree)
        return facts
    file = unit.file
    if isinstance(unit.context, Place):
        for member in tree.members:
            _check_candidate(facts, member, unit.context, is_broken=bool(tree.problems))
    elif tree.members and _first_rule(file):
        _check_stretch(facts, tree.members)
    if facts.diagnostics and _first(file, _UPSET):
        # Paths cannot be trusted after a lost bracket, and nor can what is looked up by them.
        looked_up = (codes.UNKNOWN_NAME, own.UNKNOWN_VARIANT, own.DANGLING_REFERENCE)
        facts.diagnostics = [item for item in facts.diagnostics if item.code not in looked_up]
    if (tree.problems or tree.upset) and is_concerned(file):
        _report_syntax(facts, tree)
    return facts


def _report_syntax(facts: Facts, tree: Tree) -> None:
    is_first = tree.upset is not None and _first(facts.unit.file, _BROKEN) is facts.unit
    for problem in [*tree.problems, *([tree.upset] if tree.upset and is_first else [])]:
        code = codes.LIMIT_EXCEEDED if problem.code == codes.LIMIT_EXCEEDED.name else codes.SYNTAX_ERROR
        facts.report_problem(code, problem)


def _check_stretch(facts: Facts, members: list[Member]) -> None:
    for host in hosts_of(facts.unit.file):
        for path, key, value in members:
            if declared := host.names.declared(path):
                facts.define(inside(key), path[-1], declared[1], None, symbol_key(declared[0]))
            if path[-1] in host.names.referring_keys and value.kind == "STRING":
                host.names.check_string(facts, path, value)


def _is_rule(file: File, place: Place, node: Node) -> bool:
    """Whether something outside any host's places is a rule."""
    path = unlabelled(place.path)
    for depth, step in enumerate(path):
        if step in _PLAIN_DATA and _first(file, (_RULE_OWNER, written(path[:depth]))):
            return False
    if place.evidence is Evidence.WEAK:
        if _is_stated(file) and not hosts_of(file):  # A host gives keys such as `condition` a meaning of its own.
            return True
        key = (_RULE_PATH, written(path)) if _is_setting(node) else (_RULE_KEY, written(path[-1:]))
        return _first(file, key) is not None
    return place.evidence is Evidence.STRONG


def _is_setting(node: Node) -> bool:
    """Whether it is like `{"tags": ["a"]}`: plain values, under a key that is near no operator."""
    return any(
        is_foreign(name, VOCABULARY)
        and all(item.kind != "object" for item in (member.children[1], *member.children[1].children))
        for name, member in members_of(node).items()
    )


def _check_candidate(facts: Facts, member: Member, place: Place, is_broken: bool) -> None:
    unit, (path, _, node) = facts.unit, member
    file, hosts = unit.file, hosts_of(unit.file)
    host = _host_at(path, hosts)
    if host is None and not _is_rule(file, place, node):
        return
    if host and host.wrapper and not in_dependent(path) and (wrapped := members_of(node).get(host.wrapper)):
        node = wrapped.children[1]
    host = host or next(iter(hosts), None) or _host_by_telltale(unit, node)
    sample = sample_of(file)
    resolve = partial(_evaluator_value, file) if host is FLAGD else None
    inference = Inference(facts, node, Surroundings(host, sample.data, resolve, is_broken=is_broken))
    whole = inference.run()
    if host:
        host.names.check_rule(facts, path, inference.analysis.reading)
    if is_broken:
        facts.diagnostics.clear()
    if sample.fault and _first_rule(file) is unit:
        facts.report(own.UNREADABLE_SAMPLE, member.key or Span(node.start, node.start + 1), sample.fault)
    _define_rule(facts, member, host, whole)


def _host_at(path: Steps, hosts: tuple[Host, ...]) -> Host | None:
    """The first of the file's hosts that keeps a rule at this path."""
    names = (slot.host for slot in HOST_SLOTS.find(path) if slot.admits(path))
    return next((host for name in names for host in hosts if host.name == name), None)


def _host_by_telltale(unit: Unit, node: Node) -> Host | None:
    """An engine may have a host's extra operators too, and then a rule that it takes needs no host."""
    host = next((host for host in HOSTS if host.is_told_by(unit.text)), None)
    if host is None or host.dialect.compiles:
        return host
    return host if compare(node, unit.file.options, Surroundings()).chosen.reading.refusals else None


def _define_rule(facts: Facts, member: Member, host: Host | None, whole: Expression) -> None:
    path, key, node = member
    if host and key and (declared := host.names.declared(path)):
        definition = facts.define(inside(key), path[-1], declared[1], whole.type, symbol_key(declared[0]))
    else:
        # Its key is the document's, so there is no name that could be changed.
        start = (key or node).start
        definition = facts.define(Span(start, start), _title(path), SymbolKind.FUNCTION, whole.type)
    definition.extent, definition.keyword = Span((key or node).start, node.end), "rule"


def _title(path: Steps) -> str:
    return written(tuple(step for step in path if step not in ("properties", "$evaluation"))) or "rule"


def _evaluator_value(file: File, name: str) -> Value:
    unit = _first(file, (EVALUATORS, name))
    return _sampled_value(unit)[1] if unit and isinstance(unit.context, Place) else NO_VALUE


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
    data = from_python(options.data) if options.data is not NO_VALUE else NO_VALUE if variables else None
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
