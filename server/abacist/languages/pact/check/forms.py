"""Calls whose head is a special form: those that choose what runs, and those that mean something to a script."""

from collections.abc import Callable, Sequence

from abacist.languages.pact.check import calls, columns
from abacist.languages.pact.check.checker import UNKNOWN_VALUE, Argument, Checker, Function, Typed, least_trust, spelled
from abacist.languages.pact.check.expressions import after, infer_body
from abacist.languages.pact.check.references import infer_name
from abacist.languages.pact.data import types
from abacist.languages.pact.data.values import Outcome, is_value
from abacist.languages.pact.library.evaluation import evaluate, is_recoverable
from abacist.languages.pact.names.modules import Trust, load_file, loads_itself
from abacist.languages.pact.syntax.lexer import inside_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics import codes
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.syntax.tree import Node
from abacist.text.wording import quoted

_Rule = Callable[[Checker, Node, Function], Typed]

_SHORT_CIRCUITS = ("and", "or", "enforce")
# How many arguments each takes at least and at most. Pact checks these when it loads the file.
_SHAPES = {
    "if": (3, 3, "a test and two branches"),
    "try": (2, 2, "a default and an expression"),
    "enforce-one": (2, 2, "a message and a list of tests"),
    "do": (1, None, "at least one expression"),
    "with-capability": (2, None, "a capability and a body"),
    "cond": (1, None, "pairs of a test and a value, and then a default"),
    "create-user-guard": (1, 1, "one call"),
    **dict.fromkeys(("suspend", "pure", "error"), (1, 1, "one expression")),
}


def infer_call(checker: Checker, node: Node, is_mapped: bool = False) -> Typed:
    head = node.children[0]
    if head.kind != "NAME":
        return calls.call(checker, node, checker.infer(head), is_mapped)
    callee = checker.known[head] = infer_name(checker, head, is_called=True)
    function = callee.function
    if function and function.name in _FORMS and function.native and function.origin is head:
        count = len(node.children) - 1
        least, most, wanted = _SHAPES.get(function.name, (0, None, ""))
        if is_mapped and function.name in _SHORT_CIRCUITS:
            return calls.call(checker, node, callee, is_mapped)
        if is_mapped and most is not None and count >= most:
            message = f"{quoted(function.name)} takes {wanted}, and one more argument is added to it here"
            checker.report(codes.ARGUMENT_COUNT, node, message, help="write a lambda")
        if is_mapped:
            return _skip(checker, node, function)
        if count < least or (most is not None and count > most):
            message = f"{quoted(function.name)} takes {wanted}, but is given {count}"
            # Pact 4 has all but two of these as natives, and counts their arguments only when they run.
            is_late = checker.dialect == "pact4" and function.name not in ("cond", "with-capability")
            checker.report(codes.ARGUMENT_COUNT if is_late else codes.SYNTAX_ERROR, node, message)
            return _skip(checker, node, function)
        return _FORMS[function.name](checker, node, function)
    return calls.call(checker, node, callee, is_mapped)


def _skip(checker: Checker, node: Node, function: Function) -> Typed:
    arguments = [Argument(argument, checker.infer(argument)) for argument in node.children[1:]]
    calls.record_call(checker, node, function, arguments)
    return UNKNOWN_VALUE


def _done(checker: Checker, node: Node, function: Function, result: Typed) -> Typed:
    arguments = [Argument(argument, checker.known.get(argument, UNKNOWN_VALUE)) for argument in node.children[1:]]
    calls.record_call(checker, node, function, arguments, result=result)
    return result._replace(is_literal=False)


def _condition(checker: Checker, node: Node) -> Outcome:
    typed = checker.value(node)
    _check_test(checker, node, typed)
    return typed.outcome


def _check_test(checker: Checker, node: Node, typed: Typed) -> None:
    if not types.fits(typed.type, types.BOOL) and not isinstance(typed.outcome, Failure):
        message = f"a test must be `bool`, but this has type {spelled(typed.type)}"
        checker.report(codes.TYPE_MISMATCH, node, message, typed.trust)


def _either(branches: Sequence[Typed], outcome: Outcome) -> Typed:
    """What is certain of whichever branch gives the result. One that always fails gives none."""
    live = [branch for branch in branches if not isinstance(branch.outcome, Failure)] or branches
    type_ = types.join(branch.type for branch in live)
    return Typed(type_, outcome, trust=least_trust(live), sources=columns.sources_of(live))


def _choose(checker: Checker, choices: Sequence[tuple[Node, Node]], default: Node) -> Typed:
    branches: list[Typed] = []
    outcome: Outcome | None = None  # None until a test is not plainly false.
    chosen = None
    for test, branch in (*choices, (None, default)):
        with checker.dead_if(chosen is not None):
            passes = True if test is None else _condition(checker, test)
            with checker.dead_if(passes is False):
                typed = checker.infer(branch)
        if chosen is None and passes is not False:
            branches.append(typed)
            if outcome is None:
                outcome = typed.outcome if passes is True else passes if isinstance(passes, Failure) else NO_VALUE
            chosen = typed if passes is True else None
    outcome = NO_VALUE if outcome is None else outcome
    if len(branches) == 1:
        return branches[0]._replace(outcome=outcome)
    result = _either(branches, outcome)
    # If one branch is short of arguments and the other is a value, whoever uses the result must hear of it.
    short = [branch.function for branch in branches if branch.function and branch.function.origin.kind == "call"]
    if short and any(branch.function is None for branch in branches):
        return Typed(types.UNKNOWN, function=short[0]._replace(trust=max(short[0].trust, Trust.IF_TAKEN)))
    return result


def _if(checker: Checker, node: Node, function: Function) -> Typed:
    _, test, then, otherwise = node.children
    return _done(checker, node, function, _choose(checker, [(test, then)], otherwise))


def _cond(checker: Checker, node: Node, function: Function) -> Typed:
    _, *clauses, default = node.children
    for clause in clauses:
        if clause.kind != "call" or len(clause.children) != 2:
            checker.report(codes.SYNTAX_ERROR, clause, "expected a test and a value in parentheses")
            with checker.quietly():
                return _skip(checker, node, function)
    choices = [(clause.children[0], clause.children[1]) for clause in clauses]
    return _done(checker, node, function, _choose(checker, choices, default))


def _short_circuit(checker: Checker, node: Node, function: Function) -> Typed:
    """`and`, `or` and `enforce`, whose second argument may never run."""
    if len(node.children) != 3:
        return calls.call(checker, node, Typed(types.FUNCTION, function=function))
    _, first, second = node.children
    arguments = [Argument(first, checker.value(first))]
    with checker.dead_if(arguments[0].typed.outcome is (function.name != "and")):
        arguments.append(Argument(second, checker.value(second)))
    return calls.apply(checker, function, node, arguments, is_written=True)


def _try(checker: Checker, node: Node, function: Function) -> Typed:
    _, default, action = node.children
    tried = checker.value(action)
    with checker.dead_if(is_value(tried.outcome)):
        fallback = checker.value(default)
    outcome = evaluate("try", [fallback.outcome, tried.outcome], checker.dialect, checker.budget)
    branches = [tried] if is_value(tried.outcome) else [tried, fallback]
    return _done(checker, node, function, _either(branches, outcome))


def _enforce_one(checker: Checker, node: Node, function: Function) -> Typed:
    _, message, tests = node.children
    arguments = [Argument(message, checker.value(message))]
    typed = checker.value(tests)
    # The tests run one by one, so the list has no value of its own, and may hold what is never reached.
    type_ = types.LIST if typed.type.kind == "list" else typed.type
    arguments.append(Argument(tests, Typed(type_, trust=typed.trust)))
    result = calls.apply(checker, function, node, arguments, is_written=True)
    if tests.kind in ("NAME", "call") and types.fits(typed.type, types.LIST):
        text = "the tests of `enforce-one` must be written out between `[` and `]`"
        checker.report(codes.ARGUMENT_TYPE, tests, text, help="it runs them one by one, so a list will not do")
    written = tests.children if tests.kind == "list" else ()
    for place, test in enumerate(written):
        tried = checker.known[test]
        # The call succeeds without a later test if an earlier one holds.
        _check_test(checker, test, tried._replace(trust=max(tried.trust, Trust.IF_TAKEN)) if place else tried)
    for test in written:
        outcome = checker.known[test].outcome
        if outcome is True:
            return result._replace(outcome=True)
        if not (outcome is False or (isinstance(outcome, Failure) and is_recoverable(outcome))):
            break
    return result


def _sequence(checker: Checker, node: Node, function: Function) -> Typed:
    return _done(checker, node, function, infer_body(checker, node.children[1:]))


def _suspend(checker: Checker, node: Node, function: Function) -> Typed:
    checker.infer(node.children[1])
    return _done(checker, node, function, UNKNOWN_VALUE)


def _with_capability(checker: Checker, node: Node, function: Function) -> Typed:
    head, capability, *body = node.children
    if checker.unit.tree.kind == "defcap":
        message = "`with-capability` cannot be used inside a `defcap`"
        checker.report(codes.MISPLACED_CONSTRUCT, head, message, help="use `compose-capability`")
    typed = checker.value(capability)
    if not types.fits(typed.type, types.CAPABILITY):
        message = f"`with-capability` takes a capability, but is given {spelled(typed.type)}"
        checker.report(codes.ARGUMENT_TYPE, capability, message, typed.trust, help="apply a `defcap`")
    return _done(checker, node, function, after([NO_VALUE], infer_body(checker, body)))


def _user_guard(checker: Checker, node: Node, function: Function) -> Typed:
    argument = node.children[1]
    (checker.value if argument.kind == "call" else checker.infer)(argument)
    head = argument.children[0] if argument.kind == "call" else argument
    called = checker.known.get(head, UNKNOWN_VALUE).function
    if argument.kind == "call" and called and not (called.signature and called.signature.kind == "defun"):
        message = f"`create-user-guard` takes a call of a `defun`, and {quoted(checker.source(head), 40)} is none"
        checker.report(codes.ARGUMENT_TYPE, head, message, called.trust, help="define a function that makes this call")
    elif argument.kind not in ("call", "invalid"):
        code = codes.SYNTAX_ERROR if checker.dialect == "pact5" else codes.ARGUMENT_TYPE
        checker.report(code, argument, "`create-user-guard` takes a call, such as `(check account)`")
    return _done(checker, node, function, Typed(types.GUARD))


def _expect_failure(checker: Checker, node: Node, function: Function) -> Typed:
    with checker.quietly():
        _skip(checker, node, function)
    count = len(node.children) - 1
    if function.native and count not in function.native.counts:
        calls.report_count(checker, function, node, count, is_written=True)
    return Typed(types.STRING)


def _load(checker: Checker, node: Node, function: Function) -> Typed:
    result = calls.call(checker, node, Typed(types.FUNCTION, function=function))
    token, file = node.children[min(1, len(node.children) - 1)], checker.unit.file
    path = checker.known[token].outcome
    if token.kind in STRINGS and isinstance(path, str) and file.path:
        loaded = load_file(file, path)
        if loaded is None:
            checker.report(codes.IMPORT_ERROR, token, f"cannot read {quoted(path)}", help="a path starts at this file")
        elif loaded.path:
            checker.facts.link(inside_of(token), loaded.path)
            if loads_itself(file, loaded):
                checker.report(codes.IMPORT_ERROR, token, f"loading {quoted(path)} leads back to this file")
    return result


_FORMS: dict[str, _Rule] = {
    "if": _if,
    "cond": _cond,
    **dict.fromkeys(_SHORT_CIRCUITS, _short_circuit),
    "try": _try,
    "enforce-one": _enforce_one,
    **dict.fromkeys(("do", "pure"), _sequence),
    "suspend": _suspend,
    "error": lambda checker, node, function: calls.call(checker, node, Typed(types.FUNCTION, function=function)),
    "with-capability": _with_capability,
    "create-user-guard": _user_guard,
    "expect-failure": _expect_failure,
    "load": _load,
}
