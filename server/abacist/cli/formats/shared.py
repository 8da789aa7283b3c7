"""What the formats for machines have in common."""

import json
import os
from pathlib import Path
from typing import TextIO

from abacist.cli.findings import STANDARD_INPUT
from abacist.cli.terminal import without_ci_commands
from abacist.project.reading import readable_path


def write_document(document: object, stream: TextIO) -> None:
    """As printable ASCII, which is safe in any locale and on any terminal."""
    print(without_ci_commands(json.dumps(document), r"\u005b"), file=stream)


def in_checkout(name: str, variable: str) -> str:
    """A file's name from the top of the checkout, which a CI service gives in an environment variable."""
    path = Path(readable_path(os.getcwd()), name)
    root = readable_path(os.path.realpath(os.environ.get(variable) or "."))
    return (path.relative_to(root) if name != STANDARD_INPUT and path.is_relative_to(root) else Path(name)).as_posix()
