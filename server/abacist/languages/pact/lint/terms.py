"""A term says where a value comes from. Locals and calls are replaced by what they give, so their layout is gone."""

from collections.abc import Hashable, Iterator, Sequence
from enum import IntEnum, auto
from typing import NamedTuple

from abacist.semantics.symbols import Symbol

# The origins of a value are bits of one number. Each parameter has a bit above these.
MESSAGE = 1  # The data of the transaction.
STORED = 2
CHAIN = 4  # The block, or the running pact.
HIDDEN = 8  # Code that is out of sight.
_NO_PARAMETER = 15
_FIRST_PARAMETER = 4

ORDERINGS = ("<", "<=", ">", ">=")

# Terms share their parts, so without a limit a few `let`s make one of exponential size.
_MAX_SIZE = 32
_MAX_OBJECT_SIZE = 600


class Form(IntEnum):
    """What the `head` and the `parts` of a term are."""

    LITERAL = auto()  # Its text. A string is between double quotes, and has no escapes.
    PARAMETER = auto()  # Its name.
    CONSTANT = auto()  # The name of a module, or of a constant that is no literal.
    TABLE = auto()  # Its symbol.
    OBJECT = auto()  # The keys, and the values.
    LIST = auto()  # Nothing, and the items.
    FIELD = auto()  # The key, and the object.
    ROW = auto()  # Nothing, and the table and the key.
    NATIVE = auto()  # The name of the native that gives it, and the arguments.
    RESULT = auto()  # The name of a function that is out of sight, and the arguments.
    CAPABILITY = auto()  # Its symbol, or its name if it is out of sight, and the arguments.
    # Functions. Their parts are the arguments that they have so far.
    DEFINITION = auto()  # Its symbol.
    FOREIGN = auto()  # The name of something that is out of sight, which may also be a value.
    NATIVE_FUNCTION = auto()  # Its name.
    DYNAMIC = auto()  # The member's name. The first part is the module reference.
    LAMBDA = auto()  # Its site.
    UNKNOWN = auto()


class Term(NamedTuple):
    form: Form
    head: Hashable = ""
    parts: tuple["Term", ...] = ()
    origins: int = 0
    size: int = 1

    @property
    def name(self) -> str:
        return self.head.key if isinstance(self.head, Symbol) else str(self.head)

    @property
    def symbol(self) -> Symbol | None:
        return self.head if isinstance(self.head, Symbol) else None

    @property
    def string(self) -> str | None:
        return self.name[1:-1] if self.form is Form.LITERAL and self.name.startswith('"') else None

    @property
    def fields(self) -> dict[str, "Term"]:
        is_object = self.form is Form.OBJECT and isinstance(self.head, tuple)
        return dict(zip(self.head, self.parts, strict=True)) if is_object and isinstance(self.head, tuple) else {}

    @property
    def has_input(self) -> bool:
        """Whether the caller has some say in it."""
        return self.origins > _NO_PARAMETER or bool(self.origins & MESSAGE)

    @property
    def is_chosen(self) -> bool:
        """Whether it is made of nothing but what the caller gives, and constants."""
        return self.has_input and not self.origins & (STORED | CHAIN | HIDDEN)

    def is_native(self, *names: str) -> bool:
        return self.form is Form.NATIVE and self.head in names


_PARAMETER, _FIELD = Form.PARAMETER, Form.FIELD  # To look up a member of an enum is slow, for the innermost loop.

UNKNOWN = Term(Form.UNKNOWN, origins=HIDDEN)
TRUE = Term(Form.LITERAL, "true")
FALSE = Term(Form.LITERAL, "false")


def parameter(name: str, position: int) -> Term:
    return Term(Form.PARAMETER, name, (), 1 << (_FIRST_PARAMETER + position))


def made(form: Form, head: Hashable, parts: tuple[Term, ...], origins: int = 0) -> Term:
    size = 1
    for part in parts:
        origins |= part.origins
        size += part.size
    if size > _MAX_SIZE and (size > _MAX_OBJECT_SIZE or form not in (Form.OBJECT, Form.CAPABILITY, Form.LIST)):
        return Term(Form.UNKNOWN, "", (), origins | HIDDEN)
    return Term(form, head, parts, origins, size)


def object_of(fields: dict[str, Term]) -> Term:
    return made(Form.OBJECT, tuple(fields), tuple(fields.values()))


def field(holder: Term, key: str) -> Term:
    found = holder.fields.get(key) if holder.form is Form.OBJECT else None
    return found or made(Form.FIELD, key, (holder,))


class Substitution:
    """Gives the terms of a definition as one call of it has them."""

    def __init__(self, parameters: Sequence[Term], arguments: Sequence[Term]) -> None:
        # An argument is often the caller's parameter of the same name and position, which changes nothing.
        self._arguments = {old.origins: new for old, new in zip(parameters, arguments, strict=True) if old != new}
        self.changed = sum(self._arguments)  # A term with none of these origins stays as it is.
        self._known: dict[int, Term] = {}  # By identity, since the steps of a definition share their terms.

    def term(self, term: Term) -> Term:
        if not term.origins & self.changed:
            return term
        if term.form is _PARAMETER:
            return self._arguments[term.origins]
        found = self._known.get(id(term))
        if found is None:
            found = self._known[id(term)] = self._rebuilt(term)
        return found

    def terms(self, terms: tuple[Term, ...]) -> tuple[Term, ...]:
        changed = self.changed
        return tuple([self.term(term) if term.origins & changed else term for term in terms])

    def _rebuilt(self, term: Term) -> Term:
        form, head, parts, origins, _ = term
        if not parts:
            given = origins & ~self.changed
            for bit, argument in self._arguments.items():
                if origins & bit:
                    given |= argument.origins
            return Term(form, head, (), given)
        if form is _FIELD:
            return field(self.term(parts[0]), str(head))
        return made(form, head, self.terms(parts), origins & _NO_PARAMETER)


def mentions(term: Term, part: Term) -> bool:
    """Whether a value may be computed from another. A row is not computed from its key."""
    if term == part:
        return True
    if part.origins & ~term.origins:
        return False
    if term.form is Form.UNKNOWN:
        return bool(part.origins)
    return term.form is not Form.ROW and any(mentions(inner, part) for inner in term.parts)


def alternatives(term: Term) -> Iterator[Term]:
    """What it is in each branch."""
    if term.is_native("if"):
        for branch in term.parts[1:]:
            yield from alternatives(branch)
    else:
        yield term


def written(term: Term) -> str:
    """The term as code, with `...` for what is not known."""
    parts = [written(part) for part in term.parts]
    match term.form:
        case Form.UNKNOWN | Form.LAMBDA:
            return "..."
        case Form.OBJECT:
            return "{" + ", ".join(f'"{key}": {part}' for key, part in zip(term.fields, parts, strict=True)) + "}"
        case Form.LIST:
            return f"[{' '.join(parts)}]"
        case Form.FIELD:
            return f'(at "{term.name}" {parts[0]})'
        case Form.ROW:
            return f"(read {' '.join(parts)})"
        case Form.DYNAMIC:
            return f"{parts[0]}::{term.name}"
    is_call = parts or term.form in (Form.NATIVE, Form.RESULT, Form.CAPABILITY)
    return f"({' '.join([term.name, *parts])})" if is_call else " ".join(term.name.splitlines())
