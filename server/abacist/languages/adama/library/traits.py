"""What the rules need to know of an operator, a function or a method, besides its rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from abacist.languages.adama.data.types import Type
from abacist.languages.adama.data.values import Outcome, Value
from abacist.semantics.overloads import Pitfall, Selection
from abacist.semantics.table import Entry

PitfallFinder = Callable[[Selection[Type], Sequence[Outcome]], Pitfall | None]


class Traits(NamedTuple):
    find_pitfall: PitfallFinder | None = None

    # Of operators.
    is_test: bool = False  # It gives a bool, whatever its operands are.
    assigns: bool = False  # It changes its first operand.
    chooses_branch: bool = False  # It is the ternary.
    skips_right_if: bool | None = None  # The value of the left side at which the right side does not run.
    looks_up_key: bool = False  # It takes a key and a map.
    compares_enums: bool = False  # It takes two values of one enum, as it takes two ints.
    casts_to_long: bool = False  # Beside a long, it writes Java's cast before the text of an int.
    works_in_doubles: bool = False  # It takes whole numbers as doubles.

    # Of the library's functions.
    needs_document: bool = False  # It cannot be called where no document is running.
    result_for_empty: Value = None  # What it gives if an argument is an empty maybe. None is the empty maybe.
    ignores_empty_later_argument: bool = False  # It then gives its first argument unchanged.
    fails_on_zero: bool = False  # It throws if its last argument is zero.
    depends_on_width: bool = False  # Its computation must be told whether it works on ints or on longs.

    # Of methods.
    changes_receiver: bool = False  # The compiler counts a call as a change.
    changes_read_only_receiver: bool = False  # The compiler lets it change a value that is read-only.
    changes_unchecked: bool = False  # It changes a stored value, and the compiler takes no notice.
    waits: bool = False  # It blocks until an answer comes.
    needs_csv: bool = False  # The rows of its table must be of a message that has `@csv`.


NO_TRAITS = Traits()


@dataclass(frozen=True, eq=False)
class EntryWithTraits(Entry):
    traits: Traits = NO_TRAITS


def traits_of(entry: Entry | None) -> Traits:
    return entry.traits if isinstance(entry, EntryWithTraits) else NO_TRAITS
