"""Moves the facts of a piece from the JSON that was checked to its YAML, and adds the mistakes that only YAML has."""

from collections.abc import Iterator
from typing import Any, TypeVar

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.check.recognition import hosts_of, is_rule
from abacist.languages.jsonlogic.hosts.flagd.host import FLAGD
from abacist.languages.jsonlogic.syntax.document.pieces import Tree
from abacist.languages.jsonlogic.syntax.source import Mark, Note, Source
from abacist.languages.jsonlogic.syntax.yaml.edits import yaml_fix
from abacist.languages.jsonlogic.syntax.yaml.scalars import KUBERNETES_BOOLEANS, Reader, reader_at
from abacist.semantics import codes
from abacist.semantics.diagnostics import Diagnostic, Severity
from abacist.semantics.facts import Expression, Facts
from abacist.semantics.files import Unit
from abacist.semantics.language import Key
from abacist.semantics.symbols import Symbol
from abacist.text.spans import Span, covers, meet, replacement
from abacist.text.wording import quoted

T = TypeVar("T")

_QUOTING = (Mark.TAG, Mark.TAG_AROUND_READ, Mark.RELATION, Mark.BOOLEAN)


def member_keys(source: Source) -> Iterator[Key]:
    if source.member:
        path, key = source.member
        yield ("members in YAML", path), key.text


def move_to_yaml(facts: Facts, tree: Tree, source: Source) -> None:
    unit, place = facts.unit, source.place
    aliases = [note for note in source.notes if note.mark is Mark.ALIAS]

    def moved(items: list[T]) -> list[T]:
        """Without those that stand only in what an alias stands for."""
        found: list[Any] = [_moved(item, source) for item in items]
        return [item for item in found if not any(covers(alias, item) for alias in aliases)] if aliases else found

    expressions = [_expression(item, unit.text, source) for item in facts.expressions]
    outermost = {alias: item for item in expressions for alias in aliases if covers(alias, item)}
    facts.expressions = [item for item in expressions if not any(covers(alias, item) for alias in outermost)]
    facts.expressions += outermost.values()
    facts.result = facts.result and _expression(facts.result, unit.text, source)
    facts.calls = [
        call._replace(extent=place(call.extent), arguments=[*map(place, call.arguments)]) for call in moved(facts.calls)
    ]
    facts.promotions, facts.references = moved(facts.promotions), moved(facts.references)
    facts.jumps, facts.links, facts.expected = moved(facts.jumps), moved(facts.links), moved(facts.expected)
    # In YAML itself, what is inserted depends on the quotes at the cursor, so completion goes through a guess.
    facts.offers = [offer for offer in moved(facts.offers) if source.is_in(offer, Mark.JSON)]
    facts.preferred = [offer for offer in moved(facts.preferred) if source.is_in(offer, Mark.JSON)]
    for definition in facts.definitions.values():
        definition.start, definition.end = place(definition)
        definition.extent = definition.extent and place(definition.extent)
    found = [_diagnostic(item, unit, tree, source) for item in facts.diagnostics]
    facts.diagnostics = [
        item for item in found if item.severity is not Severity.HINT or not source.is_in(item, Mark.ALIAS)
    ]
    if not source.problems:
        _report_quotes(facts, source)
        _report_repeated_keys(facts, source)


def _moved(item: Any, source: Source) -> Any:
    start, end = source.place(item)
    return item._replace(start=start, end=end)


def _expression(item: Expression, text: str, source: Source) -> Expression:
    """Blocks that are nested all end at one place, so the value of each is shown in its first line."""
    start, end = source.place(item)
    line = text[start:end].partition("\n")[0].rstrip()
    is_block = "\n" in text[start:end] and not line.startswith(("{", "["))
    code = line.partition(" #")[0].rstrip()
    return item._replace(start=start, end=end, hint_offset=start + len(code) if is_block else None)


def _diagnostic(item: Diagnostic, unit: Unit, tree: Tree, source: Source) -> Diagnostic:
    if any((item.start, item.end, item.message) == problem[:3] for problem in source.problems):
        return item
    fixes = (yaml_fix(fix, unit.text, unit.kind, source) for fix in item.fixes)
    related = (
        each if isinstance(each.place, Symbol) else each._replace(place=source.place(each.place))
        for each in item.related
    )
    name, help = source.json[item.start : item.end], item.help
    is_in_resource = any(reader_at(member.path) is Reader.KUBERNETES for member in tree.members[:1])
    if item.code is own.UNKNOWN_VARIANT and name in KUBERNETES_BOOLEANS and is_in_resource:
        help = (*help, f"if the variant is written {quoted(name)}, put it in quotes: {_as_boolean(name)}")
    start, end = source.place(item)
    return item._replace(start=start, end=end, help=help, fixes=tuple(filter(None, fixes)), related=tuple(related))


def _as_boolean(word: str) -> str:
    return f"Kubernetes reads {quoted(word)} as `{KUBERNETES_BOOLEANS[word]}`"


def _cause(note: Note) -> str:
    if note.mark is Mark.BOOLEAN:
        return _as_boolean(note.text)
    if note.mark is Mark.RELATION:
        return f"YAML reads {quoted(note.text)} as {'null' if note.text == '~' else 'empty text'}"
    return f"YAML reads {quoted(note.text)} as a tag, and drops it"


def _report_quotes(facts: Facts, source: Source) -> None:
    """The cause is reported in place of what follows from it. An error stays, and is given the cause as its help."""
    unit = facts.unit
    notes = [note for note in source.notes if note.mark in _QUOTING and 0 <= note.start < len(unit.text)]
    is_in_rule = bool(notes) and is_rule(unit)
    for note in notes:
        at, written = Span(note.start, note.end), f'"{note.text}"'
        fix = replacement(at, written)
        affected = Span(note.start, max(note.end, note.start + note.value_end))
        if is_in_rule or note.mark is Mark.TAG_AROUND_READ:
            facts.diagnostics = [item for item in facts.diagnostics if not _follows_from(item, affected)]
            facts.report(own.MISSING_QUOTES, at, _cause(note), help=f"write {quoted(written)}", fixes=[fix])
        else:
            facts.diagnostics = [
                item._replace(help=(f"{_cause(note)}; write {quoted(written)}",), fixes=(fix,))
                if item.severity is Severity.ERROR and meet(item, at)
                else item
                for item in facts.diagnostics
            ]


def _follows_from(item: Diagnostic, affected: Span) -> bool:
    return item.code is not own.MISSING_QUOTES and item.severity is Severity.WARNING and meet(item, affected)


def _report_repeated_keys(facts: Facts, source: Source) -> None:
    unit = facts.unit
    keys = [note for note in source.notes if note.mark is Mark.REPEATED_KEY and 0 <= note.start < len(unit.text)]
    if source.member and any(first.precedes(unit) for key in member_keys(source) for first in unit.file.find(*key)[:1]):
        keys.append(source.member[1])
    for key in keys if keys and FLAGD in hosts_of(unit.file) else ():
        facts.diagnostics = [item for item in facts.diagnostics if not covers(key, item)]
        facts.report(codes.DUPLICATE_NAME, key, f"the key {quoted(key.text)} is repeated, so flagd refuses the file")
