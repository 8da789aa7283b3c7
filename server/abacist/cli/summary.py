"""`abacist summary`."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from abacist.cli.dialects import require_valid_settings
from abacist.cli.findings import SourceRange, name_of, source_range
from abacist.cli.formats.shared import write_document
from abacist.cli.memory import collect_seldom, skip_last_collection
from abacist.cli.selection import require_valid_options, select
from abacist.cli.terminal import Painter, Status, UsageError, columns, complain, printable
from abacist.ide.summaries import ordered_effects, summaries_in
from abacist.languages import get_language
from abacist.project.configuration import Configuration
from abacist.project.reading import Unreadable, read_file
from abacist.project.workspace import Workspace
from abacist.semantics.analysis import definition_of, locate
from abacist.semantics.crashes import OUR_BUG, crash_problem
from abacist.semantics.summaries import Effect, Summary
from abacist.semantics.summarising import place_of
from abacist.semantics.symbols import Definition, Location
from abacist.text.wording import counted, quoted, shortened

_MAX_SUBJECT = 60  # In the table. The JSON format has it whole.


class _Row(NamedTuple):
    action: str
    subject: str
    detail: str
    through: Sequence[str]
    place: SourceRange


class _Section(NamedTuple):
    """The summary of one definition, as plain data."""

    place: SourceRange
    kind: str
    name: str
    parent: str
    is_whole: bool  # False if it has a syntax error.
    rows: Sequence[_Row]


def run(options: argparse.Namespace) -> int:
    if "-" in options.paths:
        raise UsageError("`summary` needs files, not standard input")
    require_valid_options(options)
    collect_seldom()
    selection = select(options)
    require_valid_settings(selection.configuration)
    troubles = [(folder.path, folder.findings[0].message) for folder in selection.unreadable_folders]
    sections: list[_Section] = []
    workspace = Workspace(selection.configuration.options_for, selection.configuration)
    for path in sorted(source.path for source in selection.sources if source.path):
        try:
            sections += _sections_of(path, selection.configuration, workspace)
        except Unreadable as error:
            troubles.append((path, f"cannot read this file: {error}"))
        except Exception as error:
            troubles.append((path, f"{crash_problem(error, 'this file').message}; {OUR_BUG}"))
            workspace = Workspace(selection.configuration.options_for, selection.configuration)
    if options.format == "json":
        write_document({"definitions": [_as_json(section) for section in sections]}, sys.stdout)
    else:
        print(*_table_lines(sections), sep="\n")
    for where, message in troubles:
        complain(f"{name_of(where)}: {message}")
    skip_last_collection()
    return Status.TROUBLE if troubles else Status.CLEAN


def _sections_of(path: Path, configuration: Configuration, workspace: Workspace) -> list[_Section]:
    language_id = configuration.language_for(path)
    if language_id is None:
        raise Unreadable("its ending names no language; give one with `--language`")
    language = get_language(language_id)
    if not language.has_summaries:
        return []
    file = workspace.hold(path, language)
    if file is None or not file.is_read:
        read_file(path)
        raise Unreadable("it is too large")
    return [_section(definition, summary) for definition, summary in summaries_in(file)]


def _section(definition: Definition[Any], summary: Summary) -> _Section:
    unit = definition.symbol.unit
    parent = definition_of(definition.parent) if definition.parent else None
    rows = [_row(effect) for effect in ordered_effects(summary)]
    kind = definition.keyword or definition.kind
    return _Section(
        _range(locate(unit, definition)), kind, summary.name, parent.name if parent else "", not unit.broken, rows
    )


def _row(effect: Effect) -> _Row:
    return _Row(effect.action, effect.subject, effect.detail, effect.through, _range(place_of(effect.site).location()))


def _range(place: Location) -> SourceRange:
    return source_range(place.file.lines, name_of(place.file.path), place)


def _as_json(section: _Section) -> dict[str, object]:
    def place(at: SourceRange) -> dict[str, object]:
        return {"file": at.file, "line": at.line, "column": at.column}

    effects = [
        {"action": row.action, "subject": row.subject, "detail": row.detail, "through": row.through, **place(row.place)}
        for row in section.rows
    ]
    described = {"kind": section.kind, "name": section.name, "parent": section.parent or None}
    return {**place(section.place), **described, "complete": section.is_whole, "effects": effects}


def _table_lines(sections: Sequence[_Section]) -> Iterator[str]:
    paint = Painter(sys.stdout)
    for section in sections:
        name = ".".join(filter(None, (section.parent, section.name)))
        yield paint("strong", printable(f"{section.place.file}:{section.place.line}: {section.kind} {name}"))
        if not section.is_whole:
            yield "  it has a syntax error, so some of what it does may be missing"
        elif not section.rows:
            yield "  no effects"
        cells = [[printable(cell) for cell in _cells(section, row)] for row in section.rows]
        widths = [max(map(columns, column)) for column in zip(*cells, strict=True)]
        for line in cells:
            padded = (cell + " " * (width - columns(cell)) for cell, width in zip(line, widths, strict=True))
            yield f"  {'  '.join(padded)}".rstrip()
        yield ""
    yield f"Summarised {counted(len(sections), 'definition')}"


def _cells(section: _Section, row: _Row) -> list[str]:
    place = f"line {row.place.line}" if row.place.file == section.place.file else f"{row.place.file}:{row.place.line}"
    through = f"through {', '.join(map(quoted, row.through))}" if row.through else ""
    return [row.action, place, shortened(row.subject, _MAX_SUBJECT), "; ".join(filter(None, (row.detail, through)))]
