"""What a language must provide: the hooks of `Notation`, and the ones here, which work on units and files."""

from abc import abstractmethod
from collections.abc import Iterable
from pathlib import Path
from typing import Literal, NamedTuple, Self, cast

from abacist.semantics.constants import Failure
from abacist.semantics.diagnostics import Code, Diagnostic
from abacist.semantics.facts import Expression, Facts
from abacist.semantics.files import File, Unit
from abacist.semantics.notation import EXPRESSION, Key, Notation, Options
from abacist.semantics.proofs import Judgement, Subject
from abacist.semantics.runs import RunRequest, ScriptResult
from abacist.semantics.summaries import UnitSummaries
from abacist.semantics.symbols import Candidate, Choose, Guess, Mention, Symbol
from abacist.text.spans import Span
from abacist.text.wording import quoted

# A language imports all of these from here.
__all__ = ["EXPRESSION", "BadOption", "Key", "Language", "Options", "Setting", "Shown", "full_language"]


class Setting(NamedTuple):
    """A key of a language's table in `abacist.toml`."""

    name: str
    # What `Options.settings` then holds: a bool, a str, a tuple of them, a Path that is already absolute, a tuple of
    # them, or a dict of them by name.
    kind: Literal["boolean", "string", "strings", "path", "paths", "named paths"]
    description: str
    example: str  # As TOML.


class BadOption(Exception):
    """A checker raises this when one of `eval`'s variables has a type or a value that it cannot read."""

    @classmethod
    def unreadable_type(cls, name: str, text: str, reason: str) -> Self:
        return cls(f"cannot read {quoted(text)} as the type of {quoted(name)}: {reason}")

    @classmethod
    def unreadable_value(cls, name: str, text: str, reason: str) -> Self:
        return cls(f"cannot take {quoted(text)} as the value of {quoted(name)}: {reason}")


class Shown(NamedTuple):
    """Something that `abacist eval` prints for a whole file."""

    title: str  # Empty if it is the file's only one.
    unit: Unit
    expression: Expression
    failure: Failure | None = None
    is_summary: bool = False  # The expression's `inline` says all, and it has no parts to trace.


class Language(Notation):
    has_summaries: bool = True  # Its files have definitions that run.
    has_results: bool = False  # A whole file of it has values, which `results` gives.
    codes: tuple[Code, ...] = ()  # Its own, beyond the shared ones.
    settings: tuple[Setting, ...] = ()
    failed_test_code: Code | None = None  # For a test that fails in a run. None if `check` reports every such test.
    evaluates_in_files: bool = False  # It checks an expression that is the last unit of a file, for `eval --file`.
    takes_given_values: bool = False  # It has `check_value`, and follows `Options.values` and `Unit.assumed`.

    def is_concerned(self, file: File) -> bool:
        """Whether a file holds something of this language. `claims` guesses this; here the file has been read."""
        return file.is_read

    def dialect_of(self, file: File) -> str | None:
        """The dialect in force. None where there is no choice, or where no one dialect holds."""
        return file.dialect or next(iter(self.dialects), None)

    def read_through(self, file: File) -> tuple[Path, ...]:
        """The other files that decide what the names in this one mean, such as the scripts that load it."""
        return ()

    @abstractmethod
    def check(self, unit: Unit) -> Facts:
        """Check one declaration, whose tree may be repaired but is never absent. This runs as a query."""

    def summarise(self, unit: Unit, found: UnitSummaries) -> None:
        """Record what each definition of a unit does. This runs as a query. It may read facts, but no summary."""

    def lint(self, unit: Unit) -> Iterable[Diagnostic]:
        """The warnings about valid code, in a unit that parses. This runs as a query, and no `check` may ask for it.

        It may read the unit's own facts. Of other units it reads only what compares by value, such as summaries.
        """
        return ()

    @abstractmethod
    def candidates(self, unit: Unit, choose: Choose = sorted) -> Iterable[Candidate]:
        """What may start an expression in this unit, besides its locals and keywords: definitions and built-ins.

        The names that files declare go through `choose` before they are looked up, since there may be thousands.
        """

    def check_value(self, unit: Unit, type: object) -> Facts:
        """Check an expression that the user gives as a value of this type. `result` holds it after any conversion."""
        return Facts(unit)

    def can_be_given(self, type: object) -> bool:
        """Whether a constant expression can have this type, so that the user can be asked for one."""
        return False

    def has_namesake(self, unit: Unit) -> bool:
        """Whether another file has a module of the same name as the unit's, so that a reference may be a guess."""
        return False

    def mentions(self, text: str) -> Iterable[Mention]:
        """The words of a file that may name a definition of any file. Some may be ones that `check` resolves."""
        return ()

    def published_copies(self, file: File) -> Iterable[Span]:
        """The parts of a file that are unchanged copies of published code. Their user cannot mend a warning there."""
        return ()

    def guess(self, unit: Unit, cursor: int) -> Guess | None:
        """What completion may add from the text alone. This is no query, so it may read `file.text` and folders."""
        return None

    def key_snippet(self, unit: Unit, start: int) -> str:
        """If the string whose content starts here is a key: the snippet from there on, with NAME for the key."""
        return ""

    def type_symbol(self, unit: Unit, type: object) -> Symbol | None:
        """Where a type, or the type that it holds, is declared."""
        return None

    def results(self, file: File) -> Iterable[Shown]:
        """What the file comes to, on `file.options.data` if that is given."""
        return ()

    def may_hold_tests(self, path: Path) -> bool:
        """A guess from the name alone, which spares `abacist test` from reading most files."""
        return False

    def holds_tests(self, file: File) -> bool:
        """Whether `run_tests` takes this file. One that only other tests load does, if `file.options.is_named`."""
        return False

    def may_be_tested(self, file: File) -> bool:
        """Whether `scripts_resting_on` may give any. It is asked at each keystroke, so it must be quick."""
        return False

    def scripts_resting_on(self, file: File) -> tuple[Path, ...]:
        """The files that hold tests and read this one when they run. Such a file rests on itself."""
        return (file.path,) if file.path and self.holds_tests(file) else ()

    def run_tests(self, file: File, request: RunRequest) -> ScriptResult:
        """Run a file that `holds_tests`. It reads other files only through `file`, and may raise Interrupted."""
        return ScriptResult(files=[file])

    has_claims = False
    """Whether `subjects` and `prove` do anything."""

    script_ending = ""
    """Of the file that the script of a counterexample is saved in."""

    def subjects(self, file: File) -> list[Subject]:
        """The functions of a file that have claims to keep. This needs no solver."""
        return []

    def prove(self, file: File, index: int) -> list[Judgement]:
        """A verdict for each claim of one of the `subjects`. It needs z3, and a process that can be killed."""
        return []


def full_language(file: File) -> Language:
    """`file.language` with all its hooks. `files.py` comes before this module, so it knows only `Notation`."""
    return cast("Language", file.language)
