"""Finds the data on which a file's rules are shown at work, and the schema that describes it."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from abacist.languages.jsonlogic.data.json_schema import (
    UNKNOWN,
    Pointer,
    Shape,
    is_schema,
    read_schema,
    with_properties,
)
from abacist.languages.jsonlogic.data.values import Value, from_python, read_json
from abacist.languages.jsonlogic.hosts.description import Host
from abacist.languages.jsonlogic.hosts.outline import locate_part
from abacist.languages.jsonlogic.syntax.document.scanner import VALUE
from abacist.languages.jsonlogic.syntax.nodes import members_of
from abacist.languages.jsonlogic.syntax.parsing import PARSER
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.files import File
from abacist.semantics.queries import query
from abacist.semantics.symbols import Location
from abacist.text.wording import quoted

SAMPLE_ENDING, SCHEMA_ENDING = ".data.json", ".data.schema.json"

_read_once = lru_cache(maxsize=4)(read_json)  # Many files may share one large sample.


class Sample(NamedTuple):
    """A file of data, or of its schema."""

    text: str = ""  # Tells samples apart where Python's `==` would not, as with `true` and 1.
    data: Value = NO_VALUE
    fault: str = ""
    path: Path | None = None


class Schema(NamedTuple):
    shape: Shape
    owner: str  # What a message calls it.
    path: Path | None = None  # None if it is made from the rules' own document, or by their host.
    has_source: bool = True  # False if it holds only what a host adds to the data.

    def locate(self, file: File, pointer: Pointer) -> Location | None:
        """For features only."""
        if self.path is None:
            return locate_part(file, pointer)
        target = file.load(self.path)
        if target is None:
            return None
        place = node = PARSER.parse(target.text, VALUE).tree
        for step in pointer:
            if isinstance(step, int) and node.kind == "array" and step < len(node.children):
                place = node = node.children[step]
            elif isinstance(step, str) and (member := members_of(node).get(step)):
                place, node = member.children
        return Location(target, place.start, place.end)


def _paths(file: File, ending: str) -> Iterator[Path]:
    """`a.rule.json` takes `a.rule.data.json` or else `a.data.json`."""
    parts = file.path.name.split(".") if file.path else []
    return (Path(".".join(parts[:count]) + ending) for count in range(len(parts) - 1, 0, -1))


@query()
def _beside(file: File, ending: str, setting: str, noun: str) -> Sample:
    """The file with this ending beside the rules, and failing that the setting's."""
    stated = file.options.settings.get(setting)
    for path in [*_paths(file, ending), *([stated] if isinstance(stated, Path) else [])]:
        text = file.read(path)
        if text is not None:
            try:
                return Sample(text, _read_once(text), path=path)
            except (ValueError, RecursionError) as error:
                return Sample(fault=f"the {noun} in {quoted(path.name)} is not JSON: {error}")
    return Sample(fault=f"the {noun} {quoted(stated.name)} cannot be read" if isinstance(stated, Path) else "")


def _given_sample(file: File) -> Sample:
    return _beside(file, SAMPLE_ENDING, "data", "sample data")


@query()
def sample_of(file: File) -> Sample:
    if file.options.data is not NO_VALUE:
        return Sample(data=from_python(file.options.data))
    sample = _given_sample(file)
    if is_schema(sample.data) or not (sample.path or sample.fault):
        return Sample(data={} if file.options.is_run else NO_VALUE)
    return sample


@query()
def schema_file_of(file: File) -> Sample:
    schema = _beside(file, SCHEMA_ENDING, "schema", "schema of the data")
    if schema.path and not isinstance(schema.data, dict | bool):
        return Sample(fault=f"the schema of the data in {quoted(schema.path.name)} is not an object")
    if schema.path or schema.fault:
        return schema
    return sample if is_schema((sample := _given_sample(file)).data) else schema


@query()
def schema_of(file: File, host: Host | None, is_in_place: bool) -> Schema | None:
    """A schema that the user gives wins over the one that a document has for the rules in its host's places."""
    stated, schema = schema_file_of(file), None
    if stated.path:
        schema = Schema(read_schema(stated.data), "the schema of the data", stated.path)
    elif host and is_in_place and (made := host.checks.data_schema(file)):
        schema = Schema(read_schema(made), host.schema_owner)
    if host and host.supplied_data:
        schema = schema or Schema(UNKNOWN, "the data", has_source=False)
        return schema._replace(shape=with_properties(schema.shape, host.supplied_data))
    return schema
