"""Runs the examples that stand beside a rule: data, and the value that the rule should give for it."""

import json
from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import NamedTuple, cast

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.check.analysis import Analysis
from abacist.languages.jsonlogic.check.context import Context, compare
from abacist.languages.jsonlogic.check.recognition import host_of_rule, is_rule
from abacist.languages.jsonlogic.data.values import Value, encode, from_python, is_same, read_json, write
from abacist.languages.jsonlogic.hosts.outline import RULE, Part, outline_of
from abacist.languages.jsonlogic.library.ecmascript import number_text
from abacist.languages.jsonlogic.library.evaluation import Input
from abacist.languages.jsonlogic.syntax.document.pieces import Tree
from abacist.languages.jsonlogic.syntax.document.scanner import VALUE, RuleContext
from abacist.languages.jsonlogic.syntax.parsing import PARSER
from abacist.semantics import codes
from abacist.semantics.analysis import diagnostics_of, locate
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.facts import Facts
from abacist.semantics.files import File, Unit
from abacist.semantics.language import Key
from abacist.semantics.queries import query
from abacist.semantics.runs import End, RunRequest, ScriptResult, Stop, Test, Verdict
from abacist.semantics.symbols import Location
from abacist.syntax.cutting import Piece
from abacist.text.interruption import checkpoint
from abacist.text.wording import quoted, shortened

_EXPECTED_KEYS = ("expected", "result")
_NAME_KEYS = ("description", "name", "title", "id")
_HAS_RULE, _HAS_EXPECTED = ("examples", "rule"), ("examples", "expected")


class Example(NamedTuple):
    name: str
    number: int  # Of its expected value, among the members of the unit that has it.
    rule: Unit | str  # As JSON text if it is an array around rules.
    data: str  # As JSON text, like `expected`.
    expected: str


class _Finding(NamedTuple):
    verdict: Verdict
    message: str = ""
    got: str | None = None
    is_reported: bool = False  # The rule itself has an error that explains it.


def example_keys(piece: Piece) -> Iterator[Key]:
    """The keys that tell cheaply whether a file may have examples."""
    if isinstance(piece.context, RuleContext) and "rule" in piece.context.path[-2:]:
        yield _HAS_RULE
    if any(key in piece.text for key in _EXPECTED_KEYS):
        yield _HAS_EXPECTED


def seems_to_have_examples(file: File) -> bool:
    return bool(file.find(*_HAS_RULE) and file.find(*_HAS_EXPECTED))


@query()
def _may_have_examples(file: File) -> bool:
    return seems_to_have_examples(file)


@query()
def _examples(file: File) -> dict[Unit, list[Example]]:
    """By the unit that has the expected value, in the order of the text."""
    roots, is_broken = outline_of(file)
    found: dict[Unit, list[Example]] = {}
    for unit, example in () if is_broken else chain.from_iterable(map(_examples_in, roots)):
        found.setdefault(unit, []).append(example)
    return found


def _examples_in(part: Part) -> Iterator[tuple[Unit, Example]]:
    members = part.members
    rule = _rule_in(members["rule"]) if "rule" in members else None
    if rule is None:
        for child in part.children:
            yield from _examples_in(child)
        return
    for case in [part, *(members["tests"].items if "tests" in members else ())]:
        fields = case.members
        expected = next((fields[key] for key in _EXPECTED_KEYS if key in fields), None)
        if expected and "data" in fields:
            data = _json_text(fields["data"].value())
            name = _name(case) or f"{_name(part) or 'the rule'} on {shortened(data, 60)}"
            yield expected.entry.unit, Example(name, expected.entry.number, rule, data, _json_text(expected.value()))


def _rule_in(part: Part) -> Unit | str | None:
    if part.entry.kind == RULE:
        return part.entry.unit
    return _json_text(part.value()) if any(item.entry.kind == RULE for item in part.items) else None


def _name(part: Part) -> str:
    return next((name for key in _NAME_KEYS if isinstance(name := part.scalar(key), str)), "")


def _json_text(value: Value) -> str:
    return write(value, _exact_number)


def _exact_number(number: float) -> str:
    return json.dumps(int(number) if type(number) is float and number.is_integer() else number)


@query()
def _examples_of(unit: Unit) -> list[Example]:
    return _examples(unit.file).get(unit, [])


@query()
def _run(file: File, rule: Unit | str, data: str, expected: str) -> _Finding | None:
    """None if what stands under `rule` turns out to be no rule."""
    if isinstance(rule, str):
        node, host = PARSER.parse(rule, VALUE).tree, None
    else:
        tree = cast(Tree, rule.tree)
        if tree.problems or not is_rule(rule):
            return None
        node, host = tree.members[0].value, host_of_rule(rule)
    comparison = compare(node, file, Context(host, Input(read_json(data))))
    first, *others = [_judge(analysis, read_json(expected)) for analysis in comparison.running]
    if first.verdict is Verdict.FAILED and any(other.verdict is not Verdict.FAILED for other in others):
        return _Finding(Verdict.SKIPPED, "the engines differ on it; state the dialect")
    return first


def _judge(analysis: Analysis, expected: Value) -> _Finding:
    outcome = analysis.sampled.outcomes[analysis.reading.root]
    wanted = quoted(write(expected, number_text))
    if analysis.reading.refusals and (analysis.dialect.compiles or isinstance(outcome, Failure)):
        refusal = analysis.reading.refusals[0].refusal
        return _Finding(Verdict.FAILED, f"the rule is refused: {refusal and refusal.message}", is_reported=True)
    if isinstance(outcome, Failure):
        return _Finding(Verdict.FAILED, f"the example expects {wanted}, but the rule fails: {outcome.message}")
    if outcome is NO_VALUE:
        return _Finding(
            Verdict.SKIPPED, "its value rests on the clock or on your own operator, or takes too many steps"
        )
    if is_same(from_python(encode(outcome)), expected):
        return _Finding(Verdict.PASSED)
    got = write(outcome, analysis.dialect.number_text)
    return _Finding(Verdict.FAILED, f"the example expects {wanted}, but the rule gives {quoted(got)}", got)


def check_examples(facts: Facts) -> None:
    unit = facts.unit
    if not _may_have_examples(unit.file):
        return
    members = cache(cast(Tree, unit.tree).every_member)
    for example in _examples_of(unit):
        finding = _run(unit.file, example.rule, example.data, example.expected)
        if finding and finding.verdict is Verdict.FAILED and not finding.is_reported:
            facts.report(own.EXAMPLE_MISMATCH, members()[example.number].value, finding.message)


def holds_examples(file: File) -> bool:
    if not (file.is_read and _may_have_examples(file)):
        return False
    if outline_of(file).is_broken:
        return True
    rules = (example.rule for examples in _examples(file).values() for example in examples)
    return any(isinstance(rule, str) or is_rule(rule) for rule in rules)


def run_examples(file: File, request: RunRequest) -> ScriptResult:
    for fault in diagnostics_of(file):
        if fault.code in (codes.SYNTAX_ERROR, codes.LIMIT_EXCEEDED):
            stop = Stop(fault.message, Location(file, fault.start, fault.end))
            return ScriptResult(end=End.STOPPED, stop=stop, files=[file])
    tests = []
    for unit, examples in _examples(file).items():
        members = cast(Tree, unit.tree).every_member()
        for example in examples:
            checkpoint()
            if finding := _run(file, example.rule, example.data, example.expected):
                wanted = example.expected if finding.verdict is Verdict.FAILED else None
                place = locate(unit, cast(Tree, unit.tree).place(members[example.number].value))
                tests.append(Test(place, example.name, finding.verdict, finding.message, wanted, finding.got))
    return ScriptResult(tests, files=[file])
