"""Reads the example of each diagnostic code, from the `codes.md` beside its `codes.py`.

CONTRIBUTING.md describes the format.
"""

import re
from pathlib import Path
from typing import NamedTuple

from abacist.ide.markup import Block, Prose, Source
from abacist.languages import ENDINGS

_PACKAGE = Path(__file__).parent.parent
_FOLDERS = ("semantics", "project", *(f"languages/{language}" for language in ENDINGS))
_HEADING = re.compile(r"^## (.+)\n", re.MULTILINE)
_FENCED = re.compile(r"^```(\w+)([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


class ExampleFile(NamedTuple):
    name: str
    language: str
    text: str
    encoding: str = "utf-8"


class CodeExample(NamedTuple):
    code: str
    remark: str  # Markdown.
    files: tuple[ExampleFile, ...]
    console: str  # A `$ abacist check` line, and what it prints.
    right_files: tuple[ExampleFile, ...]  # Each takes the place of the file of its name, and the fault is then gone.


def example_pages() -> list[Path]:
    return [path for folder in _FOLDERS if (path := _PACKAGE / folder / "codes.md").exists()]


def sections(page: str) -> list[tuple[str, str]]:
    """Each code's name, with the text under its heading."""
    parts = _HEADING.split(page)
    return list(zip(parts[1::2], parts[2::2], strict=True))


def read_example(code: str, section: str) -> CodeExample:
    files: list[ExampleFile] = []
    right_files: list[ExampleFile] = []
    console = ""
    for language, words, text in _FENCED.findall(section):
        if language == "console":
            console = text
            continue
        options = dict(word.partition("=")[::2] for word in words.split())
        name = options.get("file") or f"example{ENDINGS[language][0]}"
        file = ExampleFile(name, language, text, options.get("encoding", "utf-8"))
        (right_files if "right" in options else files).append(file)
    return CodeExample(code, _FENCED.sub("", section).strip(), tuple(files), console, tuple(right_files))


def example_of(code: str) -> CodeExample | None:
    for path in example_pages():
        for name, section in sections(path.read_text("utf-8")):
            if name == code:
                return read_example(name, section)
    return None


def document_example(example: CodeExample) -> list[Block]:
    blocks: list[Block] = [Prose(example.remark)] if example.remark else []
    for file in example.files:
        if file.text:
            blocks += [Prose(f"In `{file.name}`:"), Source(file.text.rstrip(), file.language)]
    blocks.append(Source(example.console.rstrip(), "console"))
    for file in example.right_files:
        blocks += [Prose(f"This `{file.name}` is right:"), Source(file.text.rstrip(), file.language)]
    return blocks
