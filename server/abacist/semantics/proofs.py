"""What a proof is asked for, and what it gives. Every language that has claims uses these words."""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

from abacist.semantics.files import File
from abacist.semantics.symbols import Location


class ProofVerdict(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    UNKNOWN = "unknown"


class Claim(NamedTuple):
    place: Location  # For an inherited claim, the name of the function that inherits it.
    text: str


class Subject(NamedTuple):
    """A function with the claims that it must keep. It is the unit of work, and of the limits."""

    function: str
    claims: Sequence[Claim]
    files: Sequence[File]  # All that its verdicts rest on.


class Row(NamedTuple):
    table: str
    key: str
    value: str


class Scene(NamedTuple):
    """What one transaction starts from. Values are as the language writes them."""

    rows: Sequence[Row]
    signers: Sequence[str]
    data: Mapping[str, str]


class Counterexample(NamedTuple):
    """A run that breaks a claim. It was replayed before it is shown."""

    function: str  # The one that is called. It may be a caller of the claim's function.
    arguments: Mapping[str, str]
    scenes: Sequence[Scene]  # More than one only for a function that takes several transactions.
    path: Sequence[tuple[Location, str]]
    outcome: str
    script: str | None = None  # A test that makes the call, to be saved beside the file.


class Judgement(NamedTuple):
    verdict: ProofVerdict
    reason: str = ""  # What stood in the way of an unknown one.
    obstacle: Location | None = None  # Where it stood.
    counterexample: Counterexample | None = None
    assumptions: Sequence[str] = ()  # Beyond those that every proof makes.
