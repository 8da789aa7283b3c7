"""Runs a function on constants. The checker's own rules give each expression its value; this adds the control flow."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, NoReturn

from abacist.languages.archetype.check import branches, calls, instructions
from abacist.languages.archetype.check.checker import Checker, ExpressionRule, Summary, Surroundings, Typed
from abacist.languages.archetype.check.returns import Ending, ending_of
from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.types import BOOL, INT, NAT, STRING, UNIT, UNKNOWN, Type
from abacist.languages.archetype.data.values import Constant, Outcome, parts_of, write
from abacist.languages.archetype.library import evaluation
from abacist.languages.archetype.library.operators import COMPOUND_ASSIGNMENTS, select_operator
from abacist.languages.archetype.names.declarations import head_of
from abacist.languages.archetype.runtime.arithmetic import NEGATIVE_NAT
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import bare, plain_name
from abacist.semantics.calls import NOT_CONSTANT, BodyCheck, CallResult, InnerFailure, Run, inner_failure
from abacist.semantics.constants import NO_VALUE, Failure, Unsupported
from abacist.semantics.files import Unit
from abacist.semantics.overloads import Selection
from abacist.semantics.symbols import Definition
from abacist.syntax.tree import Node
from abacist.text.spans import Spanned
from abacist.text.wording import shortened

_MAX_FAILURE_NAME = 200


class Rules(NamedTuple):
    """What a run takes from the checker."""

    expressions: Mapping[str, ExpressionRule]
    summary_of: Callable[[Unit], Summary]
    body_check: Callable[[Unit], BodyCheck]


def run_call(rules: Rules, unit: Unit, arguments: Sequence[Constant], steps: int) -> CallResult[Constant]:
    run = Run(steps)
    return run.result_of(lambda: _Runner(rules, run, unit).call(arguments))


class _Runner(Checker):
    """One call. Its facts are not kept. A branch that is not taken is dead: it has a type, and nothing in it runs."""

    def __init__(self, rules: Rules, run: Run, unit: Unit) -> None:
        super().__init__(unit)
        self.result: Outcome = NO_VALUE
        self._rules = rules
        self._run = run
        self._body = rules.body_check(unit)
        self._is_there_to_fail = False
        self._is_in_expression = False

    def call(self, arguments: Sequence[Constant]) -> Constant:
        if not self._body.compiles:
            raise Unsupported("the function does not compile")
        _, parameters, _, body = self.unit.tree.children
        result = head_of(self.unit).result
        self.place = Surroundings(result)
        # A call such as `abort()` or `check(false)` is there to fail.
        has_false = any(map(evaluation.is_false, arguments))
        self._is_there_to_fail = has_false or not arguments or ending_of(body) is Ending.FAILS
        for parameter, argument in zip(parameters.children, arguments, strict=True):
            self.bind(parameter.children[0], Typed(argument.type, argument), "parameter")
        with self._run.inside_call():
            self.check_instruction(body)
        return _constant(self.result) if result else Constant(UNIT, ())

    def synthesize(self, node: Node, expected: Type | None) -> Typed:
        """The rules know in which order operands run. So a failure ends the run only once the whole has it."""
        node = bare(node)
        rule = _EXPRESSIONS.get(node.kind) or self._rules.expressions[node.kind]
        is_part, self._is_in_expression = self._is_in_expression, True
        typed = rule(self, node, expected)
        self._is_in_expression = is_part
        outcome = typed.outcome
        self._run.step(outcome.value if isinstance(outcome, Constant) else None)
        if self.is_dead or isinstance(outcome, Constant):
            return typed
        if not isinstance(outcome, Failure):
            raise Unsupported(NOT_CONSTANT)
        failure = inner_failure(outcome, self.unit, node, self._body, node.kind == "fail" and self._is_there_to_fail)
        if not is_part:
            raise failure
        return typed._replace(outcome=failure)

    def check_instruction(self, node: Node) -> None:
        if self.is_dead:
            return
        self._run.step()
        if node.kind not in _INSTRUCTIONS:
            raise Unsupported(NOT_CONSTANT)
        _INSTRUCTIONS[node.kind](self, node)

    def summary_of(self, unit: Unit) -> Summary:
        return self._rules.summary_of(unit)

    def call_outcome(self, unit: Unit, arguments: Sequence[Constant]) -> Outcome:
        try:
            return _Runner(self._rules, self._run, unit).call(arguments)
        except InnerFailure as failure:
            return failure

    def bind(self, token: Node, typed: Typed, keyword: str, after: Spanned | None = None) -> Definition[Type]:
        local = super().bind(token, typed, keyword, after)
        local.value = typed.outcome.value if isinstance(typed.outcome, Constant) else NO_VALUE
        return local

    def bind_new(self, token: Node, typed: Typed, keyword: str, after: Spanned | None = None) -> Definition[Type]:
        return self.bind(token, typed, keyword, after)

    def value(self, node: Node, expected: Type | None = None) -> Constant:
        return _constant(self.infer(node, expected).outcome)

    def settle(self, node: Node, outcome: Outcome) -> Constant:
        """The value of an instruction, which may fail."""
        if isinstance(outcome, Failure):
            raise inner_failure(outcome, self.unit, node, self._body)
        return _constant(outcome)

    def fail(self, node: Node, message: str, error: Constant) -> NoReturn:
        """End the run as the code asks."""
        name = shortened(error.value if error.type == STRING else write(error), _MAX_FAILURE_NAME)
        raise inner_failure(Failure(message, name), self.unit, node, self._body, self._is_there_to_fail)


def _constant(outcome: Outcome) -> Constant:
    if not isinstance(outcome, Constant):
        raise Unsupported(NOT_CONSTANT)
    return Constant(outcome.type, outcome.value)


def _applied(checker: Checker, token: Node, body: Node, argument: Outcome, expected: Type | None = None) -> Typed:
    """The `x -> body` of `map` or `fold`."""
    with checker.scopes.block(body):
        type_ = argument.type if isinstance(argument, Constant) else UNKNOWN
        checker.bind(token, Typed(type_, argument), "loop variable")
        return checker.infer(body, expected)


def _fold(checker: Checker, node: Node, expected: Type | None) -> Typed:
    start, token, body = node.children
    first = checker.infer(start)
    outcome = first.outcome
    while isinstance(outcome, Constant) and outcome.value.name == "left":
        outcome = _applied(checker, token, body, outcome.value.arguments[0], first.type).outcome
    result = first.type.arguments[1] if first.type.arguments else UNKNOWN
    return Typed(result, outcome.value.arguments[0] if isinstance(outcome, Constant) else outcome)


def _map(checker: Checker, node: Node, expected: Type | None) -> Typed:
    source_node, token, body = node.children
    source = checker.infer(source_node)
    with checker.dead_if(True), checker.scopes.block(node):
        checker.bind(token, Typed(types.tuple_of(*(source.type.arguments or [UNKNOWN]))), "loop variable")
        type_ = Type(source.type.kind, (*source.type.arguments[:-1], checker.infer(body).type))
    if not isinstance(source.outcome, Constant):
        return Typed(type_, source.outcome)
    items = []
    for item in parts_of(source.outcome):
        outcome = _applied(checker, token, body, item).outcome
        if not isinstance(outcome, Constant):
            return Typed(type_, outcome)
        is_entry = type_.kind == "map"
        items.append(evaluation.make_tuple([evaluation.component_of(item, 0), outcome]) if is_entry else outcome)
    if type_.kind == "option":
        return Typed(type_, evaluation.make_some(items[0]) if items else evaluation.make_none(type_))
    return Typed(type_, evaluation.make_list(type_, items))


def _content(runner: _Runner, statement: Node, option: Node, type_: Type | None, error: Node) -> Constant:
    """What `?=` or `?:=` takes out of an option."""
    found = runner.value(option, types.option_of(type_) if type_ else None)
    if found.value is None:
        failing = runner.value(error) if error else Constant(STRING, "OPTION_IS_NONE")
        runner.fail(option, "the option is `none`", failing)
    return runner.settle(statement, evaluation.content_of(found))


def _option_local(runner: _Runner, node: Node) -> None:
    keyword, names, written, option, error = node.children
    content = _content(runner, node, option, runner.read_type(written) if written else None, error)
    if len(names.children) > 1:
        raise Unsupported("`?=` binds several names")
    runner.bind(names.children[0], Typed(content.type, content), keyword.kind)


def _option_assignment(runner: _Runner, node: Node) -> None:
    target, option, error, _ = node.children
    _store(runner, target, _content(runner, node, option, runner.value(target).type, error))


def _assignment(runner: _Runner, node: Node) -> None:
    target, operator, value = node.children
    old = runner.value(target)
    if operator.kind not in COMPOUND_ASSIGNMENTS:
        _store(runner, target, runner.value(value, old.type))
        return
    operand = runner.infer(value)
    selection = select_operator(COMPOUND_ASSIGNMENTS[operator.kind], (old.type, operand.type))
    if not isinstance(selection, Selection):
        raise Unsupported(NOT_CONSTANT)
    new = runner.settle(node, evaluation.evaluate(selection, [old, operand.outcome]))
    if (old.type, new.type) == (NAT, INT):
        new = runner.settle(node, Constant(NAT, new.value) if new.value >= 0 else NEGATIVE_NAT)
    if new.type != old.type:
        raise Unsupported("the compiler does not cast this result, and emits invalid Michelson")
    _store(runner, target, new)


def _store(runner: _Runner, target: Node, new: Constant) -> None:
    """Set a local, or one field or component of a local."""
    target = bare(target)
    is_part = target.kind in ("member", "index")
    local = runner.scopes.get(name_of(plain_name(target.children[0] if is_part else target)))
    if local is None:
        raise Unsupported(NOT_CONSTANT)
    if is_part:
        whole = runner.value(target.children[0])
        parts: list[Outcome] = list(parts_of(whole))
        if whole.type.kind == "record":
            names = [field.name for field in whole.value]
            parts[names.index(name_of(target.children[2]))] = new
            new = _constant(evaluation.make_record(whole.type, names, parts))
        elif whole.type.kind == "tuple":
            parts[runner.value(target.children[1]).value] = new
            new = _constant(evaluation.make_tuple(parts))
    if new.type != local.type:
        raise Unsupported(NOT_CONSTANT)
    local.value = new.value


def _method_call(runner: _Runner, node: Node) -> None:
    _store(runner, node.children[0], runner.value(node))


def _call(runner: _Runner, node: Node) -> None:
    if runner.place.result is None:
        raise Unsupported("the compiler crashes if one function without a result calls another")
    runner.settle(node, calls.check_call(runner, node, is_instruction=True).outcome)


def _run_body(runner: _Runner, body: Node, names: Sequence[Node], values: Sequence[Constant]) -> None:
    with runner.scopes.block(body):
        for token, value in zip(names, values, strict=True):
            runner.bind(token, Typed(value.type, value), "loop variable")
        runner.check_instruction(body)


def _for(runner: _Runner, node: Node) -> None:
    names, source, body = node.children
    for item in parts_of(runner.value(source)):
        _run_body(runner, body, names.children, list(parts_of(item)) if len(names.children) > 1 else [item])


def _iter(runner: _Runner, node: Node) -> None:
    token, first_node, last_node, body = node.children
    last = runner.value(last_node, INT).value  # The compiler works this out first.
    first = runner.value(first_node, INT).value if first_node else 0
    for index in range(first, last + 1):
        _run_body(runner, body, [token], [Constant(INT, index)])


def _while(runner: _Runner, node: Node) -> None:
    condition, body = node.children
    while runner.value(condition, BOOL).value:
        runner.check_block(body)


def _match(runner: _Runner, node: Node) -> None:
    if node.children[0].kind == "match_detach":
        raise Unsupported("`match_detach` is not run")
    branches.INSTRUCTIONS["match"](runner, node)


def _return(runner: _Runner, node: Node) -> None:
    runner.result = runner.value(node.children[0], runner.place.result)


def _fail(runner: _Runner, node: Node) -> None:
    keyword, error_node = node.children
    error = runner.value(error_node)
    if keyword.kind == "fail":
        runner.fail(node, "`fail` is reached", error)
    if error.value is not None:
        runner.fail(node, "`fail_some` is given a `some`", _constant(evaluation.content_of(error)))


def _guard(runner: _Runner, node: Node) -> None:
    keyword, condition, error = node.children
    holds = runner.value(condition, BOOL).value
    if keyword.kind == "do_require" and not holds:
        runner.fail(node, "the condition of `do_require` is false", runner.value(error))
    if keyword.kind == "do_fail_if" and holds:
        runner.fail(node, "the condition of `do_fail_if` is true", runner.value(error))


_EXPRESSIONS: dict[str, ExpressionRule] = {"fold": _fold, "map": _map}
_INSTRUCTIONS: dict[str, Callable[[_Runner, Node], object]] = {
    **{kind: instructions.INSTRUCTIONS[kind] for kind in ("block", "sequence", "parentheses", "nothing", "local")},
    "if": branches.INSTRUCTIONS["if"],
    "match": _match,
    "option_local": _option_local,
    "assignment": _assignment,
    "option_assignment": _option_assignment,
    "method_call": _method_call,
    "call": _call,
    "for": _for,
    "iter": _iter,
    "while": _while,
    "return": _return,
    "fail": _fail,
    "guard": _guard,
}
