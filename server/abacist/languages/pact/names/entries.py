"""Which scripts load a file, and which scripts are the entries of a project.

An entry is a script that is run on its own: one that no other loads, or one that the settings name.
"""

import os
from collections.abc import Iterator
from pathlib import Path

from abacist.languages.pact.names.modules import (
    EVERY_FILE,
    LOADS,
    is_contract,
    is_contract_path,
    load_file,
    loader_name,
)
from abacist.semantics.files import File
from abacist.semantics.language import Setting
from abacist.semantics.queries import query

ENTRIES = Setting(
    "entries",
    "paths",
    "The scripts through which contracts are read. A folder stands for the scripts in it that no other loads.",
    '["tests/main.repl"]',
)


def entry_scripts(near: File) -> tuple[Path, ...]:
    """The entries of the project that a file is in, sorted."""
    paths = sorted({*near.providers(EVERY_FILE), *named_entries(near)})
    scripts = (near.load(path) for path in paths if not is_contract_path(path))
    return tuple(script.path for script in scripts if script and script.path and is_entry(script))


def scripts_resting_on(file: File) -> tuple[Path, ...]:
    """The entries that load a file, directly or not, sorted. An entry rests on itself."""
    found, pending = {file}, [file]
    while pending:
        new = [loader for loader in loaders_of(pending.pop()) if loader not in found]
        found.update(new)
        pending += new
    return tuple(sorted(script.path for script in found if script.path and is_entry(script)))


@query()
def is_entry(file: File) -> bool:
    if file.path is None or is_contract(file):
        return False
    return file.path in named_entries(file) or (may_be_entry(file, file.path) and not is_loaded(file))


@query()
def is_loaded(file: File) -> bool:
    """Whether another file has a `load` of this one."""
    return any(loaders_of(file))


def loaders_of(file: File) -> Iterator[File]:
    """The other files that have a `load` of this one, whether or not it is sure to run."""
    for path in possible_loaders(file):
        loader = file.load(path)
        if loader and _has_load(loader, file):
            yield loader


def possible_loaders(file: File) -> list[Path]:
    """The files that seem to load this one. None of them is parsed to find that out."""
    if file.path is None:
        return []
    paths = set(file.providers(loader_name(file.path)))
    if named := named_entries(file):
        paths.update(set(named).difference(file.providers(EVERY_FILE)))  # Git may ignore a named entry.
    return sorted(paths - {file.path})


def named_entries(file: File) -> tuple[Path, ...]:
    paths = file.options.settings.get(ENTRIES.name, ())
    assert isinstance(paths, tuple)
    return paths


def may_be_entry(near: File, path: Path) -> bool:
    """False if the settings name the entries, and leave this script out."""
    named = named_entries(near)
    return not named or any(path.is_relative_to(place) for place in named)


def leads_to(path: Path, file: File) -> bool:
    """Whether a path is that of a file, perhaps through a symbolic link."""
    return path == file.path or (file.path is not None and os.path.realpath(path) == os.path.realpath(file.path))


def _has_load(loader: File, file: File) -> bool:
    name = file.path.name if file.path else ""
    paths = sorted(loader.names(LOADS), key=lambda path: (not path.endswith(name), path))  # The likeliest first.
    loaded = (load_file(loader, path) for path in paths)
    return any(other and other.path and leads_to(other.path, file) for other in loaded)
