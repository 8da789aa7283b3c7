"""What the rules must know of a native beyond its signatures. A rule asks for a trait, and not for a name."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from abacist.languages.pact.data.types import Type


class Shape(NamedTuple):
    """How many arguments a special form takes."""

    least: int
    most: int | None  # None for no limit.
    description: str  # Such as "a test and two branches".

    def allows(self, count: int) -> bool:
        return count >= self.least and not self.is_exceeded_by(count)

    def is_exceeded_by(self, count: int) -> bool:
        return self.most is not None and count > self.most


class Binds(Enum):
    """Whose fields the `{"key" := name}` of a native names."""

    OBJECT = auto()  # The first argument's.
    ROW = auto()
    ROW_OR_DEFAULT = auto()
    YIELDED = auto()  # Those of what the step before yielded.


class Keys(NamedTuple):
    """Where a call names fields of an object or columns of a table. Positions count from 0."""

    argument_count: int  # Of such a call.
    keys_at: int  # One key, or a list of keys.
    holder_at: int  # The object or table.
    are_required: bool = False  # The call fails if a key is not there.
    are_in_items: bool = False  # The holder is a list, and the keys name fields of its items.
    if_absent: str = ""  # If set, a listed key that is not there gets a warning with this help.
    gives_field: bool = False
    passes_field: bool = False  # To the native's function argument.
    tests_presence: bool = False


class Record(NamedTuple):
    """The object that a native takes, alone or as each item of a list."""

    noun: str  # Such as "a signer".
    type: Type
    needs_every_field: bool  # Then it ignores other fields. Otherwise it takes any of these, and refuses others.


class Role(Enum):
    """What a call is to the outline of a script."""

    TEST = auto()
    BEGINS_TRANSACTION = auto()
    ENDS_TRANSACTION = auto()


@dataclass(frozen=True)
class Traits:
    # How it is written
    is_head_only: bool = False  # To Pact 5 it is syntax: it is not a value, and a definition may have its name.
    is_macro: bool = False  # Both dialects rewrite it, and count its arguments, as the file loads.
    shape: Shape | None = None
    may_be_hidden: bool = False  # Even Pact 5 lets a definition or a local have its name.
    is_skipped_when_bare: bool = True  # Pact 5 ignores a statement that calls it with no arguments.
    ignores_extra_arguments: bool = False  # With its first argument alone, it already counts as that value.

    # What it evaluates
    may_skip_code: bool = False  # Some of what is written in its arguments may never run.
    chooses_one: bool = False  # Its arguments are alternatives: the effects of only one of them are kept.
    settled_by: bool | None = None  # If the first argument has this value, the second does not run.
    loops_over: tuple[int, ...] = ()  # The positions of the lists or the table for whose items it calls a function.
    initial_value_at: int | None = None  # The position of what its function gets first in the first round.
    binds: Binds | None = None
    extends_written_call: bool = False  # It adds its arguments to `(f x)` as written, and does not evaluate that first.
    needs_written_call: bool = False  # Where the dialect matches on how a function is written, a lambda will not do.
    combines_tests: bool = False  # It applies its first two arguments to its third.

    # Tables
    reads_rows: bool = False
    reads_keys: bool = False
    writes_row: bool = False
    needs_every_column: bool = False
    names_column: bool = False  # In `@model`: its first two arguments are a table and one of its columns.

    # Objects, lists and strings
    keys: Keys | None = None
    reshapes_objects: bool = False  # Its result has the fields of an argument, or some of them, but no schema.
    reuses_literals: bool = False  # The keys that are written in its arguments are keys of its result.
    item_type: Type | None = None  # What each item of its one list must be.
    fills_template: bool = False
    record: Record | None = None

    # Where it works
    top_level_only: bool = False
    defcap_only: bool = False
    needs_event: bool = False  # Its capability must be `@event` or `@managed`.
    needs_managed: bool = False
    needs_owner: bool = False  # Outside the module of its table or capability, it needs that module's administrator.
    installs_capability: bool = False
    sets_signers: bool = False
    bounds_version: bool = False  # Its second argument is the highest version of Pact that it allows.

    # In a script
    role: Role | None = None
    expects_failure: bool = False

    # Computing it
    is_transcendental: bool = False
    takes_constant_time: bool = False  # However large its arguments are.

    # Help for a refused call
    help_for_strings: str = ""
    help_for_too_many: str = ""

    @property
    def uses_table(self) -> bool:
        return self.reads_rows or self.reads_keys or self.writes_row

    def skips_second(self, first: object) -> bool:
        """Whether the second argument never runs, given the outcome of the first."""
        return isinstance(first, bool) and first == self.settled_by


NO_TRAITS = Traits()
