"""Writes the reference pages under docs/reference/ from the languages' tables. A test fails when they are stale."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from abacist.ide.documentation import document_entry
from abacist.ide.markup import Block, Grid, Prose, markdown
from abacist.languages import all_languages
from abacist.project import codes
from abacist.semantics.diagnostics import Code
from abacist.semantics.language import Language
from abacist.semantics.table import Entry, Kind

FOLDER = Path(__file__).parent.parent / "docs" / "reference"
_NOTICE = Prose("<!-- Written by scripts/reference.py. Change the tables, not this page. -->")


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
    yield Prose("Codes never change. `abacist explain CODE` prints one.")
    for title, group in [("Shared", codes.SHARED), *((language.title, language.codes) for language in all_languages())]:
        if group:
            yield Prose(f"## {title}")
            yield _table(["code", "default", "meaning"], map(_code_row, sorted(group)))


def _code_row(code: Code) -> list[str]:
    default = code.severity if code.enabled else f"off ({code.severity})"
    return [f"`{code.name}`", default, f"{code.summary} {code.explanation}"]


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
        yield [f"`{cell}`" if cell and head != "note" else cell for head, cell in zip(grid.head, row, strict=True)]


def _table(head: Iterable[str], rows: Iterable[list[str]]) -> Prose:
    head = list(head)
    lines = [head, ["---"] * len(head), *rows]
    return Prose("\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines))


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, text in pages().items():
        (FOLDER / name).write_text(text, "utf-8")
