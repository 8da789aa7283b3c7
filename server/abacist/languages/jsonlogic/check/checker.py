"""Checks one piece of a document: a rule, or the text between rules."""

from collections.abc import Iterator
from typing import cast

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.check import recognition
from abacist.languages.jsonlogic.check.context import Context
from abacist.languages.jsonlogic.check.examples import check_examples, example_keys
from abacist.languages.jsonlogic.check.inference import Inference
from abacist.languages.jsonlogic.check.outcomes import flag_input, outcome_place, show_outcomes
from abacist.languages.jsonlogic.check.recognition import (
    BRACKET_ERROR,
    BROKEN,
    first_rule,
    first_unit,
    host_at,
    hosts_of,
)
from abacist.languages.jsonlogic.check.samples import sample_of, schema_file_of, schema_of
from abacist.languages.jsonlogic.check.strings import check_string, rule_in_string
from abacist.languages.jsonlogic.check.yaml_facts import member_keys, move_to_yaml
from abacist.languages.jsonlogic.data.types import Type, named
from abacist.languages.jsonlogic.data.values import Value, from_python
from abacist.languages.jsonlogic.hosts.description import Host, symbol_key
from abacist.languages.jsonlogic.hosts.flagd.flags import flag_name
from abacist.languages.jsonlogic.hosts.flagd.host import FLAGD
from abacist.languages.jsonlogic.hosts.reporter import Reporter
from abacist.languages.jsonlogic.hosts.schemas import in_dependent
from abacist.languages.jsonlogic.library.evaluation import Input
from abacist.languages.jsonlogic.library.operators import Term
from abacist.languages.jsonlogic.syntax.document.paths import Steps, written
from abacist.languages.jsonlogic.syntax.document.pieces import Member, Tree
from abacist.languages.jsonlogic.syntax.document.scanner import RuleContext
from abacist.languages.jsonlogic.syntax.nodes import inside, members_of
from abacist.semantics import codes
from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.facts import Expression, Facts
from abacist.semantics.files import File, Unit
from abacist.semantics.language import BadOption, Key, Shown
from abacist.semantics.symbols import SymbolKind
from abacist.syntax.cutting import Piece
from abacist.syntax.tree import Node
from abacist.text.spans import Span, same_span
from abacist.text.wording import quoted

_CONDITION_KEYS = frozenset(["condition", "when", "predicate", "visible", "conditional", "trigger"])


def declared_keys(piece: Piece, tree: Tree) -> Iterator[Key]:
    yield from recognition.declared_keys(piece, tree)
    yield from example_keys(piece)
    if tree.source:
        yield from member_keys(tree.source)


def check(unit: Unit) -> Facts:
    if unit.piece.content and first_unit(unit.file, recognition.UNREAD_YAML):
        return Facts(unit)  # What its aliases stand for, up to the limit, would take long to check.
    facts, tree = check_json(unit), unit.tree
    if isinstance(tree, Tree) and tree.source:
        move_to_yaml(facts, tree, tree.source)
    return facts


def check_json(unit: Unit) -> Facts:
    """For YAML, the offsets of the facts are those of the JSON that it stands for."""
    facts, tree = Facts(unit), unit.tree
    if not isinstance(tree, Tree):
        _check_expression(facts, tree)
        return facts
    file = unit.file
    if isinstance(unit.context, RuleContext):
        if recognition.is_rule(unit):
            _check_rule(facts, tree.members[0], is_broken=bool(tree.problems))
    else:
        _check_stretch(facts, tree)
    check_examples(facts)
    if (tree.problems or tree.bracket_error) and recognition.is_concerned(file):
        _report_syntax(facts, tree)
    return facts


def _report_syntax(facts: Facts, tree: Tree) -> None:
    problems = list(tree.problems)
    if tree.bracket_error and first_unit(facts.unit.file, BROKEN) is facts.unit:
        problems.append(tree.bracket_error)
    for problem in problems:
        code = codes.LIMIT_EXCEEDED if problem.code == codes.LIMIT_EXCEEDED.name else codes.SYNTAX_ERROR
        facts.report_problem(code, problem)


def _reporter(facts: Facts, is_broken: bool) -> Reporter:
    return Reporter(facts, lambda: first_unit(facts.unit.file, BRACKET_ERROR) is not None, is_broken)


def _check_stretch(facts: Facts, tree: Tree) -> None:
    file = facts.unit.file
    for member in tree.members:
        rule = rule_in_string(member)
        if rule and not recognition.is_plain_data(file, member.path):
            check_string(facts, member.value, rule, _context(file, next(iter(hosts_of(file)), None), member.path))
    if not (tree.members or tree.vacancies) or not recognition.has_content(file):
        return
    reporter = _reporter(facts, is_broken=False)
    for host in hosts_of(file):
        for path, key, _ in tree.members:
            if key and (declared := host.checks.declared(path)):
                facts.define(inside(key), path[-1], declared[1], None, symbol_key(declared[0]))
        host.checks.check_members(reporter, tree)
        if host is FLAGD and not reporter.has_bracket_error():
            show_outcomes(facts, tree)


def _context(file: File, host: Host | None, path: Steps) -> Context:
    given = flag_input(file, path) if host is FLAGD else Input(sample_of(file).data)
    schema = schema_of(file, host, host_at(path, hosts_of(file)) is not None)
    key = path[-2:-1] if path[-1:] == ("json",) else path[-1:]  # form.io has `conditional.json`.
    return Context(host, given, schema, is_condition=not _CONDITION_KEYS.isdisjoint(key))


def _check_rule(facts: Facts, member: Member, is_broken: bool) -> None:
    unit, (path, _, node) = facts.unit, member
    file, host = unit.file, recognition.host_of_rule(unit)
    is_wrapped = host and host.wrapper and host_at(path, hosts_of(file)) and not in_dependent(path)
    if host and is_wrapped and (wrapped := members_of(node).get(host.wrapper)):
        node = wrapped.children[1]
    context = _context(file, host, path)._replace(is_broken=is_broken)
    inference = Inference(facts, node, context)
    _record_result(facts, inference)
    reading = inference.analysis.reading
    if host:
        host.checks.check_rule(_reporter(facts, is_broken), member, reading)
    for call in _hidden_calls(reading.root, inference):
        inner = Inference(facts, call, context._replace(given=Input()))
        inner.run()
        if host:
            host.checks.check_rule(_reporter(facts, is_broken), member, inner.analysis.reading)
    for fault in filter(None, (sample_of(file).fault, schema_file_of(file).fault)):
        if first_rule(file) is unit:
            facts.report(own.UNREADABLE_SAMPLE, member.key or Span(node.start, node.start + 1), fault)
    _define_rule(facts, member, host, cast(Expression, facts.result))


def _hidden_calls(root: Term, inference: Inference) -> Iterator[Node]:
    """A second key makes data of a rule. Its calls are checked all the same, each as if it stood alone."""
    if root.form == "literal" and root in inference.analysis.reading.faulty:
        for name, member in members_of(root.node).items():
            if name in inference.analysis.dialect.operators:
                yield Node("object", member.start, member.end, "", [member])


def _record_result(facts: Facts, inference: Inference) -> None:
    facts.result = inference.run()
    outcome = inference.analysis.sampled.outcomes[inference.analysis.reading.root]
    facts.failure = outcome if isinstance(outcome, Failure) else None


def shown_results(file: File) -> Iterator[Shown]:
    """Each rule's value, and each flag's outcome."""
    for unit in file.units:
        facts, tree = facts_of(unit), unit.tree
        if not isinstance(tree, Tree):
            continue
        if facts.result:
            yield Shown(_title(tree.members[0].path) if tree.members[0].path else "", unit, facts.result, facts.failure)
        for flag, at in filter(None, map(outcome_place, tree.members)):
            outcomes = (item for item in facts.expressions if same_span(item, tree.place(at)))
            yield from (Shown(f"flag {flag_name(flag)}", unit, item, is_summary=True) for item in outcomes)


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


def _check_expression(facts: Facts, node: Node) -> None:
    """Without data a rule runs on null, unless it is given only the types of its paths."""
    options = facts.unit.file.options
    variables = {name: _variable_type(name, text) for name, text in options.variables.items()}
    data: Value = NO_VALUE if variables else None
    if options.data is not NO_VALUE:
        data = from_python(options.data)
    context = Context(given=Input(data), variables=variables, is_broken=facts.unit.broken)
    _record_result(facts, Inference(facts, node, context))


def _variable_type(name: str, text: str) -> Type:
    try:
        return named(text)
    except ValueError:
        raise BadOption(
            f"{quoted(text)}, the type of {quoted(name)}, is not `any`, `number`, `string`, `boolean`, `array`, "
            "`object`, `null`, or several of them joined by `|`"
        ) from None
