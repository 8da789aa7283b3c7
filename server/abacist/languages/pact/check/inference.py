"""Checks one unit into facts, by handing each node to the rule for its kind."""

from collections.abc import Iterable
from typing import NamedTuple

from abacist.languages.pact.check import call_faults, directives, expressions, forms, members
from abacist.languages.pact.check.c_style_calls import CStyleCalls
from abacist.languages.pact.check.checker import BodyResult, Checker, Typed
from abacist.languages.pact.check.properties import Properties
from abacist.languages.pact.check.renaming import add_renames
from abacist.languages.pact.codes import DROPPED_TEXT, RESULT_TYPE
from abacist.languages.pact.data.types import Type, fits
from abacist.languages.pact.data.values import is_value
from abacist.languages.pact.library.dialects import MODEL_DIALECTS, Dialect
from abacist.languages.pact.names.declarations import TypeReader
from abacist.languages.pact.names.modules import header_of
from abacist.languages.pact.syntax.definitions import SCRIPT, UNREADABLE, Declaration
from abacist.languages.pact.syntax.parsing import PARSER
from abacist.languages.pact.syntax.reader import Only, Reader, Remark
from abacist.languages.pact.syntax.scanner import FORMS
from abacist.semantics import codes, messages
from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import Failure
from abacist.semantics.diagnostics import Code, Severity
from abacist.semantics.facts import Facts
from abacist.semantics.files import Unit
from abacist.semantics.given_values import given_value
from abacist.semantics.language import BadOption
from abacist.semantics.queries import query
from abacist.semantics.symbols import SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import Spanned
from abacist.text.wording import quoted

_EXPRESSIONS = expressions.EXPRESSIONS | {"call": forms.infer_call}
_DECLARATIONS = members.DEFINITIONS | directives.DIRECTIVES


class _Inference(Checker):
    def __init__(self, unit: Unit, other_dialect: Dialect | None) -> None:
        super().__init__(unit, other_dialect)
        self.c_style_calls: CStyleCalls | None = None  # Set while a declaration is checked.

    def blames_c_style_call(self, code: Code, at: Spanned, severity: Severity) -> bool:
        return self.c_style_calls is not None and self.c_style_calls.blame(code, at, severity)

    def infer(self, node: Node) -> Typed:
        return self.record(node, _EXPRESSIONS[node.kind](self, node))

    def infer_extended(self, node: Node) -> Typed:
        if node.kind != "call":
            return self.infer(node)
        return self.record(node, forms.infer_call(self, node, is_extended=True))

    def value(self, node: Node) -> Typed:
        typed = self.record(node, _EXPRESSIONS[node.kind](self, node))
        if typed.function:
            typed = self.known[node] = call_faults.as_value(self, node, typed)
        return typed

    def statement(self, node: Node) -> Typed:
        typed = self.known[node] = call_faults.as_statement(self, node, self.infer(node))
        return typed

    def as_value(self, node: Node, typed: Typed) -> Typed:
        return call_faults.as_value(self, node, typed)

    def body_result_of(self, unit: Unit) -> BodyResult:
        return _body_result_of(unit) or BodyResult(is_circular=True)

    def has_faults(self, unit: Unit) -> bool:
        return _has_faults(unit)


class _Checked(NamedTuple):
    facts: Facts
    body_result: BodyResult


def check(unit: Unit) -> Facts:
    return (_checked(unit) or _check(unit, is_circular=True)).facts


def check_in(unit: Unit, dialect: Dialect) -> Facts:
    """The facts of a unit as another dialect than that of its file would read it."""
    return _check(unit, other_dialect=dialect).facts


def is_well_typed(units: Iterable[Unit]) -> bool:
    """Whether a module has no error, and no result that contradicts its declared type."""
    found = (item for unit in units for item in facts_of(unit).diagnostics)
    return not any(item.severity is Severity.ERROR or item.code is RESULT_TYPE for item in found)


@query(on_cycle=None)
def _checked(unit: Unit) -> _Checked | None:
    return _check(unit)


@query(on_cycle=None)
def _body_result_of(unit: Unit) -> BodyResult | None:
    """None for a definition that depends on itself."""
    checked = _checked(unit)
    if checked is None:
        return None
    return BodyResult() if unit.broken else checked.body_result


@query(on_cycle=False)
def _has_faults(unit: Unit) -> bool:
    """A query of its own, since it changes with most keys, and few callers need it."""
    checked = _checked(unit)
    diagnostics = checked.facts.diagnostics if checked else ()
    return unit.broken or any(
        item.severity is Severity.ERROR or item.code is codes.CONSTANT_FAILURE for item in diagnostics
    )


def _check(unit: Unit, is_circular: bool = False, other_dialect: Dialect | None = None) -> _Checked:
    checker, tree = _Inference(unit, other_dialect), unit.tree
    if isinstance(tree, Declaration):
        checker.c_style_calls = CStyleCalls(checker)
        _check_declaration(checker, tree)
        checker.c_style_calls.report()
        checker.c_style_calls = None
        _report_remarks(checker, tree.remarks)
        checker.scopes.hint_unused()
        add_renames(checker.facts)
    else:
        _check_expression(checker, tree)
    checker.report_failures()
    if is_circular:
        _report_recursion(checker)
    return _Checked(checker.facts, checker.body_result)


def _check_declaration(checker: Checker, tree: Declaration) -> None:
    for word in (tree.keyword, *tree.annotations):
        checker.record_keyword(word)
    if tree.kind == SCRIPT:
        for node in tree.body:
            _check_script_form(checker, node)
    elif tree.kind == "bless":
        directives.check_blessing(checker, tree)
    elif tree.name and tree.kind != UNREADABLE:
        _DECLARATIONS[tree.kind](checker, tree)
    is_outside_module = checker.is_contract and not checker.names.own
    if tree.kind in ("defun", "defconst") and is_outside_module and checker.dialect.contracts_define_only_in_modules:
        message = f"in a `.pact` file, `{tree.kind}` belongs inside a module"
        checker.report(codes.SYNTAX_ERROR, tree.keyword, message)


def _check_script_form(checker: Checker, node: Node) -> None:
    if node.kind in ("call", "let"):
        checker.value(node)
    else:
        checker.infer(node)  # At the prompt, a function's name alone asks for its documentation.
    head = node.children[0] if node.kind == "call" else node
    native = checker.natives.get(head.text)
    if native and native.traits.is_macro and not checker.dialect.macros_work_at_top_level:
        message = f"in {checker.dialect.title}, `{head.text}` cannot stand at the top level"
        checker.report(codes.SYNTAX_ERROR, head, message, help="put it inside a `let`")


def _report_remarks(checker: Checker, remarks: Iterable[Remark]) -> None:
    for remark in remarks:
        code, fixes = codes.SYNTAX_ERROR, [remark.fix] if remark.fix else []
        if not checker.dialect.has_legacy_syntax:
            if remark.only is Only.PACT5:
                continue
            how = ", and drops the text from here" if remark.only is Only.PACT4_BY_DROPPING else ""
            message = f"{remark.message}; only Pact 4 takes this{how}"
        elif remark.only is Only.PACT4:
            continue
        elif remark.only is Only.PACT5:
            message = f"in Pact 4, {remark.message}"
        else:
            dropped = checker.source_line(remark)
            code, message = DROPPED_TEXT, f"Pact 4 silently drops {quoted(dropped, 40)}: {remark.message}"
        checker.report(code, remark, message, help=remark.help, fixes=fixes)


def _report_recursion(checker: Checker) -> None:
    """Report a cycle once: where a definition uses itself, or one that comes earlier in the file."""
    unit = checker.unit
    for node, other in checker.mentions:
        is_near = other is unit or (header_of(other) is header_of(unit) and other.precedes(unit))
        if is_near and other.file is unit.file and _body_result_of(other) is None:
            advice = "Pact allows no recursion; `map` and `fold` repeat an action"
            checker.report(codes.CIRCULAR_DEFINITION, node, messages.depends_on_itself(node.text), help=advice)
            return


def _check_expression(checker: Checker, tree: Node) -> None:
    """The unit of `abacist eval`."""
    for name, text in checker.unit.file.options.variables.items():
        checker.bind(Node("NAME", 0, 0, name), _variable(checker, name, text), SymbolKind.PARAMETER, True)
    _check_forms(checker, tree)


def check_value(unit: Unit, type_: Type) -> Facts:
    checker = _Inference(unit, None)
    _check_forms(checker, unit.tree)
    found = checker.facts.result.type if checker.facts.result else None
    if isinstance(found, Type) and not fits(found, type_):
        checker.facts.report(codes.TYPE_MISMATCH, unit.tree, messages.wrong_type(quoted(type_), quoted(found)))
    return checker.facts


def _check_forms(checker: Checker, tree: Node) -> None:
    file, reader = checker.unit.file, Reader(checker.text)
    if not tree.children:
        checker.report(codes.SYNTAX_ERROR, tree, "expected an expression")
        return
    if file.dialect in MODEL_DIALECTS:
        if len(tree.children) > 1:
            reader.refuse(tree.children[1], "expected one expression")
        typed = Properties(checker, file.dialect).infer(tree.children[0])
    else:
        reader.note_tokens(tree)
        nodes = [reader.expression(item) for item in tree.children]
        typed = call_faults.as_value(checker, nodes[-1], expressions.infer_body(checker, nodes))
        checker.record(nodes[-1], typed)
    for problem in reader.problems:
        checker.report(codes.SYNTAX_ERROR, problem, problem.message, help=problem.help)
    _report_remarks(checker, reader.remarks)
    checker.facts.result = checker.facts.expressions[-1]
    checker.facts.failure = typed.outcome if isinstance(typed.outcome, Failure) else None


def _variable(checker: Checker, name: str, text: str) -> Typed:
    parse, reader, facts = PARSER.parse(text, FORMS), Reader(text), Facts(checker.unit)
    items = parse.tree.children
    node, end = reader.type(items, 0, parse.tree)
    type_ = TypeReader(checker.names, facts).read(node)
    faults = [problem.message for problem in (*parse.problems, *reader.problems)]
    faults += [diagnostic.message for diagnostic in facts.diagnostics]
    if faults or end < len(items):
        reason = faults[0] if faults else "there is more after the type"
        raise BadOption.unreadable_type(name, text, reason)
    value = checker.unit.file.options.values.get(name)
    if value is None:
        return Typed(type_)
    given = given_value(checker.unit, name, value, type_)
    assert isinstance(given.type, Type) and is_value(given.value)
    return Typed(given.type, given.value)
