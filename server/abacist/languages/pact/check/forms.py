"""Calls whose head is a special form: those that choose what runs, and those that mean something to a script."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext

from abacist.languages.pact.check import calls, columns, expectations
from abacist.languages.pact.check.call_faults import report_count
from abacist.languages.pact.check.checker import (
    UNKNOWN_VALUE,
    Argument,
    Checker,
    Function,
    Typed,
    greatest_doubt,
    spelled,
)
from abacist.languages.pact.check.expressions import infer_body, result_after
from abacist.languages.pact.check.references import infer_name, is_removed_native
from abacist.languages.pact.data import types
from abacist.languages.pact.data.values import Outcome, is_value
from abacist.languages.pact.library.builtins import natives
from abacist.languages.pact.library.dialects import PACT4
from abacist.languages.pact.library.evaluation import evaluate, is_recoverable
from abacist.languages.pact.names.loading import loads_itself
from abacist.languages.pact.names.modules import Doubt, load_file
from abacist.languages.pact.names.offers import path_candidates
from abacist.languages.pact.syntax.lexer import inside_of, string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.semantics import codes, messages
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.syntax.tree import Node
from abacist.text.wording import quoted

_Rule = Callable[[Checker, Node, Function], Typed]


def infer_call(checker: Checker, node: Node, is_extended: bool = False) -> Typed:
    head = node.children[0]
    if head.kind != "NAME":
        return calls.call(checker, node, checker.infer(head), is_extended)
    callee = checker.known[head] = infer_name(checker, head, is_called=True)
    function = callee.function
    if callee is UNKNOWN_VALUE and is_removed_native(checker, head.text):
        return _removed_native(checker, node)
    if not (function and function.name in _FORMS and function.native and function.origin is head):
        return calls.call(checker, node, callee, is_extended)
    if is_extended and function.traits.settled_by is not None:  # Such as `(fold (and) ...)`, which is an ordinary call.
        return calls.call(checker, node, callee, is_extended)
    shape = function.traits.shape
    if is_extended or (shape and not shape.allows(len(node.children) - 1)):
        _check_arguments_only(checker, node, function)
        _check_shape(checker, node, function, is_extended)
        return UNKNOWN_VALUE
    return _FORMS[function.name](checker, node, function)


def _removed_native(checker: Checker, node: Node) -> Typed:
    """The call is reported. Its arguments go with it, unless they are code that stays and all changes are listed."""
    head, *arguments = node.children
    is_kept = checker.is_other_dialect and natives(PACT4.name)[head.text].passes_functions
    with nullcontext() if is_kept else checker.quietly():
        for argument in arguments:
            checker.infer(argument)
    return UNKNOWN_VALUE


def _check_shape(checker: Checker, node: Node, function: Function, is_extended: bool) -> None:
    shape, count = function.traits.shape, len(node.children) - 1
    if shape is None:
        return
    takes = f"{quoted(function.name)} takes {shape.description}"
    if not is_extended:
        is_counted_when_run = checker.dialect.special_forms_are_natives and not function.traits.is_macro
        code = codes.ARGUMENT_COUNT if is_counted_when_run else codes.SYNTAX_ERROR
        checker.report(code, node, f"{takes}, but is given {count}")
    elif shape.is_exceeded_by(count + 1):
        message = f"{takes}, and one more argument is added to it here"
        checker.report(codes.ARGUMENT_COUNT, node, message, help="write a lambda")


def _ordinary_call(checker: Checker, node: Node, function: Function) -> Typed:
    return calls.call(checker, node, Typed(types.FUNCTION, function=function))


def _check_arguments_only(checker: Checker, node: Node, function: Function) -> Typed:
    arguments = [Argument(argument, checker.infer(argument)) for argument in node.children[1:]]
    calls.record_call(checker, node, function, arguments)
    return UNKNOWN_VALUE


def _record_form(checker: Checker, node: Node, function: Function, result: Typed) -> Typed:
    arguments = [Argument(argument, checker.known.get(argument, UNKNOWN_VALUE)) for argument in node.children[1:]]
    calls.record_call(checker, node, function, arguments, result=result)
    return result._replace(is_literal=False)


def _condition(checker: Checker, node: Node) -> Outcome:
    typed = checker.value(node)
    _check_test(checker, node, typed)
    return typed.outcome


def _check_test(checker: Checker, node: Node, typed: Typed) -> None:
    if not types.fits(typed.type, types.BOOL) and not isinstance(typed.outcome, Failure):
        message = messages.wrong_type("`bool`", spelled(typed.type))
        checker.report(codes.TYPE_MISMATCH, node, message, typed.doubt)


def _join_branches(branches: Sequence[Typed], outcome: Outcome) -> Typed:
    """What all the branches have in common. A branch that always fails is left out, since it gives no result."""
    live = [branch for branch in branches if not isinstance(branch.outcome, Failure)] or branches
    type_ = types.join(branch.type for branch in live)
    return Typed(type_, outcome, doubt=greatest_doubt(live), sources=columns.sources_of(live))


def _choose(checker: Checker, choices: Sequence[tuple[Node, Node]], default: Node) -> Typed:
    branches: list[Typed] = []
    outcome: Outcome = NO_VALUE
    is_settled = False  # An earlier test always holds.
    for test, branch in (*choices, (None, default)):
        with checker.dead_if(is_settled):
            passes = True if test is None else _condition(checker, test)
            with checker.dead_if(passes is False):
                typed = checker.infer(branch)
        if is_settled or passes is False:
            continue
        # The first test that may hold decides whether the outcome is known.
        if not branches and passes is True:
            outcome = typed.outcome
        elif not branches and isinstance(passes, Failure):
            outcome = passes
        branches.append(typed)
        is_settled = passes is True
    if len(branches) == 1:
        return branches[0]._replace(outcome=outcome)
    result = _join_branches(branches, outcome)
    # If one branch is short of arguments and the other is a value, that is reported where the result is used.
    short = [branch.function for branch in branches if branch.function and branch.function.origin.kind == "call"]
    if short and any(branch.function is None for branch in branches):
        return Typed(types.UNKNOWN, function=short[0]._replace(doubt=max(short[0].doubt, Doubt.IF_TAKEN)))
    return result


def _if(checker: Checker, node: Node, function: Function) -> Typed:
    _, test, then, otherwise = node.children
    return _record_form(checker, node, function, _choose(checker, [(test, then)], otherwise))


def _cond(checker: Checker, node: Node, function: Function) -> Typed:
    _, *clauses, default = node.children
    for clause in clauses:
        if clause.kind != "call" or len(clause.children) != 2:
            checker.report(codes.SYNTAX_ERROR, clause, "expected a test and a value in parentheses")
            with checker.quietly():
                return _check_arguments_only(checker, node, function)
    choices = [(clause.children[0], clause.children[1]) for clause in clauses]
    return _record_form(checker, node, function, _choose(checker, choices, default))


def _short_circuit(checker: Checker, node: Node, function: Function) -> Typed:
    """`and`, `or` and `enforce`, whose second argument may never run."""
    if len(node.children) != 3:
        return _ordinary_call(checker, node, function)
    _, first, second = node.children
    arguments = [Argument(first, checker.value(first))]
    with checker.dead_if(function.traits.skips_second(arguments[0].typed.outcome)):
        arguments.append(Argument(second, checker.value(second)))
    return calls.apply(checker, function, node, arguments, is_written=True)


def _try(checker: Checker, node: Node, function: Function) -> Typed:
    _, default, action = node.children
    with checker.catching():
        tried = checker.value(action)
    with checker.dead_if(is_value(tried.outcome)):
        fallback = checker.value(default)
    outcome = evaluate("try", [fallback.outcome, tried.outcome], checker.dialect.name, checker.budget)
    branches = [tried] if is_value(tried.outcome) else [tried, fallback]
    return _record_form(checker, node, function, _join_branches(branches, outcome))


def _enforce_one(checker: Checker, node: Node, function: Function) -> Typed:
    _, message, tests = node.children
    arguments = [Argument(message, checker.value(message))]
    with checker.catching():
        typed = checker.value(tests)
    # The tests run one by one, so the list has no value of its own, and may hold what is never reached.
    type_ = types.LIST if typed.type.kind == "list" else typed.type
    arguments.append(Argument(tests, Typed(type_, doubt=typed.doubt)))
    result = calls.apply(checker, function, node, arguments, is_written=True)
    if tests.kind in ("NAME", "call") and types.fits(typed.type, types.LIST):
        text = "the tests of `enforce-one` must be written out between `[` and `]`"
        checker.report(codes.ARGUMENT_TYPE, tests, text, help="it runs them one by one, so a list will not do")
    written = tests.children if tests.kind == "list" else ()
    for position, test in enumerate(written):
        tried = checker.known[test]
        # The call succeeds without a later test if an earlier one holds.
        if position > 0:
            tried = tried._replace(doubt=max(tried.doubt, Doubt.IF_TAKEN))
        _check_test(checker, test, tried)
    for test in written:
        outcome = checker.known[test].outcome
        if outcome is True:
            return result._replace(outcome=True)
        if not (outcome is False or (isinstance(outcome, Failure) and is_recoverable(outcome))):
            break
    return result


def _sequence(checker: Checker, node: Node, function: Function) -> Typed:
    return _record_form(checker, node, function, infer_body(checker, node.children[1:]))


def _suspend(checker: Checker, node: Node, function: Function) -> Typed:
    checker.infer(node.children[1])
    return _record_form(checker, node, function, UNKNOWN_VALUE)


def _with_capability(checker: Checker, node: Node, function: Function) -> Typed:
    head, capability, *body = node.children
    if checker.unit.tree.kind == "defcap":
        message = "`with-capability` cannot be used inside a `defcap`"
        checker.report(codes.MISPLACED_CONSTRUCT, head, message, help="use `compose-capability`")
    typed = checker.value(capability)
    if not types.fits(typed.type, types.CAPABILITY):
        message = messages.wrong_operand("`with-capability`", "a capability", spelled(typed.type))
        checker.report(codes.ARGUMENT_TYPE, capability, message, typed.doubt, help="apply a `defcap`")
    return _record_form(checker, node, function, result_after([NO_VALUE], infer_body(checker, body)))


def _user_guard(checker: Checker, node: Node, function: Function) -> Typed:
    argument = node.children[1]
    if argument.kind == "call":
        with checker.dead_if(True):  # The call is stored, and is not made here.
            checker.value(argument)
        head = argument.children[0]
    else:
        checker.infer(argument)
        head = argument
    called = checker.known.get(head, UNKNOWN_VALUE).function
    if argument.kind == "call" and called and not (called.signature and called.signature.kind == "defun"):
        message = f"`create-user-guard` takes a call of a `defun`, and {quoted(checker.source(head), 40)} is none"
        checker.report(codes.ARGUMENT_TYPE, head, message, called.doubt, help="define a function that makes this call")
    elif argument.kind not in ("call", "invalid"):
        code = codes.ARGUMENT_TYPE if checker.dialect.special_forms_are_natives else codes.SYNTAX_ERROR
        checker.report(code, argument, "`create-user-guard` takes a call, such as `(check account)`")
    return _record_form(checker, node, function, Typed(types.GUARD))


def _expect_failure(checker: Checker, node: Node, function: Function) -> Typed:
    with checker.quietly() as faults:
        _check_arguments_only(checker, node, function)
    # Pact resolves all names before it runs a form, so one that is unknown stops the script.
    members = {part.end for part in node.walk() if part.kind == "QUALIFIED"} if faults else set()
    for fault in faults:
        is_member = fault.code is codes.UNKNOWN_MEMBER and fault.end in members
        if is_member or fault.code in (codes.UNKNOWN_NAME, codes.UNKNOWN_TYPE):
            checker.facts.diagnostics.append(fault)
    count = len(node.children) - 1
    if function.native and count not in function.native.counts:
        report_count(checker, function, node, count, is_written=True)
    elif not faults:
        expectations.check_expected_failure(checker, node.children[-1])
    elif count == 2:
        expectations.check_reason_of_failure(checker, node.children[-1], faults)
    return Typed(types.STRING)


def _load(checker: Checker, node: Node, function: Function) -> Typed:
    result = _ordinary_call(checker, node, function)
    if len(node.children) < 2:
        return result
    token, file = node.children[1], checker.unit.file
    path = checker.known[token].outcome
    if token.kind == "STRING":
        checker.facts.offer(inside_of(token), lambda: path_candidates(file, string_of(token)), is_text=True)
    if token.kind in STRINGS and isinstance(path, str) and file.path:
        loaded = load_file(file, path)
        if loaded is None:
            advice = "a path starts at this file"
            checker.report(codes.IMPORT_ERROR, token, messages.unreadable_import(path), help=advice)
        elif loaded.path:
            checker.facts.link(inside_of(token), loaded.path)
            if loads_itself(file, loaded):
                checker.report(codes.IMPORT_ERROR, token, messages.circular_import(path))
    return result


_FORMS: dict[str, _Rule] = {
    "if": _if,
    "cond": _cond,
    **dict.fromkeys(("and", "or", "enforce"), _short_circuit),
    "try": _try,
    "enforce-one": _enforce_one,
    **dict.fromkeys(("do", "pure"), _sequence),
    "suspend": _suspend,
    "error": _ordinary_call,
    "with-capability": _with_capability,
    "create-user-guard": _user_guard,
    "expect-failure": _expect_failure,
    "load": _load,
}
