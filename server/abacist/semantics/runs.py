"""What a run of the user's tests is asked for, and what it gives. Every language that has tests uses these words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from types import MappingProxyType
from typing import NamedTuple

from abacist.semantics.files import File
from abacist.semantics.symbols import Location
from abacist.text.wording import counted

MAX_SCRIPT_STEPS = 10_000_000


class Verdict(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    SKIPPED = "skipped"  # We cannot tell what the real implementation says.


class End(StrEnum):
    FINISHED = "finished"
    STOPPED = "stopped"  # By a fault of the script.
    UNSUPPORTED = "unsupported"  # At something that we cannot run, or at the end of the budget.


class Frame(NamedTuple):
    """A function that was running, and the place of the call that entered it."""

    name: str
    call: Location


class Stop(NamedTuple):
    """Why, and where, code could not go on."""

    message: str
    place: Location
    stack: Sequence[Frame] = ()  # The innermost first.


class Test(NamedTuple):
    """A test that was reached. One in a loop is reached several times."""

    place: Location
    name: str
    verdict: Verdict
    message: str = ""  # Why it failed, or why it was skipped.
    # For a failed test, as the language writes values. None where there is no such value.
    wanted: str | None = None
    got: str | None = None
    cause: Stop | None = None  # The failure of the tested code, if that is why the test failed.


class Observation(NamedTuple):
    """The value that a piece of code had when it ran."""

    place: Location
    text: str  # As the language writes it.


@dataclass(slots=True)
class Values:
    """The first distinct values that an expression had in a run, as the language writes them."""

    texts: list[str] = field(default_factory=list)
    has_others: bool = False  # It may also have had values that are not among them.


class RunRequest(NamedTuple):
    """A run passes checkpoints, so the caller can interrupt it with `stop_when`."""

    steps: int = MAX_SCRIPT_STEPS
    wants_coverage: bool = False
    wants_results: bool = False  # Of the top-level forms.
    wants_values: bool = False  # Of every expression in a script.


class ScriptResult(NamedTuple):
    """The run of one script, or of one file of examples. Its places hold until one of its files is edited."""

    tests: Sequence[Test] = ()  # In the order in which they were reached.
    end: End = End.FINISHED
    stop: Stop | None = None  # Unless it finished.
    last_load: Location | None = None  # Where the script itself last began to load another file.
    files: Sequence[File] = ()  # All that it read, itself first. A change to one of them may change the result.
    printed: Sequence[Observation] = ()
    results: Sequence[Observation] = ()  # Of the script's own top-level forms, where they are known.
    values: Mapping[Location, Values] = MappingProxyType({})
    # For each line that has code which can run, how often it ran. Lines start at 1.
    coverage: Mapping[File, Mapping[int, int]] = MappingProxyType({})


def summary_of_runs(verdicts: Mapping[Verdict, int], ends: Sequence[End]) -> str:
    """`ends` has one for each file."""
    parts = [", ".join(f"{verdicts.get(verdict, 0):,} {verdict}" for verdict in Verdict)]
    if stopped := ends.count(End.STOPPED):
        parts.append(f"{counted(stopped, 'file')} stopped")
    if unsupported := ends.count(End.UNSUPPORTED):
        parts.append(f"{counted(unsupported, 'file')} could not be run to the end")
    return f"Ran {counted(len(ends), 'file')}: {'; '.join(parts)}"
