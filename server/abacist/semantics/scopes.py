"""The locals of one declaration, in nested blocks."""

from collections.abc import Iterable
from itertools import islice
from typing import Generic, Self, TypeVar

from abacist.semantics import codes
from abacist.semantics.facts import Facts
from abacist.semantics.symbols import Definition, SymbolKind
from abacist.text.neighbours import FEW_NAMES
from abacist.text.spans import Span, Spanned
from abacist.text.wording import quoted

T = TypeVar("T")


class Scopes(Generic[T]):
    """Open a block by `with scopes.block(node):`. Defining and using a local here records the facts about it."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._visible: dict[str, Definition[T]] = {}
        # For each open block: its end, and the names that it bound with what they hid.
        self._blocks: list[tuple[int, list[tuple[str, Definition[T] | None]]]] = [(len(facts.unit.piece.text), [])]
        self.all: list[Definition[T]] = []

    def block(self, extent: Spanned) -> Self:
        self._blocks.append((extent.end, []))
        return self

    def __enter__(self) -> None:
        return None

    def __exit__(self, *_: object) -> None:
        for name, hidden in reversed(self._blocks.pop()[1]):
            if hidden is None:
                del self._visible[name]
            else:
                self._visible[name] = hidden

    def define(
        self, at: Spanned, name: str, kind: SymbolKind, type: T, after: Spanned | None = None, key: str = ""
    ) -> Definition[T]:
        """Bind a name until its block ends. Completion offers it from the end of `after`, or of the name.

        With a `key`, other declarations can refer to it.
        """
        definition = self._facts.define(at, name, kind, type, key or f"{name}@{at.start}")
        definition.is_shared = bool(key)
        end, bound = self._blocks[-1]
        definition.visible = Span((after or at).end, end)
        bound.append((name, self._visible.get(name)))
        self._visible[name] = definition
        self.all.append(definition)
        return definition

    def get(self, name: str) -> Definition[T] | None:
        return self._visible.get(name)

    def names(self) -> Iterable[str]:
        return self._visible.keys()

    def latest_names(self) -> Iterable[str]:
        """As `names`, but no more than an unknown name can be compared with."""
        return islice(reversed(self._visible), FEW_NAMES)

    def use(self, at: Spanned, definition: Definition[T], writes: bool = False) -> None:
        self._facts.refer(at, definition.symbol, writes)
        if writes:
            definition.is_assigned = True
        else:
            definition.is_read = True

    def hint_unused(self) -> None:
        """Hint at each local that is never read. To get no hint for a local, set its `is_read`."""
        for local in self.all:
            if not local.is_read and local.start < local.end and not local.name.startswith("_"):
                verb = "read" if local.is_assigned else "used"
                self._facts.report(codes.UNUSED_NAME, local, f"{quoted(local.name)} is never {verb}")
