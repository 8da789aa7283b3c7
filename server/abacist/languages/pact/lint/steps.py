"""What a definition does when it runs, through its calls: Pact's own summary, which the rules read."""

from enum import IntEnum, auto
from typing import NamedTuple

from abacist.languages.pact.lint.terms import TRUE, UNKNOWN, Form, Term
from abacist.semantics.summaries import Site

CAUGHT = -1  # The arm of a `Choice` for code whose failure `try` or `enforce-one` catches.


class Kind(IntEnum):
    """What the `subject` and the `arguments` of a step are."""

    READ = auto()  # The table, and the key.
    SCAN = auto()  # The table.
    WRITE = auto()  # The table, and the key and the row.
    ACQUIRE = auto()  # The capability.
    COMPOSE = auto()
    REQUIRE = auto()
    INSTALL = auto()
    EMIT = auto()
    GUARD = auto()  # The guard that is enforced.
    TEST = auto()  # The condition that is enforced. In detail, also the message.
    BRANCH = auto()  # A condition that the caller has a say in.
    OUTSIDE = auto()  # A function that is not followed, and its arguments.
    YIELD = auto()  # The object, and the chain if there is one.
    RESUME = auto()  # The keys are the arguments.
    ADMINISTER = auto()  # The module.
    CALL = auto()  # In detail, and in a script: a definition, and its arguments.
    FAIL = auto()  # In detail: the use of a native that may fail.
    ROUND = auto()  # In detail: a division of integers.


class Choice(NamedTuple):
    """A branch, or a function that a loop may never call."""

    site: Site
    arm: int


class Step(NamedTuple):
    kind: Kind
    name: str  # Of the native or the function.
    subject: Term
    arguments: tuple[Term, ...]
    site: Site  # Where it is written.
    entry: int  # The number of the place in this definition that leads to it: itself, or a call.
    through: tuple[str, ...]  # The definitions that are called on the way.
    held: tuple[Term, ...]  # The capabilities that this definition has acquired by then.
    choices: tuple[Choice, ...]  # It is certain to run if there are none.


class Behaviour(NamedTuple):
    """It holds no offsets, and compares by value."""

    steps: tuple[Step, ...] = ()  # In the order in which they run.
    result: Term = UNKNOWN
    parameters: tuple[Term, ...] = ()


# The functions of `fungible-v2` and `fungible-xchain-v1` that move money, each with its number of arguments. The
# sender and the receiver come first, and the amount last.
_PAYMENTS = {"transfer": 3, "transfer-create": 4, "transfer-crosschain": 5}
# Their other functions that use the table of accounts.
_ACCOUNT_WRITERS = {"create-account": 2, "rotate": 2}
_ACCOUNT_READERS = {"get-balance": 1, "details": 1}


def is_payment(step: Step) -> bool:
    return step.kind is Kind.OUTSIDE and names_payment(step.name, len(step.arguments))


def names_payment(name: str, argument_count: int) -> bool:
    return _PAYMENTS.get(name) == argument_count


def writes_account(step: Step) -> bool:
    return is_payment(step) or (step.kind is Kind.OUTSIDE and _ACCOUNT_WRITERS.get(step.name) == len(step.arguments))


def reads_account(step: Step) -> bool:
    return step.kind is Kind.OUTSIDE and _ACCOUNT_READERS.get(step.name) == len(step.arguments)


def is_granted(step: Step) -> bool:
    """Whether the definition itself holds the capability that a step requires, for whatever arguments."""
    return any(held.head == step.subject.head for held in step.held)


def is_caught(step: Step) -> bool:
    return any(choice.arm == CAUGHT for choice in step.choices)


def may_refuse(step: Step) -> bool:
    """Whether a step may be what keeps a caller out."""
    kind = step.kind
    if kind is Kind.TEST:
        return step.subject != TRUE
    if kind is Kind.OUTSIDE:
        return not reads_account(step)
    return kind in (Kind.GUARD, Kind.REQUIRE, Kind.ADMINISTER)


def exclude_each_other(first: Step, second: Step) -> bool:
    return any(one.site == other.site and one.arm != other.arm for one in first.choices for other in second.choices)


class Change(NamedTuple):
    """A write that adds an amount to a stored number, or takes one from it."""

    step: Step
    column: str
    amount: Term
    is_added: bool
    row: Term  # The one that the old number was read from.


def changes_of(step: Step) -> list[Change]:
    if step.kind is not Kind.WRITE:
        return []
    found = []
    row = step.arguments[1]
    pending = list((row.parts[0] if row.is_native("+") else row).fields.items())  # Of two objects, the left one wins.
    for column, value in pending:
        if value.is_native("if"):
            pending += [(column, branch) for branch in value.parts[1:]]
        elif value.is_native("floor", "round", "ceiling"):
            pending.append((column, value.parts[0]))
        elif value.is_native("+", "-") and len(value.parts) == 2:
            old, amount = value.parts
            if value.head == "+" and not _is_column(old, column):
                old, amount = amount, old
            is_negated = amount.is_native("-", "negate") and len(amount.parts) == 1
            if _is_column(old, column):
                is_added = (value.head == "+") != is_negated
                found.append(Change(step, column, amount.parts[0] if is_negated else amount, is_added, old.parts[0]))
    return found


def _is_column(term: Term, column: str) -> bool:
    return term.form is Form.FIELD and term.head == column and term.parts[0].form is Form.ROW
