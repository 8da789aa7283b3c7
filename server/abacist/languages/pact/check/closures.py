"""Runs a lambda or a partial application on constants, for natives such as `map` and `fold`."""

from collections.abc import Mapping, Sequence

from abacist.languages.pact.check.checker import Checker, Function, Typed
from abacist.languages.pact.data import types, values
from abacist.languages.pact.data.values import Closure, ObjectValue, Outcome, Value, is_value
from abacist.languages.pact.library.evaluation import evaluate
from abacist.languages.pact.syntax.lexer import string_of
from abacist.semantics.constants import NO_VALUE, Failure, OverBudget, first_failure
from abacist.syntax.tree import Node

Operand = Outcome | Closure
_Locals = Mapping[str, Operand]


def operand_of(checker: Checker, typed: Typed) -> Operand:
    function = typed.function
    if function is None:
        return typed.outcome
    return Closure(lambda rest: run_function(checker, function, rest))


def run_function(checker: Checker, function: Function, rest: Sequence[Operand]) -> Outcome:
    operands = [*(operand_of(checker, argument.typed) for argument in function.supplied), *rest]
    try:
        checker.budget.spend()
        if function.written:
            return _outcome(_Run(checker).enter(function.written, operands, {}))
        return _outcome(_Run(checker).apply(function.name, operands)) if function.native else NO_VALUE
    except OverBudget:
        return NO_VALUE


class _Run:
    """Evaluates code that is already checked. It reuses each value that the checker found, except for its locals."""

    def __init__(self, checker: Checker) -> None:
        self._checker = checker

    def enter(self, node: Node, operands: Sequence[Operand], outer: _Locals) -> Operand:
        """Call a lambda or a binding. Functions are not passed to one, so that nothing can call itself."""
        given = [operand for operand in operands if not isinstance(operand, Closure) and is_value(operand)]
        if len(given) < len(operands):
            return first_failure(operands) or NO_VALUE
        if node.kind == "binding":
            return self._bind(node, given, outer)
        _, parameters, *body = node.children
        if len(given) != len(parameters.children):
            return NO_VALUE
        names = (parameter.children[0].text for parameter in parameters.children)
        return self._body(body, {**outer, **dict(zip(names, given, strict=True))})

    def apply(self, name: str, operands: Sequence[Operand]) -> Operand:
        checker = self._checker
        counts = checker.natives[name].counts
        if not counts or len(operands) in counts:
            return evaluate(name, operands, checker.dialect.name, checker.budget)
        if len(operands) > counts[-1]:
            return NO_VALUE
        return Closure(lambda rest: _outcome(self.apply(name, [*operands, *rest])))

    def _bind(self, node: Node, given: Sequence[Value], outer: _Locals) -> Operand:
        if len(given) != 1 or not isinstance(given[0], ObjectValue):
            return NO_VALUE
        pairs, *body = node.children
        inner = dict(outer)
        for key, parameter in (pair.children for pair in pairs.children):
            if not parameter or string_of(key) not in given[0].fields:
                return NO_VALUE
            name, value = parameter.children[0], given[0].fields[string_of(key)]
            if not self._fits_annotation(name, value):
                return NO_VALUE
            inner[name.text] = value
        return self._body(body, inner)

    def _fits_annotation(self, name: Node, operand: Operand) -> bool:
        wanted = self._checker.enforced.get(name, types.UNKNOWN)
        return wanted == types.UNKNOWN or not is_value(operand) or types.fits(values.type_of(operand), wanted)

    def _body(self, nodes: Sequence[Node], bound: _Locals) -> Operand:
        result: Operand = NO_VALUE
        for node in nodes:
            result = self._evaluate(node, bound)
            if result is NO_VALUE or isinstance(result, Failure):
                break
        return result

    def _evaluate(self, node: Node, bound: _Locals) -> Operand:
        checker, kind = self._checker, node.kind
        checker.budget.spend()
        if kind == "NAME" and node.text in bound:
            return bound[node.text]
        if kind in ("lambda", "binding"):
            return Closure(lambda rest: _outcome(self.enter(node, rest, bound)))
        known = checker.known.get(node)
        if known is None:
            return NO_VALUE
        if not node.children or known.outcome is not NO_VALUE:
            return operand_of(checker, known)
        if kind == "list":
            return values.make_list([_outcome(self._evaluate(item, bound)) for item in node.children])
        if kind == "object":
            pairs = (pair.children for pair in node.children)
            return values.make_object([(string_of(key), _outcome(self._evaluate(item, bound))) for key, item in pairs])
        if kind == "let":
            return self._let(node, dict(bound))
        return self._call(node, bound) if kind == "call" else NO_VALUE

    def _let(self, node: Node, bound: dict[str, Operand]) -> Operand:
        keyword, binders, *body = node.children
        outer = dict(bound) if keyword.kind == "let" and not self._checker.dialect.let_is_sequential else None
        for binder in binders.children:
            if binder.kind != "binder":
                return NO_VALUE
            value = self._evaluate(binder.children[2], dict(bound) if outer is None else outer)
            if value is NO_VALUE or isinstance(value, Failure):
                return value
            if not self._fits_annotation(binder.children[0], value):
                return NO_VALUE
            bound[binder.children[0].text] = value
        return self._body(body, bound)

    def _cond(self, clauses: Sequence[Node], bound: _Locals) -> Operand:
        for clause in clauses[:-1]:
            passes = self._evaluate(clause.children[0], bound) if len(clause.children) == 2 else NO_VALUE
            if passes is True:
                return self._evaluate(clause.children[1], bound)
            if passes is not False:
                return first_failure([passes]) or NO_VALUE
        return self._evaluate(clauses[-1], bound)

    def _call(self, node: Node, bound: _Locals) -> Operand:
        head, *arguments = node.children
        known = self._checker.known.get(head)
        is_native = known and known.function and known.function.native and known.function.origin is head
        if is_native and head.text == "cond" and arguments:
            return self._cond(arguments, bound)
        operands = [self._evaluate(argument, bound) for argument in arguments]
        if is_native:
            return self.apply(head.text, operands)
        function = self._evaluate(head, bound)
        given = [operand for operand in operands if not isinstance(operand, Closure) and is_value(operand)]
        if isinstance(function, Closure) and len(given) == len(operands):
            return function.call(given)
        return first_failure(operands) or NO_VALUE


def _outcome(operand: Operand) -> Outcome:
    return NO_VALUE if isinstance(operand, Closure) else operand
