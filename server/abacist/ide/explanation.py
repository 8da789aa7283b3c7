"""Looks up an operator, a built-in or a diagnostic code by its name."""

from collections.abc import Iterable, Sequence

from abacist.ide.code_examples import document_example, example_of
from abacist.ide.documentation import document_code, document_entry
from abacist.ide.keywords import keyword_at
from abacist.ide.markup import Block, Prose
from abacist.project import codes
from abacist.semantics.analysis import facts_of
from abacist.semantics.diagnostics import GROUP_SUMMARIES, Code, Diagnostic, Group
from abacist.semantics.files import File
from abacist.semantics.language import Language
from abacist.semantics.table import Entry
from abacist.text.spans import touches
from abacist.text.suggestions import did_you_mean
from abacist.text.wording import nearest, quoted


class UnknownTopic(Exception):
    pass


def explain(topic: str, languages: Sequence[Language], dialect: str | None = None) -> list[Block]:
    known_codes = {code.name: code for group in (codes.SHARED, *(item.codes for item in languages)) for code in group}
    blocks = document_code(known_codes[topic]) if topic in known_codes else []
    if blocks and (example := example_of(topic)):
        blocks += document_example(example)
    names = [*known_codes, *Group]
    if topic in GROUP_SUMMARIES:
        blocks += _document_group(Group(topic), known_codes.values())
    for language in languages:
        table = language.table(dialect if dialect in (*language.dialects, *language.expression_dialects) else None)
        names += table.names()
        for entry in table.find(topic):
            blocks += [
                Prose(f"## {language.title} {entry.kind} `{entry.name}`"),
                *document_entry(language, entry, compact=False),
            ]
    if not blocks:
        near = nearest(topic, names)
        advice = f"; {did_you_mean(near)}" if near else ""
        raise UnknownTopic(f"{quoted(topic)} is not an operator, a built-in or a diagnostic code{advice}")
    return blocks


def _document_group(group: Group, known: Iterable[Code]) -> list[Block]:
    members = [f"- `{code.name}`: {code.summary}" for code in known if code.group is group]
    opening = f"`{group}` (a group of codes): {GROUP_SUMMARIES[group]} `severity.{group}` sets them all."
    return [Prose(opening), Prose("\n".join(members))]


def topic_at(file: File, offset: int, diagnostics: Sequence[Diagnostic]) -> str | None:
    """The operator or built-in at the cursor, or else the code of a diagnostic on its line, or else the keyword."""
    unit = file.unit_at(offset)
    for call in sorted(facts_of(unit).calls, key=lambda call: -call.start):
        if isinstance(call.target, Entry) and touches(call, offset - unit.start):
            return call.target.name
    line = file.lines.line_span(file.lines.position(offset).line)
    near = [item for item in diagnostics if touches(item, offset)]
    near += [item for item in diagnostics if touches(line, item.start)]
    if near:
        return near[0].code.name
    keyword = keyword_at(unit, offset - unit.start)
    return keyword.entry.name if keyword else None
