"""Follows a rule's paths through the sample and the schema of the data, and finds those that lead nowhere."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.check.data_paths import Step, data_seen_by, paths_of
from abacist.languages.jsonlogic.check.samples import Schema
from abacist.languages.jsonlogic.data.json_schema import UNKNOWN, Shape
from abacist.languages.jsonlogic.data.types import ANY, ARRAY, NULL, OBJECT, Type
from abacist.languages.jsonlogic.data.values import Value, string_text
from abacist.languages.jsonlogic.library.dialect import Dialect
from abacist.languages.jsonlogic.library.evaluation import Evaluation
from abacist.languages.jsonlogic.library.operators import Fault, Term
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.semantics.constants import NO_VALUE
from abacist.text.spans import Span, replacement
from abacist.text.suggestions import suggest
from abacist.text.wording import is_one_edit_apart, nearest, quoted

_INDEX_IN_BRACKETS = re.compile(r"\[([0-9]+)\]")
_BRACKETS = re.compile(r"""\[(?:-?[0-9]*|\*|'[^']*'|"[^"]*")\]""")
_THROUGH_ARRAY = "read one item by its number, or all of them with `some`, `all` or `map`"


class Field(NamedTuple):
    """Where a path leads in the schema."""

    shapes: Sequence[Shape]  # Of the data, and then after each step that the schema describes.
    is_found: bool
    is_always_there: bool = False

    @property
    def shape(self) -> Shape:
        return self.shapes[-1] if self.is_found else UNKNOWN


class Fields:
    """What a schema says of the reads of one rule."""

    def __init__(self, schema: Schema, dialect: Dialect) -> None:
        self.schema = schema
        self.dialect = dialect
        self._names = () if schema.has_source else tuple(schema.shape.properties)
        self._read: dict[Term, Field | None] = {}

    def read_by(self, term: Term) -> Field | None:
        """None unless it is a read of a literal path."""
        if not term.has(Trait.READS_VALUE):
            return None
        if term not in self._read:
            paths = paths_of(term, self.dialect) if self.may_describe(term) else []
            self._read[term] = self.follow(term, paths[0]) if paths else None
        return self._read[term]

    def may_describe(self, read: Term) -> bool:
        """False, cheaply, for most reads where the schema has only the few names that a host adds."""
        if self.schema.has_source or not read.has(Trait.READS_VALUE):
            return True
        path = read.arguments[0].literal if read.arguments else None
        return isinstance(path, str) and path.startswith(self._names)

    def follow(self, read: Term, steps: Sequence[Step]) -> Field:
        shapes, is_always_there = [self.data_seen_by(read)], True
        for step in steps:
            member = shapes[-1].member(step.name)
            if member is None:
                return Field(shapes, is_found=False)
            is_always_there = is_always_there and shapes[-1].always_has(step.name)
            shapes.append(member)
        return Field(shapes, True, is_always_there)

    def data_seen_by(self, term: Term) -> Shape:
        loop = term.loop
        if loop is None:
            return self.schema.shape
        if not loop.has(Trait.ITERATES):
            return UNKNOWN
        item = self._shape_of(loop.arguments[0]).item()
        if not loop.has(Trait.FOLDS):
            return item
        members = {"current": lambda: item, "accumulator": lambda: UNKNOWN}
        return Shape(OBJECT, properties=members, required=frozenset(members), is_partial=True)

    def _shape_of(self, term: Term) -> Shape:
        if term.has(Trait.TESTS_ITEMS) and term.operator and term.operator.result == ARRAY and term.arguments:
            return self._shape_of(term.arguments[0])
        field = self.read_by(term)
        return field.shape if field else UNKNOWN

    def type_of(self, read: Term) -> Type:
        field = self.read_by(read)
        if field is None or not field.is_found:
            return ANY
        has_default = read.has(Trait.TAKES_PATH) and len(read.arguments) > 1
        if has_default:
            return field.shape.type | read.arguments[1].type
        return field.shape.type if field.is_always_there else field.shape.type | NULL


def path_faults(read: Term, sampled: Evaluation, fields: Fields | None) -> Iterator[Fault]:
    # Inside an operator that is not known to be an iterator, the data may be anything.
    if read.has(Trait.NAMES_FIELD) or (read.loop and not read.loop.has(Trait.ITERATES)):
        return
    if sampled.data is NO_VALUE and not (fields and fields.may_describe(read)) and _is_plain_read(read):
        return
    for steps in paths_of(read, sampled.dialect):
        field = fields.follow(read, steps) if fields else None
        if field and field.is_found:
            continue
        levels = _follow_sample(data_seen_by(read, sampled), steps)
        depth = len(levels) - 1
        fault = None if read.has(Trait.TAKES_STEPS) else _malformed(steps[depth:])
        if fault is None and fields and field:
            fault = _not_in_schema(read, steps, field, fields)
        is_in_schema = field is not None and len(field.shapes) > len(levels)  # The step that the sample lacks.
        if fault is None and depth < len(steps) and not is_in_schema:
            fault = _not_in_sample(levels, steps, sampled.dialect)
        if fault:
            yield fault


def _is_plain_read(read: Term) -> bool:
    """Whether it reads one path outside any loop, with no bracket in it."""
    path = read.arguments[0].literal if read.arguments and read.has(Trait.TAKES_PATH) else None
    return read.loop is None and isinstance(path, str) and "[" not in path and "(" not in path


def _follow_sample(values: list[Value], steps: Sequence[Step]) -> list[list[Value]]:
    """The values at the start of a path, and then those after each step that finds some."""
    levels = [values]
    for name, _ in steps:
        found = [value[name] for value in levels[-1] if isinstance(value, dict) and name in value]
        sequences = [value for value in levels[-1] if isinstance(value, list | str)]
        if name == "length":
            found += [float(len(items)) for items in sequences]
        elif name.isdecimal() and len(name) < 10:
            found += [items[int(name)] for items in sequences if int(name) < len(items)]
        if not found:
            break
        levels.append(found)
    return levels


def _malformed(steps: Sequence[Step]) -> Fault | None:
    for name, at in steps:
        if name.endswith("()"):
            message = f"a path cannot call a method, so {quoted(name)} is read as a key"
            advice = (
                "write `length`, without brackets"
                if name == "length()"
                else "use an operator, or add the value to the data"
            )
            return Fault(at, message, own.MALFORMED_PATH, advice)
        if _BRACKETS.search(name):
            meant = _INDEX_IN_BRACKETS.sub(r".\1", name).removeprefix(".")
            message = f"brackets are no index in a path, so {quoted(name)} is read as a key"
            if _BRACKETS.search(meant) or at.end - at.start != len(name):
                return Fault(at, message, own.MALFORMED_PATH, "every step follows a dot, as in `items.0.name`")
            return Fault(at, message, own.MALFORMED_PATH, f"write {quoted(meant)}", replacement(at, meant))
    return None


def _near_miss(name: str, keys: Iterable[str]) -> str | None:
    """Short keys, and keys that differ in a number, are often near each other and all meant."""
    folded, letters = name.lower(), re.sub("[0-9]", "", name)
    for key in keys:
        if abs(len(key) - len(name)) > 1:
            continue
        is_typo = max(len(name), len(key)) > 2 and is_one_edit_apart(name, key) and re.sub("[0-9]", "", key) != letters
        if is_typo or key.lower() == folded:
            return key
    return None


def _absent(step: Step, message: str, meant: str | None) -> Fault:
    if meant is None:
        return Fault(step.span, message, own.UNKNOWN_PATH)
    suggestion = suggest(step.span, string_text(meant)[1:-1])
    is_exact = step.span.end - step.span.start == len(step.name)
    return Fault(step.span, message, own.UNKNOWN_PATH, suggestion.help, suggestion.fix if is_exact else None)


def _through_array(steps: Sequence[Step], depth: int, where: str) -> Fault:
    array = quoted(_written(steps[:depth])) if depth else "the data"
    message = f"{array} is an array in {where}, so it has no {quoted(steps[depth].name)}"
    return Fault(steps[depth].span, message, own.UNKNOWN_PATH, _THROUGH_ARRAY)


def _written(steps: Sequence[Step]) -> str:
    return ".".join(step.name for step in steps)


def _dotted_key(keys: Iterable[str], steps: Sequence[Step], where: str, dialect: Dialect) -> Fault | None:
    """`steps` start at the object that has the keys."""
    path = f"{_written(steps)}."
    key = next((key for key in keys if "." in key and key != steps[0].name and path.startswith(f"{key}.")), None)
    if key is None:
        return None
    message = f"{where} has the key {quoted(key)}, but a dot in a path leads into an object"
    advice = "read it with `val`, which does not split at dots" if "val" in dialect.operators else "rename the key"
    return Fault(Span(steps[0].span.start, steps[-1].span.end), message, own.UNKNOWN_PATH, advice)


def _not_in_sample(levels: list[list[Value]], steps: Sequence[Step], dialect: Dialect) -> Fault | None:
    depth, values = len(levels) - 1, levels[-1]
    step, keys = steps[depth], list[str]()
    for start, level in enumerate(levels):
        keys = [key for value in level if isinstance(value, dict) for key in value]
        if fault := _dotted_key(keys, steps[start:], "the sample data", dialect):
            return fault
    if values and all(isinstance(value, list) for value in values) and not step.name.isdecimal():
        return _through_array(steps, depth, "the sample data")
    meant = _near_miss(step.name, keys)
    return _absent(step, f"the sample data has no {quoted(_written(steps[: depth + 1]))}", meant) if meant else None


def _not_in_schema(read: Term, steps: Sequence[Step], field: Field, fields: Fields) -> Fault | None:
    depth, shape, owner = len(field.shapes) - 1, field.shapes[-1], fields.schema.owner
    step = steps[depth]
    if read.loop and fields.schema.path is None:
        return None
    if shape.type.without("null") == ARRAY:
        return _through_array(steps, depth, owner)
    if shape.is_partial:
        return None
    is_closed = shape.is_closed or "object" not in shape.type.kinds
    if is_closed and read.loop and depth == 0 and step.name in fields.schema.shape.properties:
        advice = f"inside `{read.loop.name}` the data is the item alone"
        return Fault(read.node, f"{quoted(step.name)} is out of reach here", own.OUTER_DATA, advice)
    if fault := _dotted_key(shape.properties, steps[depth:], owner, fields.dialect):
        return fault
    meant = _near_miss(step.name, shape.properties)
    if not (is_closed or meant):
        return None
    message = f"{owner} has no {quoted(_written(steps[: depth + 1]))}"
    return _absent(step, message, meant or nearest(step.name, shape.properties))
