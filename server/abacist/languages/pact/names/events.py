"""What a top-level form does to the names in scope: the events of one unit, and the strings that they depend on."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from abacist.languages.pact.syntax.definitions import SCRIPT, Declaration
from abacist.languages.pact.syntax.lexer import DEFINITION_KEYWORDS, parts_of, string_of
from abacist.languages.pact.syntax.reader import STRINGS
from abacist.languages.pact.syntax.scanner import Enclosure
from abacist.semantics.files import Unit
from abacist.semantics.queries import query
from abacist.syntax.tree import Node


class EventKind(Enum):
    MODULE = auto()
    USE = auto()
    DEFINITION = auto()
    NAMESPACE = auto()
    DATA = auto()  # The message's data is replaced.
    HIDDEN_DATA = auto()  # From here on, calling a function may replace the data.
    LOAD = auto()
    UNKNOWN = auto()  # A `load` that cannot be followed, which may have defined anything.
    CLEAR = auto()  # All bare names go out of scope.
    RESET = auto()  # Everything is forgotten.
    BEGIN = auto()
    COMMIT = auto()
    ROLLBACK = auto()


class Source(Enum):
    LITERAL = auto()
    MESSAGE = auto()  # A key of the message's data.
    CONSTANT = auto()


Formula = tuple[tuple[Source, str], ...]
"""A string, as the parts that are joined to make it."""


class Event(NamedTuple):
    kind: EventKind
    unit: Unit | None = None  # Of a module, a `use` or a definition.
    name: str = ""  # Of the module, definition or loaded file. Empty for a file that is not known.
    value: Formula | None = None  # Of the namespace or constant, if it can be followed.
    data: tuple[tuple[str, Formula], ...] = ()  # The strings in the data that can be followed.


_NATIVES = {
    "load": EventKind.LOAD,
    "namespace": EventKind.NAMESPACE,
    "env-data": EventKind.DATA,
    "env-enable-repl-natives": EventKind.HIDDEN_DATA,
    "begin-tx": EventKind.BEGIN,
    "begin-named-tx": EventKind.BEGIN,
    "commit-tx": EventKind.COMMIT,
    "rollback-tx": EventKind.ROLLBACK,
}
_MENTIONS_NATIVE = re.compile("|".join(_NATIVES)).search  # Searching the text is quicker than walking the tree.
_MESSAGE_READERS = ("read-msg", "read-string")


@query()
def events_of(unit: Unit) -> tuple[Event, ...]:
    if isinstance(unit.context, Enclosure):
        return (Event(EventKind.MODULE, unit, unit.context.name),)
    return tuple(events_in(unit.tree, unit.text, unit))


@query()
def constant_formula(unit: Unit) -> Formula | None:
    return _constant_formula(unit.tree)


def loads_in(tree: Node, text: str) -> tuple[str, ...]:
    """The paths of the `load` forms in a unit, whether or not they are sure to run."""
    calls = (node for node in tree.walk() if _head(node) == "load") if "load" in text else ()
    return tuple(filter(None, map(_first_string, calls)))


def events_in(tree: Node, text: str, unit: Unit | None = None) -> Iterator[Event]:
    """The events of a top-level form."""
    if not isinstance(tree, Declaration):
        return
    if tree.kind == "use":
        yield Event(EventKind.USE, unit)
    elif tree.kind in DEFINITION_KEYWORDS and tree.name:
        yield Event(EventKind.DEFINITION, unit, tree.name.text, _constant_formula(tree))
        called = {_NATIVES.get(_head(node)) for node in tree.walk()} if _MENTIONS_NATIVE(text) else set()
        if EventKind.DATA in called:
            yield Event(EventKind.HIDDEN_DATA)
        if EventKind.LOAD in called:
            yield Event(EventKind.UNKNOWN)
    elif tree.kind == SCRIPT and _MENTIONS_NATIVE(text):
        for form in tree.body:
            yield from _events_of_form(form, is_certain=True)


def _events_of_form(form: Node, is_certain: bool) -> Iterator[Event]:
    """A form inside another may not run, and may see locals, so its arguments are not followed."""
    head = _head(form)
    if head == "expect-failure":
        return
    for child in form.children:
        if child.children:
            yield from _events_of_form(child, is_certain=False)
    kind = _NATIVES.get(head)
    if kind is None:
        return
    arguments = form.children[1:] if is_certain else ()
    if kind is EventKind.LOAD:
        yield from _load_events(form) if arguments else [Event(EventKind.UNKNOWN)]
    elif kind is EventKind.NAMESPACE and arguments:
        yield Event(kind, value=_formula(arguments[0]))
    elif kind is EventKind.DATA and arguments and arguments[0].kind == "object":
        pairs = (pair.children for pair in arguments[0].children)
        formulas = {string_of(key): _formula(value) for key, value in pairs}
        yield Event(kind, data=tuple((key, formula) for key, formula in formulas.items() if formula))
    else:
        yield Event(kind)


def _load_events(call: Node) -> Iterator[Event]:
    if any(argument.text == "true" for argument in call.children[2:]):
        yield Event(EventKind.RESET)
    yield Event(EventKind.LOAD, name=_first_string(call))


def _constant_formula(tree: Node) -> Formula | None:
    is_constant = isinstance(tree, Declaration) and tree.kind == "defconst"
    return _formula(tree.body[0]) if isinstance(tree, Declaration) and is_constant and tree.body else None


def _formula(node: Node) -> Formula | None:
    if node.kind in STRINGS:
        return ((Source.LITERAL, string_of(node)),)
    if node.kind in ("NAME", "QUALIFIED") and node.text not in ("true", "false"):
        return ((Source.CONSTANT, ".".join(part.text for part in parts_of(node))),)
    if _head(node) in _MESSAGE_READERS and (key := _first_string(node)):
        return ((Source.MESSAGE, key),)
    if _head(node) == "+" and len(node.children) == 3:
        left, right = map(_formula, node.children[1:])
        return left + right if left and right else None
    return None


def _first_string(call: Node) -> str:
    """The first argument of a call, if that is a string literal."""
    arguments = call.children[1:]
    return string_of(arguments[0]) if arguments and arguments[0].kind in STRINGS else ""


def _head(node: Node) -> str:
    return node.children[0].text if node.kind == "call" else ""
