"""Runs a function on constants. The checker's own rules give each expression its value; this adds the control flow."""

from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from abacist.languages.adama.check import variables
from abacist.languages.adama.check.checker import UNKNOWN_VALUE, Checker, ExpressionRule, Typed
from abacist.languages.adama.check.composites import message_with_defaults
from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import INT, VOID, Type
from abacist.languages.adama.data.values import Constant, Outcome, labels_of, parts_of
from abacist.languages.adama.library import evaluation
from abacist.languages.adama.library.operator_selection import select_operator
from abacist.languages.adama.library.operators import operator_entry
from abacist.languages.adama.names.declarations import signature_of
from abacist.languages.adama.syntax.nodes import bare
from abacist.semantics.calls import NOT_CONSTANT, BodyCheck, CallResult, InnerFailure, Run, inner_failure
from abacist.semantics.constants import NO_VALUE, Failure, Unsupported
from abacist.semantics.files import Unit
from abacist.semantics.overloads import Selection
from abacist.semantics.symbols import Definition, Symbol, SymbolKind
from abacist.semantics.table import Form
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Span, Spanned

_STEPS_BY_ONE = {"++": "+", "--": "-"}
_SHARED = "this may change a value that has another name too"
_STARTING_EMPTY = ("maybe", "list", "array")


class Rules(NamedTuple):
    """What a run takes from the checker."""

    expressions: Mapping[str, ExpressionRule]
    body_check: Callable[[Unit], BodyCheck]


class _Exit(Enum):
    BREAK = auto()
    CONTINUE = auto()
    RETURN = auto()


class _Run(Run):
    def __init__(self, rules: Rules, steps: int) -> None:
        super().__init__(steps)
        self.rules = rules
        self.results: dict[tuple[Unit, tuple[Constant, ...]], Constant] = {}  # A call that ends has changed nothing.

    def call(self, unit: Unit, arguments: tuple[Constant, ...]) -> Constant:
        if (unit, arguments) not in self.results:
            with self.inside_call():
                self.results[unit, arguments] = _Runner(self, unit).call(arguments)
        return self.results[unit, arguments]


def run_call(rules: Rules, unit: Unit, arguments: tuple[Constant, ...], steps: int) -> CallResult[Constant]:
    run = _Run(rules, steps)
    return run.result_of(lambda: run.call(unit, arguments))


class _Runner(Checker):
    """One call. Its facts are not kept. A branch that is not taken is dead: it has a type, and nothing in it runs."""

    def __init__(self, run: _Run, unit: Unit) -> None:
        super().__init__(unit)
        self.result = Constant(VOID, None)
        self.body = run.rules.body_check(unit)
        # An assignment changes a maybe in place. That shows in whatever else holds it, which a run does not follow.
        self.may_share_maybe = False
        # The locals whose message nothing else holds, so that a change to one of its fields shows nowhere else.
        self.unshared: set[Definition[Type]] = set()
        self._owner: Node = ABSENT  # The `a` of the latest `a.b`.
        self.whole: Node = ABSENT  # The outermost expression that is running.
        self._run = run

    def call(self, arguments: Sequence[Constant]) -> Constant:
        tree = self.unit.tree
        if not self.body.compiles:
            raise Unsupported("the function does not compile")
        if tree.kind == "formula":
            return self.value(tree.children[-1])
        signature = signature_of(self.unit)
        self.place = self.place._replace(result=signature.result, sees_document=tree.kind != "function")
        if tree.kind == "dispatch":
            receiver, *arguments = arguments
            self.scopes.define(Span(0, 0), "self", SymbolKind.PARAMETER, receiver.type).value = receiver.value
        parameters = next(child for child in tree.children if child.kind == "parameters").children
        for parameter, type_, argument in zip(parameters, signature.parameters, arguments, strict=True):
            self.bind(parameter.children[2], type_, "parameter").value = argument.value
            self.may_share_maybe = self.may_share_maybe or _may_hold_maybe(type_)
        if self.execute(tree.children[-1]) is not _Exit.RETURN and signature.result.kind != "void":
            raise Unsupported("the function ends without a result")
        return self.result

    def infer(self, node: Node, expected: Type | None = None) -> Typed:
        if node.kind == "member":
            self._owner = node.children[0]
        elif self.unshared and node is not self._owner and (local := self.scopes.get(node.text)):
            self.unshared.discard(local)
        if self.is_dead or not _is_update(node):
            typed = self._run.rules.expressions[node.kind](self, node, expected)
        else:
            typed = _update(self, node)
        outcome = typed.outcome
        self._run.step(outcome.value if isinstance(outcome, Constant) else None)
        if self.is_dead or typed.callee or typed.type.kind == "library":
            return typed
        if isinstance(outcome, Failure):
            raise inner_failure(outcome, self.unit, node, self.body)
        if outcome is NO_VALUE:
            raise Unsupported(NOT_CONSTANT)
        self.may_share_maybe = self.may_share_maybe or _may_hold_maybe(typed.type)
        return typed

    def formula(self, symbol: Symbol) -> Typed | None:
        if symbol.unit.tree.kind != "formula":
            return UNKNOWN_VALUE
        constant = self._run.call(symbol.unit, ())
        return Typed(constant.type, constant)

    def call_outcome(self, call: Spanned, unit: Unit, arguments: tuple[Constant, ...]) -> Outcome:
        try:
            return self._run.call(unit, arguments)
        except InnerFailure as failure:
            return failure

    def execute(self, node: Node) -> _Exit | None:
        self._run.step()
        if node.kind not in _STATEMENTS:
            raise Unsupported(NOT_CONSTANT)
        return _STATEMENTS[node.kind](self, node)

    def execute_branch(self, node: Node, token: Node = ABSENT, value: Constant | None = None) -> _Exit | None:
        """`token` is the name that the branch has for a value."""
        with self.scopes.block(node):
            if value:
                self.bind(token, value.type, "").value = value.value
            return self.execute(node)

    def typed(self, node: Node, expected: Type | None = None) -> Typed:
        """Run an expression that is no part of another."""
        self.whole = node
        return self.infer(node, expected)

    def value(self, node: Node) -> Constant:
        return _constant(self.typed(node).outcome)


def _constant(outcome: Outcome) -> Constant:
    if not isinstance(outcome, Constant):
        raise Unsupported(NOT_CONSTANT)
    return outcome


def _may_hold_maybe(type_: Type) -> bool:
    return type_.kind == "message" or any(part.kind == "maybe" or _may_hold_maybe(part) for part in type_.arguments)


def _is_update(node: Node) -> bool:
    return node.kind in ("compound", "postfix") or (node.kind == "prefix" and node.children[0].kind in _STEPS_BY_ONE)


def _changed_local(runner: _Runner, target: Node) -> Definition[Type]:
    """The local of a target, which is a local or one field of a local."""
    target = bare(target)
    local = runner.scopes.get((target.children[0] if target.kind == "member" else target).text)
    if local is None:
        raise Unsupported(NOT_CONSTANT)
    return local


def _store(runner: _Runner, target: Node, new: Constant) -> None:
    local, target = _changed_local(runner, target), bare(target)
    if target.kind == "member":
        if local not in runner.unshared or new.type.arguments or new.type.kind == "message":
            raise Unsupported(_SHARED)
        whole = Constant(types.native(local.type), local.value)
        fields = dict(zip(labels_of(whole), parts_of(whole), strict=True)) | {target.children[1].text: new}
        new = _constant(message_with_defaults(runner, whole.type, fields))
    elif local.type.kind == "message" or (local.type.kind == "maybe" and _is_maybe_shared(runner, local)):
        raise Unsupported(_SHARED)
    local.value = new.value


def _is_maybe_shared(runner: _Runner, local: Definition[Type]) -> bool:
    return runner.may_share_maybe or local.kind is SymbolKind.PARAMETER


def _update(runner: _Runner, node: Node) -> Typed:
    """`x += y`, `x++` and their like, which compute as the plain operator does."""
    operator, target = node.children[:2] if node.kind == "prefix" else node.children[1::-1]
    local = _changed_local(runner, target)
    if node is not runner.whole and sum(part.text == local.name for part in runner.whole.walk()) > 1:
        raise Unsupported("the compiler swaps the operands of some operators, so the order is not known")
    old = _constant(runner.infer(target).outcome)
    operand = _constant(runner.infer(node.children[2]).outcome) if node.kind == "compound" else Constant(INT, 1)
    entry = operator_entry(operator.kind[0], Form.INFIX, runner.dialect)
    selection = select_operator(entry, (old.type, operand.type), runner.dialect)
    if not isinstance(selection, Selection) or selection.result != old.type or old.type.arguments:
        raise Unsupported(NOT_CONSTANT)
    new = _constant(evaluation.evaluate(selection, [old, operand]))
    _store(runner, target, new)
    return Typed(old.type, old if node.kind == "postfix" else new)


def _block(runner: _Runner, node: Node) -> _Exit | None:
    with runner.scopes.block(node):
        return _statements(runner, node.children)


def _statements(runner: _Runner, statements: Sequence[Node]) -> _Exit | None:
    for statement in statements:
        if exit_ := runner.execute(statement):
            return exit_
    return None


def _local(runner: _Runner, node: Node) -> None:
    type_node, token, value = node.children
    type_ = runner.types.native(type_node)
    outcome: Outcome = NO_VALUE
    if value:
        outcome = _constant(runner.store(value, runner.typed(value, type_), type_).outcome)
    elif type_.kind in _STARTING_EMPTY:
        outcome = evaluation.make_empty(type_)
    elif type_.kind == "message" and type_.name:
        outcome = message_with_defaults(runner, type_, {})
    local = variables.declare(runner, token, Typed(type_), "", node)
    local.value = outcome.value if isinstance(outcome, Constant) else NO_VALUE
    if type_.kind == "message" and local.value is not NO_VALUE and (not value or value.kind in ("object", "tuple")):
        runner.unshared.add(local)


def _let(runner: _Runner, node: Node) -> None:
    token, value = node.children
    typed = runner.typed(value)
    variables.declare(runner, token, typed, "", node).value = _constant(typed.outcome).value


def _assign(runner: _Runner, node: Node) -> None:
    target, value = node.children
    local = _changed_local(runner, target)
    wanted = runner.value(target).type if bare(target).kind == "member" else local.type
    _store(runner, target, _constant(runner.store(value, runner.typed(value), wanted).outcome))


def _evaluate(runner: _Runner, node: Node) -> None:
    runner.value(node.children[0])


def _assert(runner: _Runner, node: Node) -> None:
    if not runner.value(node.children[0]).value:
        raise Unsupported("the document counts an assertion that fails")


def _if(runner: _Runner, node: Node) -> _Exit | None:
    condition_node, token, then, otherwise = node.children
    condition = runner.value(condition_node)
    content = evaluation.content_of(condition) if condition.type.kind == "maybe" else condition
    if token and isinstance(content, Constant):
        return runner.execute_branch(then, token, content)
    if evaluation.is_true(content):
        return runner.execute_branch(then)
    return runner.execute_branch(otherwise) if otherwise else None


def _loop(runner: _Runner, condition: Node, body: Node, advance: Node = ABSENT) -> _Exit | None:
    while not condition or runner.value(condition).value:
        exit_ = runner.execute_branch(body)
        if exit_ in (_Exit.BREAK, _Exit.RETURN):
            return _past_break(exit_)
        if advance:
            runner.execute(advance)
    return None


def _past_break(exit_: _Exit | None) -> _Exit | None:
    """A `break` goes no further than its loop or `switch`."""
    return None if exit_ is _Exit.BREAK else exit_


def _while(runner: _Runner, node: Node) -> _Exit | None:
    condition, body = node.children
    return _loop(runner, condition, body)


def _do(runner: _Runner, node: Node) -> _Exit | None:
    body, condition = node.children
    exit_ = runner.execute_branch(body)
    return _past_break(exit_) if exit_ in (_Exit.BREAK, _Exit.RETURN) else _loop(runner, condition, body)


def _for(runner: _Runner, node: Node) -> _Exit | None:
    start, condition, advance, body = node.children
    with runner.scopes.block(node):
        runner.execute(start)
        return _loop(runner, condition, body, advance)


def _foreach(runner: _Runner, node: Node) -> _Exit | None:
    token, source, body = node.children
    for item in parts_of(runner.value(source)):
        exit_ = runner.execute_branch(body, token, item)
        if exit_ in (_Exit.BREAK, _Exit.RETURN):
            return _past_break(exit_)
    return None


def _switch(runner: _Runner, node: Node) -> _Exit | None:
    """As in Java, it runs on through the later labels until a `break`."""
    subject_node, body = node.children
    subject = runner.value(subject_node)
    statements = body.children if body.kind == "block" else [body]
    cases = (index for index, label in enumerate(statements) if _is_case_of(runner, label, subject))
    defaults = (index for index, label in enumerate(statements) if label.kind == "default")
    start = next(cases, next(defaults, len(statements)))
    with runner.scopes.block(body):
        # A local of an earlier case is still in scope, and has no value.
        for skipped in statements[:start]:
            if skipped.kind == "local":
                runner.bind(skipped.children[1], runner.types.native(skipped.children[0]), "")
            elif skipped.kind == "let":
                runner.bind(skipped.children[0], types.UNKNOWN, "")
        return _past_break(_statements(runner, statements[start:]))


def _is_case_of(runner: _Runner, label: Node, subject: Constant) -> bool:
    if label.kind != "case":
        return False
    found = runner.value(label.children[0])
    return subject in parts_of(found) if found.type.kind == "array" else subject == found


def _return(runner: _Runner, node: Node) -> _Exit:
    value, wanted = node.children[0], runner.place.result
    if value:
        typed = runner.typed(value, wanted)
        if types.is_bare_for(wanted, typed.type):
            raise Unsupported("the Java for this result is invalid")
        runner.result = _constant(runner.store(value, typed, wanted).outcome)
    return _Exit.RETURN


def _abort(runner: _Runner, node: Node) -> None:
    # A procedure that can abort says so, and its caller is ready for that.
    raise inner_failure(Failure("`abort` is reached"), runner.unit, node, runner.body, is_meant=True)


_STATEMENTS: dict[str, Callable[[_Runner, Node], _Exit | None]] = {
    **dict.fromkeys(("empty_statement", "case", "default"), lambda runner, node: None),
    "break": lambda runner, node: _Exit.BREAK,
    "continue": lambda runner, node: _Exit.CONTINUE,
    "block": _block,
    "local": _local,
    "let": _let,
    "assign": _assign,
    "evaluate": _evaluate,
    "assert": _assert,
    "if": _if,
    "while": _while,
    "do": _do,
    "for": _for,
    "foreach": _foreach,
    "switch": _switch,
    "return": _return,
    "abort": _abort,
}
