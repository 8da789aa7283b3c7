"""Checks one unit into facts, by handing each node to the rule for its kind."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from abacist.languages.archetype.check import (
    branches,
    calls,
    contracts,
    entries,
    expressions,
    instructions,
    operator_uses,
    records,
    storage,
    typed_calls,
)
from abacist.languages.archetype.check.checker import UNKNOWN_VALUE, Checker, Summary, Typed
from abacist.languages.archetype.check.foreign_uses import report_braces
from abacist.languages.archetype.check.imports import check_import
from abacist.languages.archetype.check.returns import Ending, ending_of
from abacist.languages.archetype.data.types import UNKNOWN, Type, is_too_large
from abacist.languages.archetype.data.values import Constant, Outcome
from abacist.languages.archetype.names.declarations import head_of, type_reader
from abacist.languages.archetype.names.lookup import ANY_KIND, KINDS
from abacist.languages.archetype.syntax.nodes import bare, first_word
from abacist.languages.archetype.syntax.parsing import PARSER
from abacist.semantics import codes, messages
from abacist.semantics.calls import BodyCheck, CallBudget, CallResult
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.diagnostics import Severity
from abacist.semantics.facts import Facts
from abacist.semantics.files import File, Unit
from abacist.semantics.given_values import given_value
from abacist.semantics.language import EXPRESSION, BadOption
from abacist.semantics.queries import query
from abacist.semantics.symbols import SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix, Span, replacement

_EXPRESSIONS = (
    expressions.EXPRESSIONS
    | operator_uses.EXPRESSIONS
    | branches.EXPRESSIONS
    | records.EXPRESSIONS
    | calls.EXPRESSIONS
    | typed_calls.EXPRESSIONS
    | contracts.EXPRESSIONS
)
_INSTRUCTIONS = instructions.INSTRUCTIONS | branches.INSTRUCTIONS | calls.INSTRUCTIONS | contracts.INSTRUCTIONS
_DECLARATIONS = storage.DECLARATIONS | entries.DECLARATIONS | {"import": check_import}

# The constructs that start with a keyword, which hover explains.
# For those that look like a call, the value is the index of the child that is the first argument.
_STARTS_WITH_KEYWORD = {
    **dict.fromkeys(("some", "fold", "map"), 0),
    **dict.fromkeys(("fail", "guard", "emit", "unpack", "get_entrypoint", "require_entrypoint", "call_view"), 1),
    **dict.fromkeys(("left", "right"), 2),
    **dict.fromkeys(("none", "lambda", "lambda_michelson", "michelson_instruction", "michelson_expression")),
    **dict.fromkeys(("local", "option_local", "let", "let_some", "if", "match", "for", "iter", "while", "return")),
    **dict.fromkeys(("detach", "self_contract", "self_member", *(contracts.INSTRUCTIONS.keys() - {"emit"}))),
}


class _Inference(Checker):
    def synthesize(self, node: Node, expected: Type | None) -> Typed:
        self._record_leading_keyword(node)
        if rule := _EXPRESSIONS.get(node.kind):
            reported = len(self.facts.diagnostics)
            typed = rule(self, node, expected)
            if self.place.in_initial_storage and len(self.facts.diagnostics) == reported:
                storage.check_foldable(self, node)
            if typed.type.arguments and node.kind != "name" and is_too_large(typed.type):
                typed = UNKNOWN_VALUE
        elif node.kind == "parentheses" and len(node.children) == 1:
            typed = self.synthesize(node.children[0], expected)
        else:
            self._report_not_expression(node)
            return UNKNOWN_VALUE
        if self.assumed and (given := self.assumed.get((node.start, node.end))):
            typed = Typed(given[0], Constant(*given))
        value = typed.outcome.value if isinstance(typed.outcome, Constant) else NO_VALUE
        self.facts.expression(node, typed.type, value, typed.is_literal)
        return typed

    def check_instruction(self, node: Node) -> None:
        if rule := _INSTRUCTIONS.get(node.kind):
            self._record_leading_keyword(node)
            rule(self, node)
        else:
            self._report_not_instruction(node)

    def summary_of(self, unit: Unit) -> Summary:
        return _summary_of(unit)

    def call_outcome(self, unit: Unit, arguments: Sequence[Constant]) -> Outcome:
        return self._call_budget.spend_on(lambda steps: _call_result(unit, tuple(arguments), steps))

    @cached_property
    def _call_budget(self) -> CallBudget:
        return CallBudget(self.unit)

    def _record_leading_keyword(self, node: Node) -> None:
        if node.kind in _STARTS_WITH_KEYWORD:
            first = _STARTS_WITH_KEYWORD[node.kind]
            self.record_keyword(node, () if first is None else node.children[first:])

    def _report_not_expression(self, node: Node) -> None:
        message = "this is an instruction, but a value is wanted here"
        if node.kind == "any":
            message = "`any` can only follow `called by`, `sourced by` or `from`"
        elif node.kind in ("sequence", "parentheses"):
            message = "these are several instructions, but one value is wanted here"
        if node.kind == "assignment" and node.children[1].kind == ":=":
            fixes = [replacement(node.children[1], "=")]
            self.report(codes.MISPLACED_CONSTRUCT, node, message, help="to compare, write `=`", fixes=fixes)
        else:
            self.report(codes.MISPLACED_CONSTRUCT, node, message)
        if node.kind in _INSTRUCTIONS:
            with self.quietly():
                self.check_block(node)

    def _report_not_instruction(self, node: Node) -> None:
        message, advice, fixes = "this is a value, but an instruction is wanted here", "", []
        first = node
        while first.kind in ("binary", "chain", "ternary"):
            first = first.children[0]
        if first.kind == "return":
            value = first.children[0]
            message, advice = "`return` takes only the operand next to it", "put the whole value in parentheses"
            fixes = [Fix("Add parentheses", (Edit(value.start, value.start, "("), Edit(node.end, node.end, ")")))]
        elif node.kind == "binary" and node.children[1].kind == "=":
            advice, fixes = "to assign, write `:=`", [replacement(node.children[1], ":=")]
        elif self.place.result:
            self.has_returned = True
            advice = "to give it as the result, write `return (..)`"
        if not (node.kind == "record_literal" and report_braces(self, node)):
            self.report(codes.MISPLACED_CONSTRUCT, node, message, help=advice, fixes=fixes)
        with self.quietly():
            self.infer(node, UNKNOWN)


class _Checked(NamedTuple):
    facts: Facts
    summary: Summary
    has_crash: bool


def check(unit: Unit) -> Facts:
    return (_checked(unit) or _check(unit, is_circular=True)).facts


@query(on_cycle=None)
def _checked(unit: Unit) -> _Checked | None:
    return _check(unit)


@query(on_cycle=Summary())
def _summary_of(unit: Unit) -> Summary:
    checked = _checked(unit)
    return checked.summary if checked else Summary()


@query(on_cycle=CallResult())
def _call_result(unit: Unit, arguments: tuple[Constant, ...], steps: int) -> CallResult[Constant]:
    """A caller is checked again only if this changes."""
    from abacist.languages.archetype.check.running import Rules, run_call  # Most files call nothing on constants.

    return run_call(Rules(_EXPRESSIONS, _summary_of, _body_check), unit, arguments, steps)


@query(on_cycle=BodyCheck())
def _body_check(unit: Unit) -> BodyCheck:
    checked = _checked(unit)
    if checked is None or checked.has_crash or unit.parse.problems or unit.broken:
        return BodyCheck()
    ending = ending_of(unit.tree.children[-1])
    if ending is Ending.MIXED or (head_of(unit).result and ending is not Ending.RESULT):
        return BodyCheck()
    diagnostics = checked.facts.diagnostics
    failing = frozenset(Span(item.start, item.end) for item in diagnostics if item.code is codes.CONSTANT_FAILURE)
    return BodyCheck(all(item.severity is not Severity.ERROR for item in diagnostics), failing)


def check_value(unit: Unit, type_: Type) -> Facts:
    checker = _Inference(unit)
    typed = checker.infer(unit.tree, None if type_ == UNKNOWN else type_)
    if isinstance(typed.outcome, Constant):
        checker.facts.result = checker.facts.expression(unit.tree, typed.type, typed.outcome.value)
    elif isinstance(typed.outcome, Failure):
        checker.facts.failure = typed.outcome
    return checker.facts


def _check(unit: Unit, is_circular: bool = False) -> _Checked:
    checker, tree = _Inference(unit), unit.tree
    if unit.kind == EXPRESSION:
        _check_expression(checker, tree)
    elif rule := _DECLARATIONS.get(tree.kind):
        checker.record_keyword(tree)
        _check_header_is_first(checker, tree)
        rule(checker, tree)
        checker.scopes.hint_unused()
        instructions.hint_constants(checker)
    if is_circular and tree.kind in ("constant", "variable"):
        name = tree.children[0]
        checker.report(codes.CIRCULAR_DEFINITION, name, messages.depends_on_itself(name.text))
    _report_untyped(checker)
    return _Checked(checker.facts, checker.summary, checker.has_crash or bool(checker.untyped))


def _report_untyped(checker: Checker) -> None:
    for node, reason in checker.untyped.items():
        message = f"the compiler finds no type for this, since {reason}"
        checker.report(codes.IMPLEMENTATION_DEFECT, node, message, help="it then drops the instruction, or crashes")


@query()
def _first_unit(file: File) -> Unit:
    return file.find(KINDS, ANY_KIND)[0]


def _check_header_is_first(checker: Checker, tree: Node) -> None:
    file, word = checker.unit.file, first_word(checker.text, tree)
    is_first = _first_unit(file) is checker.unit
    if tree.kind == "header" and not is_first:
        if any(other.precedes(checker.unit) and not other.broken for other in file.find(KINDS, ANY_KIND)):
            checker.report(codes.INVALID_DECLARATION, word, "a file has one `archetype` header, before all else")
    elif is_first and not file.find(KINDS, "header"):
        name = file.path.stem if file.path and file.path.stem.isidentifier() else "contract_name"
        fix = Fix("Add a header", (Edit(0, 0, f"archetype {name}\n\n"),), preferred=True)
        checker.report(codes.INVALID_DECLARATION, word, "a file must start with `archetype NAME`", fixes=[fix])


def _check_expression(checker: Checker, tree: Node) -> None:
    """The unit of `abacist eval`."""
    options = checker.unit.file.options
    for name, text in options.variables.items():
        parse, facts = PARSER.parse(text, "type"), Facts(checker.unit)
        type_ = type_reader(checker.names, facts).read(parse.tree)
        if faults := parse.problems or facts.diagnostics:
            raise BadOption.unreadable_type(name, text, faults[0].message)
        local = checker.scopes.define(Span(0, 0), name, SymbolKind.PARAMETER, type_)
        local.keyword = "parameter"
        if name in options.values:
            local.value = given_value(checker.unit, name, options.values[name], type_).value
    typed = checker.infer(tree)
    checker.facts.result = checker.facts.expressions[-1] if checker.facts.expressions else None
    if isinstance(typed.outcome, Failure):
        checker.facts.failure = typed.outcome
    elif typed.untyped:
        checker.report(codes.CANNOT_INFER, bare(tree), f"this has no type, since {checker.untyped.pop(typed.untyped)}")
