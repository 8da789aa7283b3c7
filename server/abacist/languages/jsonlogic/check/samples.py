"""Finds the data on which a file's rules are shown at work."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from abacist.languages.jsonlogic.data.values import Value, read_json
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.files import File
from abacist.semantics.queries import query
from abacist.text.wording import quoted

SAMPLE_ENDING = ".data.json"

_read_once = lru_cache(maxsize=2)(read_json)  # Many files may share one large sample.


class Sample(NamedTuple):
    text: str = ""  # Tells samples apart where Python's `==` would not, as with `true` and 1.
    data: Value = NO_VALUE
    fault: str = ""


@query()
def sample_of(file: File) -> Sample:
    """`a.rule.json` takes `a.rule.data.json` or else `a.data.json`, and failing those the setting's file."""
    parts = file.path.name.split(".") if file.path else []
    paths = [Path(".".join(parts[:count]) + SAMPLE_ENDING) for count in range(len(parts) - 1, 0, -1)]
    stated = file.options.settings.get("data")
    for path in [*paths, *([stated] if isinstance(stated, Path) else [])]:
        text = file.read(path)
        if text is not None:
            try:
                return Sample(text, _read_once(text))
            except (ValueError, RecursionError) as error:
                return Sample(fault=f"the sample data in {quoted(path.name)} is not JSON: {error}")
    return Sample(fault=f"the sample data {quoted(stated.name)} cannot be read" if isinstance(stated, Path) else "")
