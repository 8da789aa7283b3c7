"""Remembers the results of queries and what each one read, so that an edit redoes only what it affects.

Setting a cell marks all that depends on it as dirty. A dirty query runs again only if something that it read has a new
value by then, so a change stops spreading at the first result that comes out the same.

Every query on a cycle gives its `on_cycle` value, whichever of them was asked first. That is what makes results
independent of the order of edits. Cycles are found as they are run, by Tarjan's method.

A query that is interrupted stores nothing and stays dirty, as do those that were waiting for it.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, fields, is_dataclass
from decimal import Decimal
from functools import wraps
from typing import Any, Concatenate, Generic, NamedTuple, ParamSpec, Protocol, TypeVar, cast

from abacist.text.interruption import checkpoint

T = TypeVar("T")
P = ParamSpec("P")

_NOT_OPEN = -1
_MAX_SEARCH = 300
_MAX_DEPTH = 600  # Of queries that wait for each other on the call stack.


class Cell(Generic[T]):
    """An input. `forget` is called once nothing reads it any more."""

    __slots__ = ("forget", "readers", "value", "version")

    def __init__(self, value: T, forget: Callable[[], object] | None = None) -> None:
        self.value = value
        self.version = 0
        self.readers: set[Memo] = set()
        self.forget = forget


class Memo(Cell[Any]):
    """One call of a query."""

    __slots__ = ("cyclic", "dirty", "key", "low", "order", "owner", "reads")

    def __init__(self, owner: "Owner", key: tuple[Any, ...]) -> None:
        super().__init__(None)
        self.owner = owner
        self.key = key  # The query, then its arguments.
        self.reads: dict[Cell[Any], int] = {}  # In order, each with the version that was seen.
        self.dirty = True
        self.cyclic = False
        self.order = self.low = _NOT_OPEN

    def mark(self) -> None:
        self.dirty = True
        if on_dirty := self.key[0].on_dirty:
            on_dirty(self.owner)


class Owner(Protocol):
    """What a query is about: a unit or a file. Its memos are dropped with it."""

    graph: "Graph"
    memos: dict[Hashable, Memo]


OwnerType = TypeVar("OwnerType", bound=Owner)


class _Raised(NamedTuple):
    error: Exception


class _TooDeep(BaseException):
    """Clears the call stack of the queries that wait there. It is no `Exception`, so that no query catches it."""

    def __init__(self, waiting: list[Memo]) -> None:
        self.waiting = waiting  # The outermost first.


@dataclass(frozen=True, slots=True, eq=False)
class _Query:
    function: Callable[..., Any]
    on_cycle: object
    keep: bool
    on_dirty: Callable[[Any], object] | None


_NO_CYCLES = _Raised(RuntimeError("a query without an `on_cycle` value depends on itself"))


def query(
    *, on_cycle: object = _NO_CYCLES, keep: bool = False, on_dirty: Callable[[Any], object] | None = None
) -> Callable[[Callable[Concatenate[OwnerType, P], T]], Callable[Concatenate[OwnerType, P], T]]:
    """Make a function of a unit or file, and of hashable positional arguments, incremental.

    It must get everything through its owner and other queries, and nobody may change its result.
    A result that no other query reads is dropped at the next edit, unless `keep` is set.
    `on_dirty` is called with the owner when a result may have gone out of date.
    """

    def decorate(function: Callable[Concatenate[OwnerType, P], T]) -> Callable[Concatenate[OwnerType, P], T]:
        definition = _Query(function, on_cycle, keep, on_dirty)

        @wraps(function)
        def ask(owner: Owner, *arguments: Hashable) -> Any:
            key = (definition, *arguments)
            memo = owner.memos.get(key)
            if memo is None:
                memo = owner.memos[key] = Memo(owner, key)
                if not keep:
                    owner.graph.release(memo)
            return owner.graph.ask(memo)

        return cast("Callable[Concatenate[OwnerType, P], T]", ask)

    return decorate


def ask_again(owner: Owner, key: tuple[Any, ...]) -> Any:
    """Ask the query that a memo's key names, perhaps of another owner."""
    if key not in owner.memos:
        owner.memos[key] = Memo(owner, key)
        owner.graph.release(owner.memos[key])
    return owner.graph.ask(owner.memos[key])


class Graph:
    """The dependencies between the cells and memos of one workspace."""

    def __init__(self) -> None:
        self._running: list[Memo] = []
        self._open: list[Memo] = []  # Those whose cycle, if they are on one, is not yet complete.
        self._postponed: dict[Memo, None] = {}  # Those that were taken off the call stack, the outermost first.
        self._may_postpone = True
        self._unread: list[Cell[Any]] = []
        self.revision = 0  # Rises whenever an input changes.

    def read(self, cell: Cell[T]) -> T:
        if self._running:
            self._running[-1].reads[cell] = cell.version
        return cell.value

    def write(self, cell: Cell[T], value: T) -> None:
        cell.value = value
        cell.version += 1
        self.revision += 1
        _mark_dirty(cell.readers)

    def write_and_settle(self, cell: Cell[T], value: T, owner: Owner) -> None:
        """As `write`, but first redo the owner's own queries, and mark other queries only if a result changed.

        A keystroke in a function with thousands of indirect users then costs the same as in one with none.
        """
        own, others = _own_dependants(cell, owner)
        if any(memo.cyclic for memo in own):
            self.write(cell, value)
            return
        cell.value = value
        cell.version += 1
        self.revision += 1
        before = [(memo, memo.version, memo.reads) for memo in own]
        for memo in own:
            memo.mark()
        _mark_dirty(others)
        for memo in own:
            if memo.dirty and any(reader.owner is not owner and not reader.dirty for reader in memo.readers):
                self._refresh(memo)
        for memo, version, reads in before:
            if memo.dirty:
                continue
            # Queries that count as clean were not run, so a new cycle through them would have gone unseen.
            if memo.cyclic or _may_reach([read for read in memo.reads if read not in reads], memo):
                _mark_dirty(memo.readers)
            elif memo.version != version:
                _mark_dirty([reader for reader in memo.readers if reader.reads.get(memo) != memo.version])

    def ask(self, memo: Memo) -> Any:
        if memo.dirty and memo.order == _NOT_OPEN:
            self._refresh(memo)
        value = memo.value
        if self._running:
            reader = self._running[-1]
            reader.reads[memo] = memo.version
            if memo.order != _NOT_OPEN:
                reader.low = min(reader.low, memo.low)
                reader.cyclic = True
                value = memo.key[0].on_cycle
        if type(value) is _Raised:
            raise value.error
        return value

    def release(self, cell: Cell[Any]) -> None:
        """Have the next sweep drop this, unless something reads it by then."""
        self._unread.append(cell)

    def discard(self, memo: Memo) -> None:
        if memo.owner.memos.get(memo.key) is memo:
            del memo.owner.memos[memo.key]
            memo.mark()
            self.write(memo, None)
            memo.dirty = False  # Its readers see a new version, and ask anew.
            self._unlink(memo, memo.reads)
            memo.reads = {}

    def sweep(self) -> None:
        """Drop what nothing reads any more. Not to be called while a query runs."""
        while self._unread:
            cell = self._unread.pop()
            if cell.readers:
                continue
            if isinstance(cell, Memo):
                if not cell.key[0].keep:
                    self.discard(cell)
            elif cell.forget:
                cell.forget()

    def _refresh_outermost(self, memo: Memo) -> None:
        """A chain of declarations may be longer than any call stack. It is then worked through from its far end."""
        postponed = self._postponed = {memo: None}
        self._may_postpone = True
        try:
            while postponed:
                last = next(reversed(postponed))
                try:
                    if last.dirty:
                        self._refresh(last)
                    postponed.popitem()
                except _TooDeep as stop:
                    postponed.update(dict.fromkeys(stop.waiting))
        finally:
            postponed.clear()

    def _postpone(self, memo: Memo) -> None:
        waiting = [*self._open[1:], memo]
        # To meet a postponed one again is to be on a cycle, and a cycle must be run in one go.
        self._may_postpone = self._postponed.keys().isdisjoint(waiting)
        if self._may_postpone:
            raise _TooDeep(waiting)

    def _refresh(self, memo: Memo) -> None:
        if not self._postponed:
            self._refresh_outermost(memo)
            return
        if len(self._open) >= _MAX_DEPTH and self._may_postpone:
            self._postpone(memo)
        place = memo.order = memo.low = len(self._open)
        self._open.append(memo)
        try:
            if memo.version == 0 or memo.cyclic or self._is_stale(memo):
                self._run(memo)
        except BaseException:
            for member in self._open[place:]:
                member.order, member.cyclic = _NOT_OPEN, True  # A cyclic memo always runs again.
            del self._open[place:]
            raise
        if memo.low == place:
            while len(self._open) > place:
                member = self._open.pop()
                member.order, member.dirty = _NOT_OPEN, False

    def _is_stale(self, memo: Memo) -> bool:
        # In the order of reading, because an earlier result may be why a later one was asked for at all.
        for cell, version in memo.reads.items():
            if type(cell) is Memo:
                if cell.dirty and cell.order == _NOT_OPEN:
                    self._refresh(cell)
                if cell.order != _NOT_OPEN:
                    return True
            if cell.version != version:
                return True
        return False

    def _run(self, memo: Memo) -> None:
        checkpoint()
        definition, *arguments = memo.key
        before, memo.reads, memo.cyclic = memo.reads, {}, False
        self._running.append(memo)
        try:
            # Python calls through `*` use the C stack, which a long chain of declarations would exhaust sooner.
            value = definition.function(memo.owner, *arguments) if arguments else definition.function(memo.owner)
        except Exception as error:
            value = _Raised(error)
        finally:
            self._running.pop()
            for cell in memo.reads:
                cell.readers.add(memo)
            if before:
                self._unlink(memo, [cell for cell in before if cell not in memo.reads])
        if memo.cyclic:
            value = definition.on_cycle
        if memo.version == 0 or not same(memo.value, value):
            memo.value = value
            memo.version += 1

    def _unlink(self, memo: Memo, cells: Iterable[Cell[Any]]) -> None:
        for cell in cells:
            cell.readers.discard(memo)
            if not cell.readers:
                self._unread.append(cell)


def _mark_dirty(memos: Iterable[Memo]) -> None:
    pending = list(memos)
    while pending:
        memo = pending.pop()
        if not memo.dirty:
            memo.mark()
            pending += memo.readers


def _own_dependants(cell: Cell[Any], owner: Owner) -> tuple[list[Memo], list[Memo]]:
    """The owner's clean memos that depend on a cell through each other, and the cell's other direct readers."""
    own: dict[Memo, None] = {}
    pending = list(cell.readers)
    while pending:
        memo = pending.pop()
        if memo.owner is owner and not memo.dirty and memo not in own:
            own[memo] = None
            pending += [other for other in owner.memos.values() if memo in other.reads]
    return list(own), [memo for memo in cell.readers if memo.owner is not owner]


def _may_reach(cells: list[Cell[Any]], target: Memo) -> bool:
    """Whether any of the cells depends on the target. A search that gets too long stops and returns True."""
    seen: set[Memo] = set()
    while cells:
        cell = cells.pop()
        if cell is target or len(seen) > _MAX_SEARCH:
            return True
        if isinstance(cell, Memo) and cell not in seen:
            seen.add(cell)
            cells += cell.reads
    return False


def same(first: Any, second: Any) -> bool:
    """Stricter than `==`: for the languages, 1 and 1.0 differ, as do 1.5 and 1.50, and 0.0 and -0.0."""
    if first is second:
        return True
    if type(first) is not type(second):
        return False
    if isinstance(first, float | complex | Decimal):
        return repr(first) == repr(second)
    if isinstance(first, dict):
        return same(list(first.items()), list(second.items()))
    if isinstance(first, tuple | list):
        return len(first) == len(second) and all(map(same, first, second))
    if is_dataclass(first) and type(first).__eq__ is not object.__eq__:
        return all(same(getattr(first, field.name), getattr(second, field.name)) for field in fields(first))
    return bool(first == second)
