"""The one sentence for each fault that several languages have.

A `name` is plain text, and is quoted here. Every other argument is ready to print, such as "`nat`" or "the table `t`".
A wrong number of arguments is `text.wording.wrong_count`, a name that is taken is `Facts.report_duplicate`, and a
constant that fails is `Failure.warning`.
"""

from collections.abc import Iterable, Sequence

from abacist.text.wording import listed, quoted


def unknown_name(name: str, noun: str = "name") -> str:
    """`noun` says what was looked for, such as "type", "function" or "operator"."""
    return f"unknown {noun} {quoted(name)}"


def old_name(name: str, new: str) -> str:
    return f"`{name}` is the old name of `{new}`"


def unknown_member(owner: str, name: str, noun: str = "field") -> str:
    return f"{owner} has no {noun} {quoted(name)}"


def missing_fields(owner: str, names: Iterable[str]) -> str:
    return f"{owner} needs a value for {listed([quoted(name) for name in names], 'and')}"


def given_twice(name: str) -> str:
    return f"{quoted(name)} is given twice"


def wrong_type(wanted: str, found: str) -> str:
    """For a place that has a declared type."""
    return f"expected {wanted}, but found {found}"


def type_label(message: str, found: str) -> str:
    """The label under a value of the type `found`. There is none if the message already names that type."""
    return "" if found in message else f"this has type {found}"


def wrong_operand(taker: str, wanted: str, found: str) -> str:
    """For one operand of a construct, function or operator."""
    return f"{taker} takes {wanted}, but this has type {found}"


def no_row(name: str, operands: Sequence[str]) -> str:
    """For operands that fit no row of an operator or built-in, where no single one is at fault."""
    return f"{quoted(name)} cannot take {listed(operands, 'and')}"


def not_a_function(name: str, found: str = "") -> str:
    return f"{quoted(name, 40)} is not a function" + (f": it has type {found}" if found else "")


def read_only(name: str, reason: str) -> str:
    """`reason` is a clause, such as "it is a constant"."""
    return f"{quoted(name)} cannot be changed: {reason}"


def missing_return(name: str, result: str) -> str:
    return f"{quoted(name, 40)} can end without returning {result}"


def unknown_type_of(subject: str) -> str:
    return f"nothing says what type {subject} has"


def depends_on_itself(name: str) -> str:
    return f"{quoted(name)} depends on itself"


def unreadable_import(path: str) -> str:
    return f"cannot read {quoted(path)}"


def faulty_import(path: str) -> str:
    return f"{quoted(path)} has errors of its own"


def circular_import(path: str) -> str:
    return f"{quoted(path)} leads back to this file"
