"""Failures in Pact's own words, which matter since `expect-failure` looks for a text in them."""

from abacist.languages.pact.data.times import STANDARD_FORMAT, Time, format_time
from abacist.languages.pact.data.values import ChainValue, ListValue, ObjectValue, Value, write
from abacist.semantics.constants import Failure

RECOVERABLE = "UserEnforceError"
WRONG_ARGUMENTS = "NativeArgumentsError"
MALFORMED = "EvalError"  # Any other fault, such as calling a value or giving too many arguments.

# Two code points that are not characters, and mark places in a wording.
GAP = "\ufffe"  # Some text that we do not know.
WRAP = "\uffff"  # Pact may start a new line here, if the line is too long.

_LINE_WIDTH = 80


class Fault(Failure):
    """`wording` is what Pact says. `message` is what we say, where that is clearer."""

    def __init__(self, wording: str, name: str = MALFORMED, message: str = "") -> None:
        super().__init__(message or plain(wording), name)
        self.wording = wording


def recoverable(wording: str) -> Fault:
    """A failure that `try` and `enforce-one` catch."""
    return Fault(wording, RECOVERABLE)


def native_fault(native: str, reason: str, message: str = "") -> Fault:
    return Fault(f"native execution failure, {native} failed with message: {reason}", "NativeExecutionError", message)


def arithmetic_fault(reason: str, message: str) -> Fault:
    return Fault(f"Arithmetic exception: {reason}", "ArithmeticException", message)


def decoding_fault(reason: str, message: str) -> Fault:
    return Fault(f"Decoding error: {reason}", "DecodeError", message)


def wording_of(failure: Failure) -> str:
    return failure.wording if isinstance(failure, Fault) else GAP


def plain(wording: str) -> str:
    return wording.replace(WRAP, "").replace(GAP, "…")


def mentions(wording: str, text: str) -> bool | None:
    """Whether Pact's message has this text in it. None if that depends on a part that we do not know."""
    if all(len(line) <= _LINE_WIDTH for line in wording.replace(WRAP, "").split("\n")) and GAP not in wording:
        return text in wording.replace(WRAP, "")
    if text in wording:
        return True
    if GAP in wording:
        return None
    if WRAP in wording and "".join(text.split()) in "".join(wording.replace(WRAP, "").split()):
        return None
    return False


def worded(value: Value) -> str:
    """A value as Pact's messages give it."""
    if isinstance(value, ListValue):
        return f"[{' '.join([worded(item) for item in value.items])}]"
    if isinstance(value, ObjectValue):
        return f"{{{','.join([f'{worded(key)}: {worded(field)}' for key, field in value.fields.items()])}}}"
    if isinstance(value, ChainValue):
        return value.text(worded, WRAP) if value.is_known else GAP
    if isinstance(value, Time):
        return worded(format_time(STANDARD_FORMAT, value))
    return f'"{value}"' if isinstance(value, str) else write(value)
