"""Refreshes the output in each `codes.md`, then writes the pages under docs/reference/ from those and the tables.

A test fails when any of them is stale.
"""

import gc
import io
import re
import shlex
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, chdir, nullcontext, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import abacist
from abacist.cli.main import main
from abacist.ide.code_examples import (
    CodeExample,
    ExampleFile,
    document_example,
    example_of,
    example_pages,
    read_example,
    sections,
)
from abacist.ide.documentation import document_entry
from abacist.ide.markup import Block, Grid, Prose, fenced, markdown
from abacist.languages import all_languages, get_language
from abacist.project import codes
from abacist.semantics.codes import INTERNAL_ERROR
from abacist.semantics.diagnostics import Code, Severity
from abacist.semantics.language import Language
from abacist.semantics.table import Entry, Kind

FOLDER = Path(__file__).parent.parent / "docs" / "reference"
_PACKAGE = Path(abacist.__file__).parent  # A place in a built-in contract names it, and it differs on each machine.
_NOTICE = Prose("<!-- Written by scripts/reference.py. Change the tables or the codes, not this page. -->")
_CONSOLE = re.compile(r"^```console\n.*?^```$", re.MULTILINE | re.DOTALL)
_PLACE_IN_PYTHON = re.compile(r"\w+\.py:\d+")  # An internal error names one, and it would not stay the same.


def pages() -> dict[str, str]:
    found = {"diagnostics.md": _page("Diagnostics", _diagnostics())}
    for language in all_languages():
        found[f"{language.id}-operators.md"] = _page(f"{language.title} operators", _entries(language, operators=True))
        if built_ins := list(_entries(language, operators=False)):
            found[f"{language.id}-built-ins.md"] = _page(f"{language.title} built-ins and keywords", built_ins)
    return found


def _page(title: str, blocks: Iterable[Block]) -> str:
    return markdown([Prose(f"# {title}"), _NOTICE, *blocks]) + "\n"


def _diagnostics() -> Iterator[Block]:
    yield Prose("Codes never change, though messages may be reworded. `abacist explain CODE` prints a code's section.")
    for title, group in [("Shared", codes.SHARED), *((language.title, language.codes) for language in all_languages())]:
        if group:
            yield Prose(f"## {title}")
            yield _table(["code", "default", "group", "meaning"], map(_code_row, sorted(group)))
            for code in sorted(group):
                yield Prose(f"### `{code.name}`")
                yield Prose(f"{code.summary} {code.explanation}")
                if example := example_of(code.name):
                    yield from document_example(example)


def _code_row(code: Code) -> list[str]:
    default = code.severity if code.enabled else f"off ({code.severity})"
    return [f"[`{code.name}`](#{code.name})", default, code.group or "", code.summary]


def _entries(language: Language, *, operators: bool) -> Iterator[Block]:
    """The default dialect's entries by group, then what each other dialect adds or changes."""
    seen: set[Entry] = set()
    for number, dialect in enumerate((*language.dialects, *language.expression_dialects) or (None,)):
        groups: dict[str, list[Entry]] = {}
        for entry in language.table(dialect):
            if (entry.kind is Kind.OPERATOR) == operators and entry not in seen:
                seen.add(entry)
                title = f"Under `{dialect}`" if number else entry.group or f"{entry.kind.capitalize()}s"
                groups.setdefault(title, []).append(entry)
        for title, entries in groups.items():
            yield Prose(f"## {title}")
            for entry in entries:
                yield Prose(f"### `{entry.name}`")
                for block in document_entry(language, entry, compact=False):
                    yield _table(block.head, _as_code(block)) if isinstance(block, Grid) else block


def _as_code(grid: Grid) -> Iterator[list[str]]:
    for row in grid.rows:
        yield [f"`{cell}`" if cell and column < grid.code_columns else cell for column, cell in enumerate(row)]


def _table(head: Iterable[str], rows: Iterable[list[str]]) -> Prose:
    head = list(head)
    lines = [head, ["---"] * len(head), *rows]
    return Prose("\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines))


def all_codes() -> dict[str, Code]:
    groups = [codes.SHARED, *(language.codes for language in all_languages())]
    return {code.name: code for group in groups for code in group}


def refreshed(page: str) -> str:
    """A `codes.md` with today's output in each `console` block. An example without such a block is given one."""
    parts = [page.partition("\n## ")[0].strip()]
    for code, section in sections(page):
        example = read_example(code, section)
        block = fenced(f"{_command(example)}\n{output_of(example, example.files)}".rstrip(), "console")
        before, *after = _CONSOLE.split(section)
        parts += [f"## {code}", before.strip(), block, *map(str.strip, after)]
    return "\n\n".join(filter(None, parts)) + "\n"


def output_of(example: CodeExample, files: Iterable[ExampleFile]) -> str:
    """What the example's command prints in a folder of these files. Of two with one name, the later counts."""
    arguments = shlex.split(_command(example).removeprefix("$ abacist "))
    thresholds = gc.get_threshold()
    with TemporaryDirectory() as folder, chdir(folder), redirect_stdout(io.StringIO()) as output, _bug_for(example):
        for file in files:
            Path(file.name).parent.mkdir(parents=True, exist_ok=True)
            Path(file.name).write_bytes(file.text.encode(file.encoding))
        main(arguments)
    # The command tunes the collector for a process of its own.
    gc.set_threshold(*thresholds)
    gc.unfreeze()
    printed = output.getvalue().replace(str(_PACKAGE), ".../abacist")
    return _PLACE_IN_PYTHON.sub("FILE.py:LINE", printed)


def _command(example: CodeExample) -> str:
    if example.console:
        return example.console.partition("\n")[0]
    code = all_codes().get(example.code)
    if code and not code.enabled:
        return f"$ abacist check --warn {code.name}"
    if code and code.severity is Severity.HINT:
        return "$ abacist check --hints"
    return "$ abacist check"


def _bug_for(example: CodeExample) -> AbstractContextManager[object]:
    """No file is known to cause an internal error, so its example is run with a checker that raises."""
    if example.code != INTERNAL_ERROR.name:
        return nullcontext()
    language = get_language(example.files[0].language)
    return patch.object(type(language), "check", side_effect=KeyError("fee"))


if __name__ == "__main__":
    for path in example_pages():
        path.write_text(refreshed(path.read_text("utf-8")), "utf-8")
    FOLDER.mkdir(exist_ok=True)
    for name, text in pages().items():
        (FOLDER / name).write_text(text, "utf-8")
