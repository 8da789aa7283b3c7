"""`format --diff`: a unified diff, which `patch -p0` applies."""

import os
import re
import sys
from collections.abc import Iterator
from itertools import groupby

from abacist.cli.terminal import escaped, printable, without_ci_commands
from abacist.text.decoding import Decoded

_CONTEXT = 3
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_NOT_TAB = re.compile(r"[^\t]+")


def print_diff(name: str, saved: Decoded, text: str) -> None:
    """Its bytes are those of the file, unless it goes to a terminal or to the log of a CI service."""
    mark = "\ufeff" if saved.mark and saved.encoding == "utf-8" else ""
    lines = _hunks(_marked_lines(_LINE.findall(mark + saved.text), _LINE.findall(mark + text)))
    print(f"--- {printable(name)}\n+++ {printable(name)}", flush=True)
    if sys.stdout.isatty() or os.environ.get("CI") or os.environ.get("TF_BUILD"):
        sys.stdout.writelines(f"{_harmless(line)}\n" for line in lines)
    else:
        encoding = "utf-8" if saved.is_mixed or saved.encoding.startswith("utf") else saved.encoding
        sys.stdout.buffer.writelines(line.encode(encoding, "replace") for line in lines)
    sys.stdout.flush()


def _harmless(line: str) -> str:
    line = without_ci_commands(_NOT_TAB.sub(lambda part: escaped(part[0]), line.rstrip("\r\n")), r"\[")
    return line.replace("::", r":\:", 1) if line.lstrip().startswith("::") else line


def _marked_lines(old: list[str], new: list[str]) -> list[str]:
    """Formatting changes lines and drops empty ones, so one pass pairs them. `difflib` could take quadratic time."""
    marked, position = [], 0
    for line in old:
        other = new[position] if position < len(new) else ""
        if line == other:
            marked.append(f" {line}")
        elif line.isspace() and not other.isspace():
            marked.append(f"-{line}")
            continue
        else:
            marked += [f"-{line}", f"+{other}"] if other else [f"-{line}"]
        position += 1
    marked += [f"+{line}" for line in new[position:]]
    runs = groupby(marked, key=lambda line: line[0] == " ")
    return [line for _, run in runs for line in sorted(run, key=lambda line: line[0] == "+")]


def _hunks(marked: list[str]) -> Iterator[str]:
    changed = [place for place, line in enumerate(marked) if line[0] != " "]
    shown = {place + offset for place in changed for offset in range(-_CONTEXT, _CONTEXT + 1)}
    old_before = new_before = 0
    for is_shown, places in groupby(range(len(marked)), key=shown.__contains__):
        lines = [marked[place] for place in places]
        old_count, new_count = (sum(line[0] != sign for line in lines) for sign in "+-")
        if is_shown:
            yield f"@@ -{old_before + bool(old_count)},{old_count} +{new_before + bool(new_count)},{new_count} @@\n"
            for line in lines:
                yield from [line] if line.endswith("\n") else [f"{line}\n", "\\ No newline at end of file\n"]
        old_before, new_before = old_before + old_count, new_before + new_count
