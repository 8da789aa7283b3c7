"""How a file is read, for the editors' status item and for hover."""

from pathlib import Path
from typing import NamedTuple

from abacist.project.discovery import project_of
from abacist.project.reading import readable_path
from abacist.semantics.files import File
from abacist.semantics.language import full_language
from abacist.text.wording import listed, quoted

_MAX_NAMED = 3  # How many scripts a sentence names.


class Status(NamedTuple):
    text: str  # Short enough for a status line.
    dialect: str | None
    scripts: list[str]  # Those that the file is read through, as paths from its project's root.


def status_of(file: File) -> Status:
    language = full_language(file)
    dialect, scripts = language.dialect_of(file), language.read_through(file)
    text = f"{language.title} ({dialect})" if dialect else language.title
    if scripts:
        text += f" through {readable_path(scripts[0].name)}" + (f" +{len(scripts) - 1}" if len(scripts) > 1 else "")
    return Status(text, dialect, _shown_paths(file, scripts))


def reading_sentence(file: File) -> str:
    """Which scripts a file is read through. Empty if there are none."""
    scripts = full_language(file).read_through(file)
    names = [quoted(name, 200) for name in _shown_paths(file, scripts[:_MAX_NAMED])]
    if len(scripts) > _MAX_NAMED:
        names.append(f"{len(scripts) - _MAX_NAMED} more")
    return f"Read through {listed(names, 'and')}." if names else ""


def _shown_paths(file: File, paths: tuple[Path, ...]) -> list[str]:
    if file.path is None or not paths:
        return []
    root = project_of(file.path).root
    return [readable_path((path.relative_to(root) if path.is_relative_to(root) else path).as_posix()) for path in paths]
