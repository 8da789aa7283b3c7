"""Finds the use that fails once a local has a type which the checker could not give it.

That is the type of an argument for a parameter with no annotation, and that of a default for a row that is absent.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from abacist.languages.pact import codes
from abacist.languages.pact.check.inference import check
from abacist.languages.pact.data import types
from abacist.languages.pact.data.types import BOOL, DECIMAL, INTEGER, STRING, UNKNOWN, Type
from abacist.languages.pact.library.builtins import natives, select
from abacist.languages.pact.library.dialects import dialect_named
from abacist.languages.pact.library.natives import Native
from abacist.languages.pact.lint.behaviours import Trace, shown
from abacist.languages.pact.lint.terms import Form, Term
from abacist.languages.pact.lint.tracer import Use
from abacist.languages.pact.names.declarations import signature_of, table_of
from abacist.languages.pact.syntax.definitions import Declaration
from abacist.languages.pact.syntax.lexer import string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics.diagnostics import Diagnostic, Related, Severity, finding
from abacist.semantics.facts import Call, Facts
from abacist.semantics.files import Unit
from abacist.semantics.overloads import Refusal
from abacist.semantics.queries import query
from abacist.semantics.symbols import Symbol, UnitSpan
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix, meet
from abacist.text.wording import quoted

_SCALARS = (INTEGER, DECIMAL, STRING, BOOL)
_VALUE_KINDS = ("integer", "decimal", "string", "bool", "time", "guard", "list", "object")
_BODIES = ("do", "with-capability")  # These may skip code only by failing.


class _Refused(NamedTuple):
    reason: str
    unit: Unit
    call: int  # Its position in `Facts.calls`.

    def related(self) -> Related:
        extent = check(self.unit).calls[self.call].extent
        return Related(UnitSpan(self.unit, extent.start, extent.end), "it fails here")


class _Retyping:
    def __init__(self, facts: Facts, enters_branches: bool = False) -> None:
        self.refused: _Refused | None = None
        self._facts = facts
        self._enters_branches = enters_branches
        self._dialect = dialect_named(facts.unit.file.dialect).name
        self._calls = {call.extent.start: number for number, call in enumerate(facts.calls)}
        self._types: dict[int, Type] = {}  # By the offset of each use of a local that has a new type.
        self._offsets: list[int] = []

    def give(self, name: Node, type_: Type) -> None:
        symbol = Symbol(self._facts.unit, f"{name.text}@{name.start}")
        self._types.update((item.start, type_) for item in self._facts.references if item.symbol == symbol)
        self._offsets = sorted(self._types)

    def body(self, nodes: Sequence[Node]) -> Type | None:
        found = [self._type(node) for node in nodes]
        return found[-1] if found else None

    def _type(self, node: Node) -> Type | None:
        """The new type of an expression, if it has one."""
        index = bisect_left(self._offsets, node.start)
        if self.refused or index == len(self._offsets) or self._offsets[index] >= node.end:
            return None
        if node.kind == "NAME":
            return self._types.get(node.start)
        if node.kind == "let":
            for name, annotation, value in (item.children for item in node.children[1].children if item.children):
                if (type_ := self._type(value)) and not annotation:
                    self.give(name, type_)
            return self.body(node.children[2:])
        if node.kind == "call":
            return self._call(node)
        if node.kind != "lambda" or self._enters_branches:
            self.body(node.children)
        return None

    def _call(self, node: Node) -> Type | None:
        number, nodes = self._calls.get(node.start), node.children[1:]
        call = None if number is None else self._facts.calls[number]
        native = natives(self._dialect).get(node.children[0].text) if call else None
        if call and native and not isinstance(call.target, Symbol) and native.traits.may_skip_code:
            is_run = self._enters_branches or native.name in _BODIES
            if not native.traits.expects_failure and native.name != "try":
                self.body(nodes if is_run else nodes[:1] if native.name in ("if", "and", "or", "enforce") else ())
            return None
        given = [self._type(item) for item in nodes]
        if number is None or call is None or len(call.types) != len(given) or self.refused:
            return None
        if isinstance(call.target, Symbol):
            self._pass_on(call.target, given, number)
        elif native and native.traits.writes_row and len(nodes) == 3 and nodes[2].kind == "object":
            self._store(call, nodes[2], number)
        elif native and any(given) and len(given) in native.counts:
            return self._select(native, call, given, number)
        return None

    def _select(self, native: Native, call: Call, given: Sequence[Type | None], number: int) -> Type | None:
        known = tuple(type_ if isinstance(type_, Type) else UNKNOWN for type_ in call.types)
        selection = select(native.name, tuple(new or old for new, old in zip(given, known, strict=True)), self._dialect)
        if isinstance(selection, Refusal):
            if not isinstance(select(native.name, known, self._dialect), Refusal):  # That is reported where it is.
                self._refuse(selection.message, number)
            return None
        return selection.result if selection.result in _SCALARS else None

    def _pass_on(self, callee: Symbol, given: Sequence[Type | None], number: int) -> None:
        parameters = signature_of(callee.unit).parameters or ()
        if len(parameters) != len(given) or not any(given):
            return
        for parameter, type_ in zip(parameters, given, strict=True):
            if type_ and not types.fits(type_, parameter.type):
                name, wanted = quoted(parameter.name), quoted(parameter.type)
                self._refuse(f"the parameter {name} of {quoted(callee.key)} takes {wanted}", number)
                return
        self.refused = _refusal_in(callee.unit, _untyped(callee, given))

    def _store(self, call: Call, row: Node, number: int) -> None:
        table = call.types[0]
        for key, value in (pair.children for pair in row.children):
            column = types.field_of(table, string_of(key)) if isinstance(table, Type) else None
            if column and (type_ := self._type(value)) and not types.fits(type_, column):
                self._refuse(f"the column {quoted(string_of(key))} takes {quoted(column)}", number)

    def _refuse(self, reason: str, number: int) -> None:
        self.refused = self.refused or _Refused(reason, self._facts.unit, number)


def _untyped(callee: Symbol, given: Sequence[object]) -> tuple[Type | None, ...]:
    """The types of the arguments that go to parameters with no annotation."""
    pairs = zip(signature_of(callee.unit).parameters or (), given, strict=False)
    return tuple(
        type_ if item.type == UNKNOWN and isinstance(type_, Type) and type_.kind in _VALUE_KINDS else None
        for item, type_ in pairs
    )


@query(on_cycle=None)
def _refusal_in(unit: Unit, given: tuple[Type | None, ...]) -> _Refused | None:
    tree = unit.tree
    if not (any(given) and isinstance(tree, Declaration) and tree.kind in ("defun", "defcap")) or unit.broken:
        return None
    retyping = _Retyping(check(unit))
    for parameter, type_ in zip(tree.parameters.children, given, strict=False):
        if type_:
            retyping.give(parameter.children[0], type_)
    retyping.body(tree.body)
    return retyping.refused


def argument_faults(trace: Trace) -> Iterator[Diagnostic]:
    for node, callee in trace.calls:
        parameters = signature_of(callee.unit).parameters or ()
        if len(parameters) != len(node.children) - 1 or UNKNOWN not in [item.type for item in parameters]:
            continue
        call = next((call for call in trace.facts.calls if call.extent is node and call.target == callee), None)
        given = _untyped(callee, call.types) if call else ()
        refused = _refusal_in(callee.unit, given) if any(given) else None
        if refused and not any(
            meet(item, node) for item in trace.facts.diagnostics if item.severity is not Severity.HINT
        ):
            message = f"{quoted(callee.key)} cannot work with these arguments: {refused.reason}"
            advice = "convert the argument, and give the parameter a type so that each call is checked"
            yield finding(codes.UNTYPED_PARAMETER, node, message, help=advice, related=[refused.related()])


def default_faults(trace: Trace, use: Use) -> Iterator[Diagnostic]:
    """For `with-default-read`."""
    binding = use.node.children[-1]
    if binding.kind != "binding" or len(use.arguments) != 3 or use.arguments[2].form is not Form.OBJECT:
        return
    table, defaults, written = use.arguments[0].symbol, use.arguments[2].fields, use.node.children[3]
    columns = types.fields_by_name(table_of(table.unit)) if table else {}
    pairs = (pair.children for pair in binding.children[0].children if pair.kind == "pair")
    for key, named in (pair for pair in pairs if pair[0].kind in STRINGS and pair[1]):
        name = string_of(key)
        if name in defaults:
            yield from _wrong_default(trace, use.node, name, named, defaults[name], columns)
        elif name in columns or not columns:  # Otherwise the checker reports the key.
            message = f"the default has no {quoted(name)}, so this fails whenever the row is absent"
            advice = f"add {quoted(name)} to the default"
            related = [Related(UnitSpan(trace.unit, written.start, written.end), "the default")]
            yield finding(codes.DEFAULT_LACKS_COLUMN, key, message, help=advice, related=related)


def _wrong_default(
    trace: Trace, call: Node, column: str, named: Node, default: Term, columns: Mapping[str, Type]
) -> Iterator[Diagnostic]:
    found, wanted = _literal_type(default), columns.get(column, UNKNOWN)
    if found is None or types.fits(found, wanted):
        return
    name, annotation = named.children
    is_number = {found, wanted} == {INTEGER, DECIMAL}
    # A default of quite another type is often a mark for "absent", which a branch tests first.
    retyping = _Retyping(trace.facts, enters_branches=is_number and not default.name.startswith("-"))
    retyping.give(name, found)
    retyping.body(call.children[-1].children[1:])
    if annotation.text == str(wanted) and trace.dialect.enforces_binding_annotations:
        reason, related = f"{quoted(name.text)} takes {quoted(wanted)}", []
    elif retyping.refused:
        reason, related = retyping.refused.reason, [retyping.refused.related()]
    else:
        return
    written = call.children[3]
    pairs = written.children if written.kind == "object" else ()
    at = next((pair.children[1] for pair in pairs if string_of(pair.children[0]) == column), written)
    message = f"the default {shown(default)} is no {quoted(wanted)}, so this fails when the row is absent: {reason}"
    fixes = [Fix("Write it as a decimal", (Edit(at.end, at.end, ".0"),))] if is_number and at.kind == "INTEGER" else []
    advice = f"give it the type of the column {quoted(column)}"
    yield finding(codes.DEFAULT_WRONG_TYPE, at, message, help=advice, fixes=fixes, related=related)


def _literal_type(term: Term) -> Type | None:
    if term.form is not Form.LITERAL:
        return None
    if term.string is not None:
        return STRING
    if term.head in ("true", "false"):
        return BOOL
    return DECIMAL if "." in term.name else INTEGER
