"""Values that are not known, as terms of the solver. Lists and objects of a known shape are the interpreter's own."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import z3

from abacist.languages.pact.data.decimals import MAX_PLACES, Fixed
from abacist.languages.pact.data.times import SECOND, Time
from abacist.languages.pact.data.types import LIST, Type
from abacist.languages.pact.data.values import (
    UNIT_VALUE,
    ListValue,
    ObjectValue,
    Value,
    equality_key,
    is_known,
    type_of,
)
from abacist.languages.pact.prove.runs import Obstacle
from abacist.languages.pact.run.annotations import Annotation, fits
from abacist.languages.pact.run.chain_values import Keyset, ModuleReference, Unknown
from abacist.semantics.constants import Unsupported
from abacist.semantics.solving import Formula, Search
from abacist.semantics.symbols import UnitSpan

SCALE = 10**MAX_PLACES  # A decimal is this many times as large in the solver, and so is an exact integer.
SCALARS = ("integer", "decimal", "string", "bool", "time")

_KINDS = ("integer", "decimal", "string", "bool", "time", "guard", "list", "object", "module", "unit")
_NAMES = ("alice", "bob", "carol", "dave", "erin", "frank")
_LAST_CHARACTER = 0x2FFFF  # Of the solver's strings.
_LAST_SECOND = 4_000_000_000
_MAX_ITEMS = 10_000


class Term(Unknown):
    """A scalar is its formula. A list is a sequence, whose items mean nothing unless they are scalars.

    Of any other kind, the formula is a number that tells it from others.
    """

    __slots__ = ("formula", "interfaces", "item", "kind", "refined", "terms")

    def __init__(self, terms: Terms, kind: str, formula: Formula, item: Annotation | None = None) -> None:
        super().__init__(
            LIST if kind == "list" else Type(kind), f"this use of an unknown {kind or 'value'} is not modelled"
        )
        self.terms = terms
        self.kind = kind
        self.formula = formula
        self.item = item
        self.interfaces: frozenset[str] = frozenset()
        self.refined: Value | None = None  # The same value, once the path has settled more of its shape.

    @property
    def has_scalar_items(self) -> bool:
        return self.item is not None and self.item.kind in SCALARS

    def refine(self, value: Value) -> Value:
        self.refined = value
        self.terms.search.on_leaving(lambda: setattr(self, "refined", None))
        return value

    def passes(self, annotation: Annotation) -> bool:
        if self.refined is not None:
            return fits(self.refined, annotation)
        if annotation.kind == "module":
            return annotation.interfaces <= self.interfaces or self.terms.either("the interfaces of a module")
        if not (annotation.item or annotation.schema) or (self.item and self.item == annotation.item):
            return True
        if not self.terms.either(f"whether a value is of the type `{annotation}`"):
            return False
        refined = self.terms.fresh(annotation)
        if isinstance(refined, Term):
            self.terms.search.state(z3.Length(refined.formula) == z3.Length(self.formula))
        self.refine(refined)
        return True


class Untyped(Term):
    """A value of any type. Each type is a path of its own, from the moment that something asks for it."""

    __slots__ = ()

    @property
    def type(self) -> Type:
        return type_of(self.terms.typed(self))

    @type.setter
    def type(self, value: Type | None) -> None:
        pass


def settled(value: Any) -> Any:
    while isinstance(value, Term) and value.refined is not None:
        value = value.refined
    return value


def kind_of(value: Value) -> str:
    if isinstance(value, ListValue | ObjectValue):
        return "list" if isinstance(value, ListValue) else "object"
    return type_of(value).kind


class Terms:
    """Makes and compares the terms of one path."""

    def __init__(self, search: Search, place: Callable[[], UnitSpan | None]) -> None:
        self.search = search
        self.context = search.context
        self.wishes: list[Callable[[], Sequence[Formula]]] = []  # They make a counterexample easy to read.
        self.needs: list[Sequence[Formula]] = []  # They make a counterexample one that can be replayed.
        self.doubts: list[Obstacle] = []  # What was left unconstrained.
        self._place = place
        self._remembered: dict[Hashable, Any] = {}
        self._strings: list[Formula] = []

    def sort(self, kind: str) -> Any:
        make = {"string": z3.StringSort, "bool": z3.BoolSort}.get(kind, z3.IntSort)
        return make(self.context)

    def term(self, kind: str, formula: Formula) -> Value:
        return formula if isinstance(formula, bool) else Term(self, kind, formula)

    def fresh(self, annotation: Annotation | None) -> Value:
        """Any value that passes the annotation."""
        if annotation is None:
            return Untyped(self, "", None)
        kind = annotation.kind
        if kind in ("unknown", "table"):
            raise Unsupported("a value is a table, or has a schema that is not in the project")
        if kind == "unit":
            return UNIT_VALUE
        if annotation.schema:
            return ObjectValue({name: self.fresh(field) for name, field in annotation.schema.fields.items()})
        if kind == "list":
            sort = z3.SeqSort(self.sort(annotation.item.kind if annotation.item else "integer"))
            term = Term(self, kind, self.search.variable(sort), annotation.item)
        else:
            term = Term(self, kind, self.search.variable(self.sort(kind)))
            term.interfaces = annotation.interfaces
        if wish := self._wish(kind, term.formula):
            self.search.append(self.wishes, wish)
        return term

    def fresh_term(self, kind: str) -> Term:
        term = self.fresh(Annotation(kind))
        assert isinstance(term, Term)
        return term

    def _wish(self, kind: str, formula: Formula) -> Callable[[], Sequence[Formula]] | None:
        """Most paths break no claim, so a wish is worked out only when it is needed."""

        def number(unit: int, places: Sequence[int]) -> Sequence[Formula]:
            is_small = z3.And(formula >= -1000 * unit, formula <= 1000 * unit)
            round_ones = [formula % (unit // 10**count) == 0 for count in places]
            simplest = z3.Or([formula == count * unit for count in (0, 1, 2, -1)])
            return [simplest, *(z3.And(is_small, form) for form in round_ones), *round_ones[::2]]

        if kind == "string":
            own = _NAMES[len(self._strings) % len(_NAMES)]
            self.search.append(self._strings, formula)
            choices = ([own], _NAMES, ["", "a", "ab"])
            return lambda: [z3.Or([formula == name for name in names]) for names in choices]
        if kind in ("integer", "decimal"):
            return lambda: number(1, [0]) if kind == "integer" else number(SCALE, [0, 2, 12])
        if kind == "time":
            return lambda: [z3.And(formula >= 0, formula <= _LAST_SECOND * SECOND, formula % SECOND == 0)]
        return (lambda: [z3.Length(formula) <= 3]) if kind == "list" else None

    def typed(self, value: Any) -> Any:
        """The value, with its type settled."""
        value = settled(value)
        if isinstance(value, Untyped):
            return value.refine(self.fresh(Annotation(_KINDS[self.search.choose(len(_KINDS))])))
        return value

    def doubt(self, subject: str) -> None:
        reason = f"the verdict turns on {subject}, which is not modelled"
        self.search.append(self.doubts, Obstacle(reason, self._place()))

    def either(self, subject: str) -> bool:
        """Something that is left open: true on one path, and false on another."""
        self.doubt(subject)
        return self.search.choose(2) == 0

    def remembered(self, label: Hashable, values: Sequence[Any], make: Callable[[], Any]) -> Any:
        """What `make` gives. On one path it is made once for the very same values."""
        key = (label, *map(_identity, values))
        if key not in self._remembered:
            self._remembered[key] = make(), values  # The values are kept, since the key holds their addresses.
            self.search.on_leaving(lambda: self._remembered.pop(key))
        return self._remembered[key][0]

    def formula(self, value: Value) -> Formula:
        """Of a scalar or a term."""
        value = settled(value)
        if isinstance(value, Term):
            return value.formula
        if isinstance(value, bool):
            return z3.BoolVal(value, self.context)
        if isinstance(value, str):
            if any(ord(character) > _LAST_CHARACTER for character in value):
                raise Unsupported("a string has a character that the solver lacks")
            codes = (ctypes.c_uint * len(value))(*map(ord, value))
            return z3.SeqRef(z3.Z3_mk_u32string(self.context.ref(), len(value), codes), self.context)
        if isinstance(value, Fixed):
            if value.places > MAX_PLACES:
                raise Unsupported(f"a decimal has more than {MAX_PLACES} places")
            return z3.IntVal(value.mantissa * 10 ** (MAX_PLACES - value.places), self.context)
        if isinstance(value, Time | int):
            return z3.IntVal(value.microseconds if isinstance(value, Time) else value, self.context)
        raise Unsupported(f"this use of a value of the type `{kind_of(value)}` is not modelled")

    def sequence(self, value: Value, item: Annotation | None) -> Formula | None:
        """A list as a sequence of scalars of that type, if it is one."""
        if item is None or item.kind not in SCALARS:
            return None
        if isinstance(value, Term):
            return value.formula if value.item == item else None
        assert isinstance(value, ListValue)
        if any(kind_of(part) != item.kind for part in value.items):
            return None
        units = [z3.Unit(self.formula(part)) for part in value.items]
        if len(units) < 2:
            return units[0] if units else z3.Empty(z3.SeqSort(self.sort(item.kind)))
        return z3.Concat(units)

    def equal(self, left: Value, right: Value) -> Formula:
        """Pact's `=`, as a formula or a bool."""
        if settled(left) is settled(right):
            return True
        left, right = self.typed(left), self.typed(right)
        if is_known(left) and is_known(right):
            return equality_key(left) == equality_key(right)
        kind = kind_of(left)
        if kind != kind_of(right):
            return False
        if isinstance(left, ListValue) and isinstance(right, ListValue):
            return self.all_equal(left.items, right.items)
        if isinstance(left, ObjectValue) and isinstance(right, ObjectValue):
            have_same_keys = left.fields.keys() == right.fields.keys()
            return have_same_keys and self.all_equal(list(left.fields.values()), list(right.fields.values()))
        if kind == "list":
            item = left.item if isinstance(left, Term) else right.item
            first, second = self.sequence(left, item), self.sequence(right, item)
            if first is not None and second is not None:
                return first == second
        elif kind in SCALARS or (isinstance(left, Term) and isinstance(right, Term)):
            return self.formula(left) == self.formula(right)
        return self.remembered("=", [left, right], lambda: self.either(f"whether two values of `{kind}` are equal"))

    def all_equal(self, left: Sequence[Value], right: Sequence[Value]) -> Formula:
        if len(left) != len(right):
            return False
        parts = [part for part in map(self.equal, left, right) if part is not True]
        if any(part is False for part in parts):
            return False
        return z3.And(parts) if parts else True


def _identity(value: Any) -> Hashable:
    value = settled(value)
    if isinstance(value, ListValue):
        return ("list", *map(_identity, value.items))
    if isinstance(value, ObjectValue):
        return ("object", *((key, _identity(field)) for key, field in value.fields.items()))
    return id(value) if isinstance(value, Term) else (type(value).__name__, value)


class Solution:
    """Turns the terms of a path into real values. An unknown guard becomes a keyset with one key."""

    def __init__(self, model: Any) -> None:
        self._model = model
        self.keys: dict[int, str] = {}  # By the number of the guard.

    def holds(self, formula: Formula) -> bool:
        return formula if isinstance(formula, bool) else bool(z3.is_true(self._evaluated(formula)))

    def value(self, value: Value) -> Value:
        if isinstance(value, Term) and value.refined is not None:
            return self.value(value.refined)
        if isinstance(value, ListValue):
            return ListValue(map(self.value, value.items))
        if isinstance(value, ObjectValue):
            return ObjectValue({key: self.value(field) for key, field in value.fields.items()})
        if not isinstance(value, Term):
            return value
        if value.kind != "list":
            return self._of_kind(value.kind, value.formula) if value.kind in (*SCALARS, "guard") else _any(value)
        length = self._length(value.formula)
        if value.item and value.has_scalar_items:
            return ListValue([self._of_kind(value.item.kind, value.formula[index]) for index in range(length)])
        return ListValue([self.value(value.terms.fresh(value.item)) for _ in range(length)])

    def _evaluated(self, formula: Formula) -> Formula:
        return z3.simplify(self._model.eval(formula, model_completion=True))

    def _number(self, formula: Formula) -> int:
        found = self._evaluated(formula)
        if not z3.is_int_value(found):
            raise Unsupported("the solver gave no value for a number")
        return int(found.as_long())

    def _length(self, sequence: Formula) -> int:
        length = self._number(z3.Length(sequence))
        if length > _MAX_ITEMS:
            raise Unsupported("a counterexample would need a very long string or list")
        return length

    def _of_kind(self, kind: str, formula: Formula) -> Value:
        if kind == "bool":
            return self.holds(formula)
        if kind == "string":
            found = self._evaluated(formula)
            if not z3.is_string_value(found):
                # The solver does not spell out a long string of which only the length matters.
                return "a" * self._length(formula)
            length = z3.Z3_get_string_length(found.ctx_ref(), found.as_ast())
            codes = (ctypes.c_uint * length)()
            z3.Z3_get_string_contents(found.ctx_ref(), found.as_ast(), length, codes)
            if any(0xD800 <= code <= 0xDFFF for code in codes):
                raise Unsupported("the solver gave a string that is no text")
            return "".join(map(chr, codes))
        number = self._number(formula)
        if kind == "guard":
            return Keyset([self.keys.setdefault(number, f"key-{len(self.keys) + 1}")])
        if kind == "decimal":
            trimmed = Fixed(number, MAX_PLACES).trimmed()
            return trimmed if trimmed.places else Fixed(trimmed.mantissa * 10, 1)  # As its literal is read.
        return Time(number) if kind == "time" else number


def _any(term: Term) -> Value:
    if term.kind == "module":
        return ModuleReference("another-module", term.interfaces)
    return ObjectValue({}) if term.kind == "object" else 0
