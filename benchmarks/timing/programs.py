"""The programs that are measured, with the places in them where someone types."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from abacist.languages import get_language
from abacist.project.reading import read_file
from benchmarks.timing.templates import TEMPLATES, Template

_MARKS = "①②③"


class Program(NamedTuple):
    language: str
    path: Path
    text: str
    # Offsets of the ends of: numbers in bodies, names in bodies, and names or types in signatures.
    numbers: Sequence[int]
    names: Sequence[int]
    signatures: Sequence[int] = ()


def generated(language: str, lines: int, folder: Path, template: Template | None = None) -> Program:
    """A valid program of about so many lines, saved in a folder of its own so that it sees no other."""
    template = template or TEMPLATES[language]
    count = max(lines // template.section.count("\n"), 1)
    sections = (template.section.replace("§", str(n)).replace("¶", str(n // 2)) for n in range(1, count + 1))
    first, *rest = re.split(f"([{_MARKS}])", "".join((template.head, *sections, template.tail)))
    places: dict[str, list[int]] = {mark: [] for mark in _MARKS}
    offset = len(first)
    for mark, part in zip(rest[::2], rest[1::2], strict=True):
        places[mark].append(offset)
        offset += len(part)
    text = first + "".join(rest[1::2])
    path = folder / f"{language}-{lines}" / template.file_name
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, "utf-8")
    return Program(language, path, text, *places.values())


def given(language: str, path: Path) -> Program:
    """A user's file. A token on an indented line counts as being in a body."""
    text = read_file(path).text
    tokens = get_language(language).parser.lex(text).tokens
    inner = [token for token in tokens if text[text.rfind("\n", 0, token.start) + 1].isspace()] or tokens
    numbers = [token.end for token in inner if token.text.isdigit()]
    names = [token.end - (token.kind == "STRING") for token in inner if token.kind in ("NAME", "STRING")]
    return Program(language, path.resolve(), text, numbers, names)


def spread(places: Sequence[int], count: int) -> list[int]:
    """Some of the places, from all over the file. The step is odd, to visit each of a section's two marks in turn."""
    step = len(places) // count | 1
    return list(places[step // 2 :: step][:count])
