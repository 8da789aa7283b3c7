"""The natives of strings, lists and objects, on terms. A rule gives None where it has no exact answer."""

from functools import partial
from typing import Any

import z3

from abacist.languages.pact.data.values import ListValue, ObjectValue, Value, is_known
from abacist.languages.pact.prove import numbers
from abacist.languages.pact.prove.numbers import NUMBERS, Rule
from abacist.languages.pact.prove.terms import Term, Terms, kind_of
from abacist.languages.pact.run.annotations import Annotation
from abacist.languages.pact.runtime.computations import COMPUTATIONS, template_failure
from abacist.semantics.constants import Failure
from abacist.semantics.solving import Formula

_MAX_NUMERAL = 512  # The most characters that `str-to-int` reads.
_MAX_SORTED = 4
_OUTSIDE_CHARSETS = "\u0100"


def negated(formula: Formula) -> Formula:
    return not formula if isinstance(formula, bool) else z3.Not(formula)


def item_at(terms: Terms, items: Term, index: Value) -> Value:
    if items.item and items.has_scalar_items:
        return terms.term(items.item.kind, items.formula[terms.formula(index)])
    item: Value = terms.remembered("item", [items, index], lambda: terms.fresh(items.item))
    return item


def _add(terms: Terms, left: Value, right: Value) -> Value | None:
    kind = kind_of(left)
    if kind in NUMBERS:
        return numbers.add(terms, left, right)
    if kind == "string":
        return terms.term(kind, z3.Concat(terms.formula(left), terms.formula(right)))
    if isinstance(left, ObjectValue) and isinstance(right, ObjectValue):
        return ObjectValue(right.fields | left.fields)
    if isinstance(left, ListValue) and isinstance(right, ListValue):
        return ListValue(left.items + right.items)
    item = next((side.item for side in (left, right) if isinstance(side, Term)), None)
    first, second = terms.sequence(left, item), terms.sequence(right, item)
    return None if first is None or second is None else Term(terms, "list", z3.Concat(first, second), item)


def _length(terms: Terms, container: Value) -> Value | None:
    if not isinstance(container, Term):
        return COMPUTATIONS["length"](container)
    return None if container.kind == "object" else terms.term("integer", z3.Length(container.formula))


def _at(terms: Terms, where: Value, container: Value) -> Value | None:
    decide = terms.search.decide
    if isinstance(container, ObjectValue):
        for key in [where] if isinstance(where, str) else container.fields:
            if key in container.fields and decide(terms.equal(where, key)):
                return container.fields[key]
        raise Failure("the object has no such field")
    if kind_of(container) != "list":
        return None
    if isinstance(container, ListValue) and isinstance(where, int):
        return COMPUTATIONS["at"](where, container)
    index = z3.simplify((terms.formula(where) + 2**63) % 2**64 - 2**63)
    if isinstance(container, ListValue):
        for position, item in enumerate(container.items):
            if decide(index == position):
                return item
    elif isinstance(container, Term) and decide(z3.And(index >= 0, index < z3.Length(container.formula))):
        return item_at(terms, container, index.as_long() if z3.is_int_value(index) else terms.term("integer", index))
    raise Failure("the index is outside the list")


def _slice(name: str, terms: Terms, which: Value, container: Value) -> Value | None:
    """`take` or `drop`."""
    if is_known(which) and not isinstance(container, Term):
        return COMPUTATIONS[name](which, container)
    if kind_of(which) != "integer":
        return None
    count, decide = terms.formula(which), terms.search.decide
    if isinstance(container, ListValue):
        size = len(container.items)
        exact = next((number for number in range(-size, size + 1) if decide(count == number)), None)
        return COMPUTATIONS[name](size if exact is None else exact, container)
    whole = terms.formula(container)
    length = z3.Length(whole)
    if decide(count >= 0):
        part = z3.SubSeq(whole, 0, count) if name == "take" else z3.SubSeq(whole, count, length)
    else:
        cut = z3.If(length + count > 0, length + count, 0)
        part = z3.SubSeq(whole, cut, length) if name == "take" else z3.SubSeq(whole, 0, cut)
    return Term(terms, kind_of(container), part, container.item if isinstance(container, Term) else None)


def _contains(terms: Terms, wanted: Value, container: Value) -> Value | None:
    if isinstance(container, ListValue | ObjectValue):
        parts = container.items if isinstance(container, ListValue) else container.fields
        tests = [test for part in parts if (test := terms.equal(wanted, part)) is not False]
        if not tests or any(test is True for test in tests):
            return bool(tests)
        return terms.term("bool", z3.Or(tests))
    if kind_of(container) == "string":
        return terms.term("bool", z3.Contains(terms.formula(container), terms.formula(wanted)))
    if isinstance(container, Term) and container.has_scalar_items and container.item == Annotation(kind_of(wanted)):
        return terms.term("bool", z3.Contains(container.formula, z3.Unit(terms.formula(wanted))))
    return None


def _distinct(terms: Terms, values: Value) -> Value | None:
    if not isinstance(values, ListValue):
        return None
    kept: list[Value] = []
    for item in values.items:
        if not any(terms.search.decide(terms.equal(item, earlier)) for earlier in kept):
            kept.append(item)
    return ListValue(kept)


def _sort(terms: Terms, values: Value, objects: Value | None = None) -> Value | None:
    if objects is not None or not isinstance(values, ListValue) or len(values.items) > _MAX_SORTED:
        return None
    kinds = set(map(kind_of, values.items))
    if len(kinds) != 1 or not kinds <= {*NUMBERS, "string", "time"}:
        return None
    done: list[Value] = []
    for item in values.items:
        is_before = (terms.search.decide(terms.formula(item) < terms.formula(other)) for other in done)
        done.insert(next((index for index, found in enumerate(is_before) if found), len(done)), item)
    return ListValue(done)


def _joined(terms: Terms, parts: list[Formula]) -> Value:
    return terms.term("string", z3.Concat(parts) if len(parts) > 1 else parts[0])


def _concat(terms: Terms, values: Value) -> Value | None:
    if isinstance(values, ListValue) and all(kind_of(item) == "string" for item in values.items):
        return _joined(terms, [terms.formula(item) for item in values.items])
    return None


def _format(terms: Terms, template: Value, values: Value) -> Value | None:
    if not isinstance(template, str) or not isinstance(values, ListValue):
        return None
    if failure := template_failure(template, len(values.items)):
        raise failure
    first, *rest = template.split("{}")
    parts = [terms.formula(first)]
    for item, text in zip(values.items, rest, strict=False):
        parts += [_shown(terms, item), terms.formula(text)]
    return _joined(terms, parts)


def _shown(terms: Terms, value: Value) -> Formula:
    if isinstance(value, str | int):
        return terms.formula(COMPUTATIONS["format"]("{}", ListValue([value])))
    if isinstance(value, Term) and value.kind == "string":
        return value.formula
    terms.doubt("the text that `format` gives for a value")
    return terms.remembered("text", [value], lambda: terms.search.variable(terms.sort("string")))


def _is_charset(terms: Terms, charset: Value, text: Term) -> Value | None:
    """The solver is slow with sets of characters, so this is only known to be the same for the same text."""
    if not isinstance(charset, int) or charset not in (0, 1):
        return None
    test = z3.Function(f"is-charset-{charset}", terms.sort("string"), terms.sort("bool"))(text.formula)
    terms.search.append(terms.needs, [z3.Or(test, z3.PrefixOf(terms.formula(_OUTSIDE_CHARSETS), text.formula))])
    return terms.term("bool", test)


def _str_to_int(terms: Terms, *arguments: Any) -> Value | None:
    *base, text = arguments
    if base not in ([], [10]):
        return None
    number = z3.StrToInt(terms.formula(text))  # It is negative for anything but digits.
    if not terms.search.decide(z3.And(number >= 0, z3.Length(terms.formula(text)) <= _MAX_NUMERAL)):
        raise Failure("the text is not a run of digits")
    return terms.term("integer", number)


def _moving(name: str, terms: Terms, *arguments: Value) -> Value | None:
    """A native that does not look at the parts of its last argument."""
    is_shaped = name == "make-list" or not isinstance(arguments[-1], Term)
    return COMPUTATIONS[name](*arguments) if is_shaped and all(map(is_known, arguments[:-1])) else None


RULES: dict[str, Rule] = {
    "+": _add,
    "=": lambda terms, left, right: terms.term("bool", terms.equal(left, right)),
    "!=": lambda terms, left, right: terms.term("bool", negated(terms.equal(left, right))),
    "not": lambda terms, value: terms.term("bool", z3.Not(terms.formula(value))),
    "length": _length,
    "at": _at,
    **{name: partial(_slice, name) for name in ("take", "drop")},
    **{name: partial(_moving, name) for name in ("remove", "reverse", "make-list")},
    "contains": _contains,
    "distinct": _distinct,
    "sort": _sort,
    "concat": _concat,
    "format": _format,
    "is-charset": _is_charset,
    "str-to-int": _str_to_int,
}
