"""What the code around a name that is being typed expects of it."""

import re
from typing import NamedTuple

from abacist.semantics.analysis import definition_of
from abacist.semantics.facts import Call, Expression, Facts
from abacist.semantics.symbols import Definition
from abacist.semantics.table import Entry
from abacist.text.spans import Span, touches

_ASSIGNMENT = re.compile(r"\s*[-+*:!=<>]?=\s*\Z")
_REACH = 80  # Characters before the name in which an assignment's sign is looked for.
_UNKNOWN = frozenset({"unknown", "any", "None", ""})


class Expectation(NamedTuple):
    types: frozenset[str] = frozenset()  # As the language spells them.
    name: str = ""  # Of the parameter, field or variable that gets the value.


def expectation_at(facts: Facts, word: Span) -> Expectation:
    text = facts.unit.text
    found = _of_argument(facts, text, word) or Expectation()
    if sign := _ASSIGNMENT.search(text, max(word.start - _REACH, 0), word.start):
        typed: list[Expression | Definition[object]] = [*facts.expressions, *facts.definitions.values()]
        left = [item for item in typed if item.end == sign.start()]
        found = Expectation(found.types or frozenset(str(item.type) for item in left), _name_before(text, sign.start()))
    elif key := re.search(r"([\w-]+)\"?\s*:\s*\Z", text[max(word.start - _REACH, 0) : word.start]):
        found = found._replace(name=key[1])
    stated = {str(item.type) for item in facts.expected if touches(item, word.end) and item.start == word.start}
    return found._replace(types=frozenset(stated - _UNKNOWN or found.types - _UNKNOWN))


def expectation_in_text(text: str, start: int) -> Expectation:
    """A key is often read into a name like its own, as in `(price (at "price" row))`."""
    names = re.findall(r"[\w-]+", text[max(start - _REACH, 0) : start].rpartition("\n")[2])
    return Expectation(name=names[-2] if len(names) > 1 else "")


def _name_before(text: str, end: int) -> str:
    found = re.search(r"[\w-]+(?=\"?\Z)", text[max(end - _REACH, 0) : end])
    return found[0] if found else ""


def _of_argument(facts: Facts, text: str, word: Span) -> Expectation | None:
    for call in facts.calls:  # An inner call comes before the one around it.
        for index, argument in enumerate(call.arguments):
            is_list_head = argument.start == word.start - 1 and text.startswith("(", argument.start)
            if argument.start == word.start or is_list_head:
                return _of_parameter(call, index)
    return None


def _of_parameter(call: Call, index: int) -> Expectation:
    if isinstance(call.target, Entry):
        given = [str(type) for type in call.types[:index]]
        rows = [row.operands for row in call.target.rows if len(row.operands) > index]
        fitting = [row for row in rows if list(row[:index]) == given]
        types = {row[index] for row in fitting or rows}
        if len(given) == 1 and (given[0] in types or not fitting) and len(rows) > 1:
            types = set(given)  # Where there is a choice, both operands most often have one type.
        return Expectation(frozenset(types), "".join(call.target.parameters[index : index + 1]))
    definition = definition_of(call.target)
    if definition is None or index >= len(definition.parameters or ()):
        return Expectation()
    written = (definition.parameters or ())[index]
    name, colon, type = written.partition(":")
    if not colon:
        type, _, name = written.rpartition(" ")
    return Expectation(frozenset([type.strip()]), name.strip())
