"""The methods that are built into types. Those that the library adds to a type are in `builtins`."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import (
    BOOL,
    DOUBLE,
    DYNAMIC,
    INT,
    JSON,
    LONG,
    PRINCIPAL,
    STRING,
    VOID,
    Type,
    array_of,
    generic,
    list_of,
    maybe_of,
    pair_of,
)
from abacist.languages.adama.library.traits import NO_TRAITS, EntryWithTraits, Traits, traits_of
from abacist.semantics.table import Entry, Example, Form, Kind, Row

# In a signature, `Self` stands for the receiver's type, `T` and `K` for its first argument, and `V` for its second.
_SELF, _T, _K, _V = (types.named("variable", letter) for letter in ("Self", "T", "K", "V"))
# `U` stands for the argument of `T`, as `int` is in `list<maybe<int>>`.
_U = types.named("variable", "U")

_CHANGE_NOTE = "It counts as a change, so formulas, functions and read-only code cannot call it."
_CHANGES = Traits(changes_receiver=True)
_DELETES = Traits(changes_receiver=True, changes_read_only_receiver=True)
_UNCHECKED = Traits(changes_unchecked=True)
_WAITS = Traits(waits=True)
_CHANGES_UNNOTICED = Traits(changes_read_only_receiver=True)


class Method(NamedTuple):
    entry: Entry
    overloads: tuple[tuple[Type, ...], ...]
    result: Type
    applies: Callable[[Type], bool] | None  # Whether a receiver has it, if not every one of its kind does.


def specialised(type_: Type, receiver: Type) -> Type:
    """A type of a method's signature, with the types of one receiver in place of the variables."""
    if type_ == _SELF:
        return receiver
    if type_ == _U:
        return next(iter(receiver.arguments[0].arguments), types.UNKNOWN)
    if type_ in (_T, _K, _V):
        part = receiver.arguments[1] if type_ == _V else receiver.arguments[0]
        return types.native(part) if receiver.kind in ("grid", "future") and not part.arguments else part
    return type_._replace(arguments=tuple(specialised(part, receiver) for part in type_.arguments))


# By the kind of the receiver and whether it is stored, and then by name.
_METHODS: dict[tuple[str, bool], dict[str, Method]] = {}
_ENTRIES: list[Entry] = []


class _Receiver:
    """Adds methods to one kind of type. `written` is how the reference pages show it."""

    def __init__(self, kind: str, written: str = "", is_stored: bool = False) -> None:
        self._methods = _METHODS.setdefault((kind, is_stored), {})
        self._written = written or kind
        self._group = f"Methods of {'stored ' if is_stored else ''}`{self._written}`"

    def add(
        self,
        names: str,
        result: Type,
        summary: str,
        *parameters: Type,
        traits: Traits = NO_TRAITS,
        applies: Callable[[Type], bool] | None = None,
        also: tuple[Type, ...] = (),
    ) -> None:
        """`names` holds the name and its aliases, with blanks between. `also` is a second overload's parameters."""
        name, *aliases = names.split()
        overloads = (parameters, also) if also else (parameters,)
        rows = [Row((self._written, *map(self._spell, overload)), self._spell(result)) for overload in overloads]
        example = Example(f"a.{name}({', '.join('bcd'[: len(parameters)])})")
        entry = EntryWithTraits(
            name,
            Kind.METHOD,
            Form.METHOD,
            summary,
            rows,
            notes=_CHANGE_NOTE if traits.changes_receiver else "",
            examples=(example,),
            aliases=tuple(aliases),
            group=self._group,
            traits=traits,
        )
        _ENTRIES.append(entry)
        for spelling in (name, *aliases):
            self._methods[spelling] = Method(entry, overloads, result, applies)

    def _spell(self, type_: Type) -> str:
        return self._written if type_ == _SELF else str(type_)


def _holds(*kinds: str) -> Callable[[Type], bool]:
    return lambda receiver: receiver.arguments[0].kind in (*kinds, "unknown")


def _holds_no_array(receiver: Type) -> bool:
    return receiver.arguments[0].kind != "array"


def _can_be_flattened(receiver: Type) -> bool:
    return _holds("int")(receiver) and receiver.arguments[1].kind in ("int", "double", "bool", "unknown")


def _add_scalars() -> None:
    _Receiver("string").add("length", INT, "The number of UTF-16 code units.")
    on = _Receiver("complex")
    on.add("re real", DOUBLE, "The real part.")
    on.add("im imaginary", DOUBLE, "The imaginary part.")
    on = _Receiver("date")
    on.add("year", INT, "The year.")
    on.add("month", INT, "The month, from 1 to 12.")
    on.add("day", INT, "The day of the month, from 1.")
    on = _Receiver("time")
    on.add("hour", INT, "The hour, from 0 to 23.")
    on.add("minute", INT, "The minute, from 0 to 59.")
    _Receiver("timespan").add("seconds", DOUBLE, "The length in seconds.")
    for size, vector in enumerate(types.VECTORS, 2):
        for axis in "xyzw"[:size]:
            _Receiver(vector.kind).add(axis, DOUBLE, f"The {axis} component.")
    on = _Receiver("asset")
    on.add("id", STRING, "The identifier under which the file is kept.")
    on.add("name", STRING, "The name of the uploaded file.")
    on.add("type", STRING, "The media type of the file.")
    on.add("size", LONG, "The size of the file in bytes.")
    on.add("md5", STRING, "The MD5 digest of the file.")
    on.add("sha384", STRING, "The SHA-384 digest of the file.")
    on.add("valid", BOOL, "Whether it is a real file, and not `@nothing`.")
    _Receiver("dynamic").add(
        "to_json", types.writable(JSON), "The same data as a tree, to be walked with `.` and `[]`."
    )
    on = _Receiver("json")
    on.add("to_dynamic", DYNAMIC, "The same data in the form that can be stored.")
    on.add("deref", JSON, "The field with this name, or the element at this place.", STRING, also=(INT,))
    on.add("to_b", maybe_of(BOOL), "The value, if it can be read as a boolean.")
    on.add("to_i", maybe_of(INT), "The value, if it can be read as an integer.")
    on.add("to_s", maybe_of(STRING), "The value, if it can be read as a string.")
    on = _Receiver("text", is_stored=True)
    on.add("get", STRING, "The current text.")
    on.add(
        "append", BOOL, "Apply an editor's changes, if the sequence number is the next.", INT, DYNAMIC, traits=_CHANGES
    )


def _add_declared() -> None:
    on = _Receiver("enum")
    on.add("to_int", INT, "The number that stands for the value.")
    on.add("to_string", STRING, "The name of the value.")
    on.add("next", _SELF, "The following value. After the last comes the first.")
    on.add("prev", _SELF, "The preceding value. Before the first comes the last.")
    on = _Receiver("message")
    on.add("to_dynamic", DYNAMIC, "The message as JSON data.")
    on.add("ingest_dynamic", VOID, "Set the fields from JSON data.", DYNAMIC, traits=_CHANGES_UNNOTICED)
    on.add("reset", VOID, "Set every field to its default.", traits=_CHANGES_UNNOTICED)
    _Receiver("record").add("delete", VOID, "Take the record out of its table.", traits=_DELETES)
    _Receiver("holder", "holder<T>", is_stored=True).add(
        "write", _T, "The held message, to be changed: `h.write().x = 1;`.", traits=_UNCHECKED
    )


def _add_sequences() -> None:
    on = _Receiver("maybe", "maybe<T>")
    on.add("has", BOOL, "Whether it holds a value.")
    on.add("getOrDefaultTo", _T, "The value that it holds, or the argument if it is empty.", _T)
    on.add("delete", VOID, "Make it empty.", traits=_DELETES)
    _Receiver("array", "T[]").add("size", INT, "The number of elements.")
    on = _Receiver("list", "list<T>")
    on.add("size", INT, "The number of elements.")
    on.add("toArray", array_of(_T), "The elements as an array.")
    on.add("reverse", list_of(_T), "The elements in the opposite order.")
    on.add("skip", list_of(_T), "The list without this many elements at its start.", INT)
    on.add("drop", list_of(_T), "The list without this many elements at its end.", INT)
    on.add("flatten", list_of(_U), "Of a list of `list<U>`: all their elements.", applies=_holds("list"))
    on.add("manifest", list_of(_U), "Of a list of `maybe<U>`: the values that are there.", applies=_holds("maybe"))
    on, added = _Receiver("list", "list<T>", is_stored=True), types.writable(maybe_of(_T))
    on.add("size", INT, "The number of elements.")
    on.add("append", added, "Add an element at the end, and give it to be filled in.", traits=_CHANGES)
    on.add("prepend", added, "Add an element at the start, and give it to be filled in.", traits=_CHANGES)
    on.add("remove", VOID, "Take out the element with this position key.", DOUBLE, traits=_CHANGES)
    on.add("clear", VOID, "Take out every element.", traits=_CHANGES)
    _Receiver("table", "table<T>", is_stored=True).add("size", INT, "The number of rows.")
    on = _Receiver("table", "table<T>")
    on.add("size", INT, "The number of rows.")
    on.add("delete", VOID, "Take out every row.", traits=_DELETES)
    on.add(
        "to_csv",
        STRING,
        "The rows as comma-separated values. The message must have `@csv`.",
        traits=Traits(needs_csv=True),
    )


def _add_maps() -> None:
    for is_stored in (False, True):
        on = _Receiver("map", "map<K, V>", is_stored)
        on.add("size", INT, "The number of keys.")
        on.add("has", BOOL, "Whether it has this key.", _K)
        on.add("clear", VOID, "Take out every key.", traits=_CHANGES)
        on = _Receiver("grid", "grid<K, V>", is_stored)
        on.add("size", INT, "The number of cells that are set.")
        on.add("has", BOOL, "Whether this cell is set.", _K, _K)
        on.add("clear", VOID, "Take out every cell.", traits=_CHANGES)
        on.add("width", INT, "The number of columns from the first to the last.", applies=_holds("int"))
        on.add("height", INT, "The number of rows from the first to the last.", applies=_holds("int"))
        on.add("min_x" if is_stored else "minX", INT, "The first column.", applies=_holds("int"))
        on.add("min_y" if is_stored else "minY", INT, "The first row.", applies=_holds("int"))
        on.add(
            "flatten", array_of(_V), "The cells row by row, with the argument for gaps.", _V, applies=_can_be_flattened
        )
    _Receiver("map", "map<K, V>", is_stored=True).add("remove", VOID, "Take out this key.", _K, traits=_UNCHECKED)
    on = _Receiver("map", "map<K, V>")
    on.add("insert", _SELF, "Add all pairs of another map, and give this one.", _SELF, traits=_CHANGES)
    on.add("remove", maybe_of(_V), "Take out this key, and give its value.", _K, traits=_CHANGES)
    on.add("min", maybe_of(pair_of(_K, _V)), "The pair with the least key.")
    on.add("max", maybe_of(pair_of(_K, _V)), "The pair with the greatest key.")
    on = _Receiver("grid", "grid<K, V>", is_stored=True)
    on.add("remove", VOID, "Take out this cell.", _K, _K, traits=_CHANGES)
    on.add("mergeIn", VOID, "Set every cell that the other grid has.", generic("grid", _K, _V), traits=_CHANGES)
    on = _Receiver("grid", "grid<K, V>")
    on.add("remove", maybe_of(_V), "Take out this cell, and give its value.", _K, _K, traits=_CHANGES)
    on.add("transpose", VOID, "Swap rows and columns.", traits=_CHANGES)
    on.add("rotate", _SELF, "A copy, with its cells set again after 1 to 3 quarter turns.", INT, applies=_holds("int"))
    on.add(
        "translate",
        _SELF,
        "A copy, with its cells set again so many columns and rows on.",
        INT,
        INT,
        applies=_holds("int"),
    )
    on.add("smash", _SELF, "A copy, with its cells set again from column and row 0.", applies=_holds("int"))


def _add_waiting() -> None:
    on, optional = _Receiver("channel", "channel<T>"), generic("future", maybe_of(_T))
    on.add("fetch", generic("future", _T), "Ask someone for a message.", PRINCIPAL, traits=_CHANGES)
    on.add(
        "fetchTimed", optional, "Ask someone for a message, for so many seconds.", PRINCIPAL, DOUBLE, traits=_CHANGES
    )
    summary = "Ask someone to pick one of the options."
    on.add("decide", optional, summary, PRINCIPAL, array_of(_T), traits=_CHANGES, applies=_holds_no_array)
    summary = "Of a channel of arrays: ask someone to pick so many of the options."
    on.add("choose", optional, summary, PRINCIPAL, _T, INT, traits=_CHANGES, applies=_holds("array"))
    summary = "Have the channel handle this message later, as if that principal had sent it."
    _Receiver("handler", "handler<T>").add("enqueue", VOID, summary, PRINCIPAL, _T, traits=_CHANGES)
    _Receiver("future", "future<T>").add(
        "await", _T, "The answer. The state machine blocks until there is one.", traits=_WAITS
    )
    on = _Receiver("result", "result<T>")
    on.add("has", BOOL, "Whether the service has answered with a value.")
    on.add("finished", BOOL, "Whether the call has ended, well or badly.")
    on.add("failed", BOOL, "Whether the call has failed.")
    on.add("code", INT, "The code of the failure.")
    on.add("message", STRING, "The state of the call, or why it failed, in words.")
    on.add("await", maybe_of(_T), "Block until the call ends, and give its value unless it failed.", traits=_WAITS)
    on.add("as_maybe", maybe_of(_T), "The value, if it has come.")


for _add in (_add_scalars, _add_declared, _add_sequences, _add_maps, _add_waiting):
    _add()

METHOD_ENTRIES = tuple(_ENTRIES)
CHANGING_READ_ONLY_VALUES = frozenset(entry.name for entry in _ENTRIES if traits_of(entry).changes_read_only_receiver)


def is_change(method: Entry) -> bool:
    """Whether a method changes its receiver, or acts on it, whether the compiler counts that as a change or not."""
    traits = traits_of(method)
    return traits.changes_receiver or traits.changes_read_only_receiver or traits.changes_unchecked


def find_method(receiver: Type, name: str) -> Method | None:
    method = _METHODS.get((receiver.kind, receiver.is_stored), {}).get(name)
    if method and method.applies and not method.applies(receiver):
        return None
    return method


def methods_of(receiver: Type) -> Iterator[tuple[str, Entry]]:
    for name in _METHODS.get((receiver.kind, receiver.is_stored), ()):
        if method := find_method(receiver, name):
            yield name, method.entry
