"""The special forms that choose what runs."""

from collections.abc import Callable
from typing import Any

from abacist.languages.pact.library.builtins import natives
from abacist.languages.pact.library.dialects import PACT5
from abacist.languages.pact.library.evaluation import is_recoverable
from abacist.languages.pact.run.annotations import Annotation
from abacist.languages.pact.run.compiler import Compiler, Form
from abacist.languages.pact.run.machine import Access, Context, as_bool, as_string, as_value
from abacist.languages.pact.run.state import Code, Frame
from abacist.languages.pact.runtime.faults import GAP, RECOVERABLE, Fault, native_fault
from abacist.semantics.constants import Failure
from abacist.semantics.symbols import UnitSpan
from abacist.syntax.tree import Node
from abacist.text.wording import quoted

_ITEM = " item"  # The name of a parameter that Pact adds. No name in a text has a space.
_BOOL = Annotation("bool")
_FAILED = object()


class Refusal(Fault):
    """The failure of an `enforce` or an `error`."""

    def __init__(self, text: str, is_conditional: bool) -> None:
        super().__init__(text, RECOVERABLE, f"it stops with {quoted(text)}")
        self.is_conditional = is_conditional  # False for one such as `(enforce false ...)`, which is there to fail.


def arguments_of(compiler: Compiler, node: Node) -> list[Node]:
    """Those of a special form, whose number Pact checks as it loads the form."""
    head, *arguments = node.children
    shape = natives(PACT5.name)[head.text].traits.shape
    if shape and not shape.allows(len(arguments)):
        message = f"{quoted(head.text)} takes {shape.description}, but is given {len(arguments)}"
        raise compiler.fault(node, f"Desugar syntax failure: {GAP}", message)
    return arguments


def _in_context(frame: Frame, context: Context) -> Frame:
    return frame if context is frame[0] else [context, *frame[1:]]


def _holds(test: Code, frame: Frame, place: UnitSpan) -> bool:
    result = test(frame)
    machine = frame[0].machine
    machine.budget.spend()
    machine.place = place
    return as_bool(result)


def _refusal(message: Code, frame: Frame, place: UnitSpan, is_conditional: bool) -> Refusal:
    text = message(frame)
    frame[0].machine.place = place
    return Refusal(as_string(text), is_conditional)


def _attempt(action: Callable[[], Any], context: Context) -> Any:
    """The result of the action, or _FAILED if it ends in a failure that a program may catch."""
    machine = context.machine
    grants, depth = machine.transaction.grants, len(machine.stack)
    try:
        return action()
    except Failure as failure:
        if not is_recoverable(failure):
            raise
    machine.transaction.grants = grants
    del machine.stack[depth:]
    return _FAILED


def _if(compiler: Compiler, node: Node) -> Code:
    test, then, otherwise = map(compiler.expression, arguments_of(compiler, node))
    place = compiler.place(node)
    return lambda frame: then(frame) if _holds(test, frame, place) else otherwise(frame)


def _cond(compiler: Compiler, node: Node) -> Code:
    *written, last = arguments_of(compiler, node)
    clauses = []
    for clause in written:
        if clause.kind != "call" or len(clause.children) != 2:
            raise compiler.fault(clause, f"Desugar syntax failure: {GAP}", "expected a test and a value in parentheses")
        test, value = map(compiler.expression, clause.children)
        clauses.append((test, value, compiler.place(clause)))
    default = compiler.expression(last)

    def run(frame: Frame) -> Any:
        for test, value, place in clauses:
            if _holds(test, frame, place):
                return as_value(value(frame))
        return as_value(default(frame))

    return run


def _and(compiler: Compiler, node: Node) -> Code:
    left, right = map(compiler.expression, node.children[1:])
    place = compiler.place(node)
    return lambda frame: _holds(left, frame, place) and _holds(right, frame, place)


def _or(compiler: Compiler, node: Node) -> Code:
    left, right = map(compiler.expression, node.children[1:])
    place = compiler.place(node)
    return lambda frame: _holds(left, frame, place) or _holds(right, frame, place)


def _enforce(compiler: Compiler, node: Node) -> Code:
    test, message = map(compiler.expression, node.children[1:])
    place, is_conditional = compiler.place(node), bool(node.children[1].children)

    def run(frame: Frame) -> bool:
        if _holds(test, _in_context(frame, frame[0].for_test()), place):
            return True
        raise _refusal(message, frame, place, is_conditional)

    return run


def _of_two(form: Form) -> Form:
    """With any other number of arguments than two, such a form is a function of two bools."""

    def compile_form(compiler: Compiler, node: Node) -> Code:
        head, *arguments = node.children
        if len(arguments) == 2:
            return form(compiler, node)
        names = [Node("NAME", head.start, head.start, f"{_ITEM}{index}") for index in range(2)]
        whole = Node("call", node.start, node.end, "", [head, *names])
        function = compiler.function([(name.text, _BOOL) for name in names], lambda: form(compiler, whole))
        return compiler.call(node, function, [compiler.expression(argument) for argument in arguments])

    return compile_form


def _enforce_one(compiler: Compiler, node: Node) -> Code:
    written_message, written = arguments_of(compiler, node)
    message, place = compiler.expression(written_message), compiler.place(node)
    is_list = written.kind == "list"
    tests = [compiler.expression(test) for test in (written.children if is_list else [written])]

    def passes(test: Code, frame: Frame) -> bool:
        return _attempt(lambda: _holds(test, frame, place), frame[0]) is True

    def run(frame: Frame) -> bool:
        if not is_list:
            frame[0].machine.place = place
            raise native_fault("enforce-one", "enforce-one: expected a list of conditions")
        for test in tests:
            if passes(test, frame):
                return True
        raise _refusal(message, frame, place, is_conditional=bool(tests))

    return run


def _try(compiler: Compiler, node: Node) -> Code:
    default, action = map(compiler.expression, arguments_of(compiler, node))

    def run(frame: Frame) -> Any:
        inner = _in_context(frame, frame[0].limited(Access.READ_ONLY))
        result = _attempt(lambda: action(inner), frame[0])
        return default(frame) if result is _FAILED else result

    return run


def _pure(compiler: Compiler, node: Node) -> Code:
    body = compiler.body(arguments_of(compiler, node))
    return lambda frame: body(_in_context(frame, frame[0].limited(Access.READ_ONLY)))


def _error(compiler: Compiler, node: Node) -> Code:
    message, place = compiler.body(arguments_of(compiler, node)), compiler.place(node)

    def run(frame: Frame) -> Any:
        raise _refusal(message, frame, place, is_conditional=False)

    return run


def _map(compiler: Compiler, node: Node) -> Code:
    """Pact adds the item to a call that is written as the function, so that call runs anew for each item."""
    written = node.children[1:]
    if not written or written[0].kind != "call":
        return compiler.ordinary_call(node, [compiler.expression(argument) for argument in written])
    call = written[0]
    extended = Node("call", call.start, call.end, "", [*call.children, Node("NAME", call.end, call.end, _ITEM)])
    function = compiler.function([(_ITEM, None)], lambda: compiler.expression(extended))
    return compiler.ordinary_call(node, [function, *map(compiler.expression, written[1:])])


FORMS: dict[str, Form] = {
    "if": _if,
    "cond": _cond,
    "and": _of_two(_and),
    "or": _of_two(_or),
    "enforce": _of_two(_enforce),
    "enforce-one": _enforce_one,
    "try": _try,
    "pure": _pure,
    "error": _error,
    "do": lambda compiler, node: compiler.body(arguments_of(compiler, node)),
    "suspend": lambda compiler, node: compiler.suspended(arguments_of(compiler, node)[0]),
    "map": _map,
}
