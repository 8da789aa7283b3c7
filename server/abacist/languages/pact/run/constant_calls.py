"""Runs a call on constants, outside any script. Whatever would read or change the world ends it without a value."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from abacist.languages.pact.data.values import ListValue, Value, exact_text
from abacist.languages.pact.library.builtins import natives
from abacist.languages.pact.library.dialects import Dialect, dialect_named
from abacist.languages.pact.names.lookup import Member, Namespace, member_named
from abacist.languages.pact.names.modules import Doubt, dotted, enclosure_of
from abacist.languages.pact.run.annotations import TYPE_FAULT, Annotation, Schema
from abacist.languages.pact.run.compiler import Compiler, Form, Linker, unsupported
from abacist.languages.pact.run.definitions import compile_definition, compile_schema
from abacist.languages.pact.run.forms import FORMS, Refusal
from abacist.languages.pact.run.machine import RECURSION, Builtin, Context, DefinedFunction, Machine, as_value
from abacist.languages.pact.run.pure_natives import pure_natives
from abacist.languages.pact.run.state import Code, Definition, Frame, Module
from abacist.languages.pact.runtime.faults import MALFORMED, WRONG_ARGUMENTS
from abacist.languages.pact.syntax.definitions import Declaration
from abacist.languages.pact.syntax.reader import Only
from abacist.semantics.calls import NOT_CONSTANT
from abacist.semantics.constants import MAX_STEPS, Budget, Failure, OverBudget, Undecided, Unsupported
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.semantics.symbols import UnitSpan
from abacist.syntax.tree import Node

# A result says what it cost only this roughly, so that most edits to a body leave the result as it is.
_COST_UNIT = 5_000
_MAX_DEPTH = 32  # Of calls. Without a limit, each function of a long chain would run all those after it.
_FAULTS_OF_SHAPE = (WRONG_ARGUMENTS, TYPE_FAULT, MALFORMED)  # Pact 4 has other rules for these.


class Failed(NamedTuple):
    message: str
    name: str
    place: UnitSpan | None
    units: tuple[Unit, ...]  # The definitions that were running.
    is_deliberate: bool  # It is that of a form such as `(enforce false ...)`.


class CallResult(NamedTuple):
    """With neither a value nor a failure, the call is not constant or is too costly."""

    value: Value | None = None
    failed: Failed | None = None
    cost: int = 0


class _ConstantMachine(Machine):
    def check_result(self, result: Value, annotation: Annotation) -> None:
        try:
            super().check_result(result, annotation)
        except Failure:
            raise Unsupported("the REPL refuses this result, and the chain does not") from None


class StaticLinker(Linker):
    """Resolves names as the checker does. It reads another definition only when the code reaches it."""

    def __init__(self, unit: Unit) -> None:
        dialect = dialect_named(unit.file.dialect)
        super().__init__(dialect, _natives(dialect), _forms(dialect))
        self._unit = unit

    def reference(self, token: Node) -> Code:
        def run(frame: Frame) -> Any:
            if len(frame[0].machine.stack) >= _MAX_DEPTH:
                raise Unsupported(NOT_CONSTANT)
            member = self._member(token)
            if member and member.unit and member.kind == "defun" and (definition := _compiled(member.unit)):
                return DefinedFunction(definition, frame[0])
            if member and member.unit and member.kind == "defconst":
                value = _constant_value(member.unit)
                if value is not None:
                    return value
            raise Unsupported(NOT_CONSTANT)

        return run

    def schema(self, token: Node) -> Schema | None:
        member = self._member(token)
        return _schema(member.unit) if member and member.unit and member.kind == "defschema" else None

    def interface(self, token: Node) -> str:
        return dotted(token)

    def member_of(self, context: Context, reference: Any, name: str) -> Any:
        raise Unsupported(NOT_CONSTANT)

    def hides_native(self, token: Node) -> bool:
        return self.dialect.natives_can_be_hidden and Namespace(self._unit).defines(token.text)

    def _member(self, token: Node) -> Member | None:
        # A new one each time: a namespace remembers what it found, and the running query would not depend on that.
        member = member_named(Namespace(self._unit), dotted(token))
        return member if member and member.doubt is Doubt.NONE else None


@cache
def _natives(dialect: Dialect) -> dict[str, Builtin]:
    def refuse(context: Context, arguments: Sequence[Any]) -> Any:
        raise Unsupported(NOT_CONSTANT)

    known = natives(dialect.name).values()
    others = [native.name for native in known if not (native.traits.is_head_only or native.repl_only)]
    return {name: Builtin(name, (), refuse) for name in others} | pure_natives(dialect)


@cache
def _forms(dialect: Dialect) -> dict[str, Form]:
    def not_constant(compiler: Compiler, node: Node) -> Code:
        return unsupported(NOT_CONSTANT)

    known = natives(dialect.name)
    special = [name for name, native in known.items() if native.traits.is_head_only or name in FORMS]
    return {name: FORMS.get(name, not_constant) for name in special}


def _is_readable(unit: Unit) -> bool:
    tree = unit.tree
    if unit.broken or not isinstance(tree, Declaration):
        return False
    is_legacy = dialect_named(unit.file.dialect).has_legacy_syntax
    return all((remark.only is not Only.PACT5) == is_legacy for remark in tree.remarks)


def _empty_definition(unit: Unit) -> Definition:
    tree = unit.tree
    assert isinstance(tree, Declaration)
    return Definition(tree.kind, tree.name.text, Module(enclosure_of(unit).name), unit)


@query(on_cycle=None)
def _compiled(unit: Unit) -> Definition | None:
    if not _is_readable(unit):
        return None
    definition = _empty_definition(unit)
    try:
        compile_definition(definition, StaticLinker(unit))
    except Failure:
        return None
    return definition if definition.body else None


@query(on_cycle=None)
def _schema(unit: Unit) -> Schema | None:
    return compile_schema(_empty_definition(unit), StaticLinker(unit)) if _is_readable(unit) else None


@query(on_cycle=None)
def _constant_value(unit: Unit) -> Value | None:
    definition = _compiled(unit)
    if definition is None:
        return None

    def evaluate(context: Context) -> Any:
        assert definition.body
        value = as_value(definition.body([context, *definition.blank_locals]))
        if definition.result:
            context.machine.check_result(value, definition.result)
        return value

    return run_on_constants(evaluate, dialect_named(unit.file.dialect), Budget()).value


@dataclass(frozen=True)
class _Arguments:
    """As the key of a query. Python takes 1 and True for the same key, so they are compared as text."""

    text: str
    values: tuple[Value, ...] = field(compare=False)


def call_result(unit: Unit, arguments: Sequence[Value]) -> CallResult:
    """What the `defun` in a unit gives. A caller is checked again only if this changes."""
    try:
        text = exact_text(ListValue(arguments))
    except OverBudget:
        return CallResult()
    return _call_result(unit, _Arguments(text, tuple(arguments)))


@query(on_cycle=CallResult())
def _call_result(unit: Unit, arguments: _Arguments) -> CallResult:
    definition = _compiled(unit)
    if definition is None:
        return CallResult()
    budget = Budget()
    result = run_on_constants(
        lambda context: DefinedFunction(definition, context).apply(arguments.values),
        dialect_named(unit.file.dialect),
        budget,
    )
    return result._replace(cost=(MAX_STEPS - budget.left) // _COST_UNIT * _COST_UNIT)


def run_on_constants(action: Callable[[Context], Any], dialect: Dialect, budget: Budget) -> CallResult:
    machine = _ConstantMachine(budget, dialect)
    try:
        return CallResult(as_value(action(Context(machine))))
    except (Undecided, RecursionError):
        return CallResult()
    except Failure as failure:
        if failure.name == RECURSION:  # The checker reports it. Two modules of one name also end here.
            return CallResult()
        if dialect.has_legacy_computations and failure.name in _FAULTS_OF_SHAPE:
            return CallResult()
        units = tuple(call.definition.unit for call in machine.stack)
        is_deliberate = isinstance(failure, Refusal) and not failure.is_conditional
        return CallResult(failed=Failed(failure.message, failure.name, machine.place, units, is_deliberate))
