"""What the checkers of all languages that have locals and branches start from."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Generic, TypeVar

from abacist.semantics.facts import Facts
from abacist.semantics.files import Unit
from abacist.semantics.scopes import Scopes
from abacist.text.spans import Spanned
from abacist.text.wording import one_line

T = TypeVar("T")
P = TypeVar("P")


class UnitChecker(Generic[T]):
    """The state of the check of one unit. `T` is the class of the language's types."""

    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        self.text = unit.text
        self.facts = Facts(unit)
        self.scopes: Scopes[T] = Scopes(self.facts)
        self.is_dead = False  # True in code that can never run. A constant that fails is not reported there.
        self.assumed = unit.assumed  # The language gives the expressions in these spans this type and value.

    def source(self, at: Spanned) -> str:
        return self.text[at.start : at.end]

    def source_line(self, at: Spanned) -> str:
        """The source on one line, as a signature shows it."""
        return one_line(self.text[at.start : at.end])

    def dead_if(self, is_dead: bool) -> AbstractContextManager[None]:
        """Check a branch inside this. If `is_dead`, the branch is still checked, as code that can never run."""
        return self._dead() if is_dead else nullcontext()

    @contextmanager
    def _dead(self) -> Iterator[None]:
        outer, self.is_dead = self.is_dead, True
        try:
            yield
        finally:
            self.is_dead = outer


class PlaceChecker(UnitChecker[T], Generic[T, P]):
    """For a language in which what code may do depends on what is around it. `P` is the class that says so."""

    def __init__(self, unit: Unit, place: P) -> None:
        super().__init__(unit)
        self.place = place

    @contextmanager
    def at(self, place: P) -> Iterator[None]:
        outer, self.place = self.place, place
        try:
            yield
        finally:
            self.place = outer
