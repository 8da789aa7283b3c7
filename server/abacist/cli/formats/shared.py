"""What the formats for machines have in common."""

import json
import os
from functools import lru_cache
from pathlib import Path
from typing import TextIO

from abacist.cli.findings import STANDARD_INPUT
from abacist.cli.terminal import without_ci_commands
from abacist.project.discovery import repository_of
from abacist.project.reading import readable_path


def write_document(document: object, stream: TextIO) -> None:
    """As printable ASCII, which is safe in any locale and on any terminal."""
    print(without_ci_commands(json.dumps(document), r"\u005b"), file=stream)


def in_checkout(name: str, variable: str) -> str:
    """A file's name from the top of its repository. A CI service names the job's folder in an environment variable."""
    if name == STANDARD_INPUT:
        return name
    # This undoes `readable_path`.
    path = Path(os.getcwd(), os.fsdecode(name.encode("utf-8", "surrogateescape")) if os.name == "posix" else name)
    top = _top_of_checkout(path.parent, os.environ.get(variable), Path.cwd())
    return readable_path((path.relative_to(top) if path.is_relative_to(top) else path).as_posix())


@lru_cache(maxsize=64)
def _top_of_checkout(folder: Path, job_folder: str | None, working_folder: Path) -> Path:
    """The repository may be below the job's folder. A submodule's files belong to the repository around it."""
    if job_folder and folder.is_relative_to(job := Path(os.path.realpath(job_folder))):
        steps = [step for step in (folder, *folder.parents) if step.is_relative_to(job)]
        return next((step for step in reversed(steps) if os.path.exists(step / ".git")), job)
    around = repository_of(working_folder)
    if around and folder.is_relative_to(around):
        return around
    return repository_of(folder) or working_folder
