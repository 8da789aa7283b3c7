"""`expect`, `expect-failure` and `expect-that`."""

import re
from typing import Any, NamedTuple

from abacist.languages.pact.data.types import STRING
from abacist.languages.pact.data.values import Value, is_known, weight_of, write
from abacist.languages.pact.run.chain_values import Unknown, are_equal, unknown_parts
from abacist.languages.pact.run.compiler import Compiler, Form
from abacist.languages.pact.run.machine import Context, Function, as_value, wrong_arguments
from abacist.languages.pact.run.registry import Registry
from abacist.languages.pact.run.session import Session, session_of
from abacist.languages.pact.run.state import Code, Frame
from abacist.languages.pact.runtime.faults import (
    GAP,
    WRAP,
    mentions,
    native_fault,
    plain,
    recoverable,
    worded,
    wording_of,
)
from abacist.semantics.constants import Failure, Unsupported
from abacist.semantics.runs import Stop, Test, Verdict
from abacist.syntax.tree import Node

NATIVES = Registry()

_STEPS_PER_TEST = 100  # Its result is kept until the run ends.
_UNKNOWN_WORDING = "the exact words of Pact's message are not known"
_GAS_WORDING = 'Gas limit "0"exceeded: 0'  # Each 0 stands for any number.


class _Harmless(Unsupported):
    """It ended code that could not have changed the state, so the script can go on."""


class _Attempt(NamedTuple):
    result: Any = None
    failure: Failure | None = None
    cause: Stop | None = None  # Where it failed.
    skipped: str = ""  # Why it has neither a result nor a failure.


def _attempt(session: Session, action: Function) -> _Attempt:
    """A failure undoes what happened to capabilities and events, but not what was written to the database."""
    saved, depth, place = session.transaction.copy(), len(session.stack), session.place
    session.tests_under_way += 1
    try:
        return _Attempt(action.apply([]))
    except _Harmless as harmless:
        attempt = _Attempt(skipped=harmless.reason)
    except Failure as failure:
        if not failure.name:
            raise Unsupported(f"this failure may end Pact itself, and not only the test: {failure.message}") from None
        session.budget.spend(len(wording_of(failure)) // 4)
        attempt = _Attempt(failure=failure, cause=session.stop(failure.message))
    finally:
        session.tests_under_way -= 1
    session.transaction, session.place = saved, place
    del session.stack[depth:]
    return attempt


def _record(session: Session, name: str, verdict: Verdict, message: str = "", **details: Any) -> None:
    session.budget.spend(_STEPS_PER_TEST)
    session.tests.append(Test(session.location(), name, verdict, message, **details))


def _passed(session: Session, name: str, answer: str) -> Value:
    _record(session, name, Verdict.PASSED)
    return f"{answer} {name}"


def _skipped(session: Session, name: str, reason: str) -> Value:
    _record(session, name, Verdict.SKIPPED, reason)
    return Unknown(STRING, "this is the result of a test that was skipped")


def _failed(session: Session, name: str, message: str, answer: str, **details: Any) -> Value:
    """`answer` is what the test gives in Pact, after `FAILURE: `."""
    session.budget.spend(len(answer) // 4)
    _record(session, name, Verdict.FAILED, message, **details)
    return Unknown(STRING, _UNKNOWN_WORDING) if GAP in answer or WRAP in answer else f"FAILURE: {answer}"


@NATIVES.add("expect", str, Function, Function, has_effects=True)
def _expect(context: Context, name: str, wanting: Function, getting: Function) -> Value:
    session = session_of(context)
    attempt = _attempt(session, getting)
    if attempt.skipped:
        return _skipped(session, name, attempt.skipped)
    if attempt.failure:
        answer = f"{name} evaluation of actual failed with error message:\n{wording_of(attempt.failure)}"
        return _failed(session, name, f"the code failed: {attempt.failure.message}", answer, cause=attempt.cause)
    if isinstance(attempt.result, Function):
        _record(session, name, Verdict.FAILED, "the code gives a function, and no value")
        raise recoverable("FAILURE: expect expression did not return a pact value for comparison")
    got, wanted = attempt.result, as_value(wanting.apply([]))
    session.budget.spend((weight_of(got) + weight_of(wanted)) // 4)
    is_equal = are_equal(wanted, got)
    if is_equal is None:
        return _skipped(session, name, next(unknown_parts(wanted if is_known(got) else got)).reason)
    if is_equal:
        return _passed(session, name, "Expect: success")
    answer = f"{name} expected: {worded(wanted)}, received: {worded(got)}"
    return _failed(session, name, "the values differ", answer, wanted=write(wanted), got=write(got))


@NATIVES.add("expect-failure", str, str | Function, Function, counts=(2, 3), has_effects=True)
def _expect_failure(context: Context, name: str, *arguments: Any) -> Value:
    *texts, action = arguments
    if not isinstance(action, Function) or not all(isinstance(text, str) for text in texts):
        raise wrong_arguments(GAP, [name, *arguments])
    session, text = session_of(context), "".join(texts)
    attempt = _attempt(session, action)
    if attempt.skipped:
        return _skipped(session, name, attempt.skipped)
    wording = wording_of(attempt.failure) if attempt.failure else ""
    is_mentioned = mentions(wording, text) if attempt.failure else False
    if is_mentioned:
        return _passed(session, name, "Expect failure: Success:")
    # Even Pact's free model charges for some work once there is a limit. After a failure, the state would be another.
    if (limit := session.environment.gas_limit) is not None and _accepts_gas_failure(text):
        raise Unsupported(f"gas is not counted, and this test passes if it exceeds the gas limit of {limit}")
    if is_mentioned is None:
        return _skipped(session, name, _UNKNOWN_WORDING)
    wanted = f"a failure with {write(text)}" if texts else "a failure"
    if attempt.failure:
        answer = f"{name}: expected error message '{text}', got '{wording}'"
        got, cause = f"a failure with {write(plain(wording))}", attempt.cause
        return _failed(session, name, "the code failed for another reason", answer, wanted=wanted, got=got, cause=cause)
    result = as_value(attempt.result)
    answer = f"{name}: expected failure, got result"
    if texts:
        answer = f"{text}: expected failure, got result: {worded(result)}"
    return _failed(session, name, "the code did not fail", answer, wanted=wanted, got=write(result))


def _accepts_gas_failure(text: str) -> bool:
    """Whether Pact's message for running out of gas may have this text in it. It always has the empty text."""
    return re.sub("[0-9]+", "0", text) in _GAS_WORDING


@NATIVES.add("expect-that", str, Function, object, has_effects=True)
def _expect_that(context: Context, name: str, test: Function, got: Any) -> Value:
    session, result = session_of(context), test.apply([got])
    if isinstance(result, Unknown):
        return _skipped(session, name, result.reason)
    if result is True:
        return _passed(session, name, "Expect-that: success")
    if result is not False:
        _record(session, name, Verdict.FAILED, "the condition gives no bool")
        raise native_fault("expect-that", "Expect-that: condition did not return a boolean")
    answer = f"Expect-that: Did not satisfy condition: {name}"
    shown = None if isinstance(got, Function) else write(got)
    return _failed(session, name, "the value does not meet the condition", answer, got=shown)


def _is_suspended(node: Node) -> bool:
    if node.kind == "lambda":
        return not node.children[1].children
    return node.kind == "call" and node.children[0].text == "suspend"


def _tested(compiler: Compiler, node: Node) -> Code:
    """The code under test, as a function. If we cannot run it and it has no effects, only this test is skipped."""

    def compile_body() -> Code:
        code = compiler.expression(node)
        if compiler.linker.has_effects:
            return code

        def run(frame: Frame) -> Any:
            try:
                return code(frame)
            except Unsupported as unsupported:
                raise _Harmless(unsupported.reason) from None

        return run

    return compiler.function((), compile_body)


def _expect_form(compiler: Compiler, node: Node) -> Code:
    written = node.children[1:]
    if len(written) != 3 or _is_suspended(written[2]):
        return compiler.ordinary_call(node, [compiler.expression(argument) for argument in written])
    name, wanted, got = written
    return compiler.ordinary_call(node, [compiler.expression(name), compiler.suspended(wanted), _tested(compiler, got)])


def _expect_failure_form(compiler: Compiler, node: Node) -> Code:
    written = node.children[1:]
    if len(written) not in (2, 3) or _is_suspended(written[1]):
        return compiler.ordinary_call(node, [compiler.expression(argument) for argument in written])
    return compiler.ordinary_call(node, [*map(compiler.expression, written[:-1]), _tested(compiler, written[-1])])


FORMS: dict[str, Form] = {"expect": _expect_form, "expect-failure": _expect_failure_form}
