"""What it costs to read a Pact contract through the scripts of its project."""

import shutil
import tempfile
from pathlib import Path
from statistics import median

from abacist.languages import get_language, language_of
from abacist.project.reading import read_file
from abacist.project.stack import with_deep_stack
from abacist.project.workspace import Workspace
from abacist.semantics.analysis import facts_of
from abacist.semantics.files import File
from benchmarks.timing import typist
from benchmarks.timing.editor import editing
from benchmarks.timing.processes import Install
from benchmarks.timing.programs import Program, given
from benchmarks.timing.report import Report, milliseconds

_ROUNDS = 3


def measure_project(report: Report, install: Install, folder: Path) -> None:
    """Measures the largest contract that a script of the folder loads. A folder that has none gets no rows."""
    if not any(folder.rglob("*.repl")):
        return
    root = Path(shutil.copytree(folder, Path(tempfile.mkdtemp(dir=install.scratch), "project")))
    (root / "abacist.toml").touch()
    pact, workspace = get_language("pact"), Workspace()
    paths = [path for path in sorted(root.rglob("*")) if path.is_file() and language_of(path) == pact.id]
    files = [workspace.open(path, pact, read_file(path).text) for path in paths]
    loaded = [(file, file.path) for file in files if file.path and pact.read_through(file)]
    contracts = [(file, path) for file, path in loaded if path.suffix == ".pact"]
    if not contracts:
        return
    contract, path = max(contracts, key=lambda pair: len(pair[0].text))
    report.heading(f"{path.relative_to(root)}, read through the scripts of {folder}")
    one, whole = install.compare([install.command, "check", path], [install.command, "check", root], rounds=5)
    detail = f"{milliseconds(one.seconds)} / {milliseconds(whole.seconds)}"
    report.at_most("checking it / checking the folder", one.seconds / whole.seconds, 1, detail)

    program = _in_function_bodies(given(pact.id, path), contract)
    counts = with_deep_stack(lambda: _rechecked(workspace, contract, program, files))
    report.at_most("other files that a keystroke rechecks", max(counts), 0, f"the most of {len(counts)} keys", "")
    _measure_keystroke(report, install, program)


def _in_function_bodies(program: Program, file: File) -> Program:
    """Only the places in the statements of a `defun`. An edit to its last one may change its result type."""
    spans = [
        range(unit.start + node.start, unit.start + node.end)
        for unit in file.units
        if unit.tree.kind == "defun"
        for node in getattr(unit.tree, "body", ())[:-1]
    ]
    numbers, names = (
        [end for end in ends if any(end in span for span in spans)] for ends in (program.numbers, program.names)
    )
    return program._replace(numbers=numbers, names=names)


def _rechecked(workspace: Workspace, file: File, program: Program, files: list[File]) -> list[int]:
    """For each keystroke, in how many of the other open files some declaration is checked again."""
    others = [other for other in files if other is not file]
    counts = []
    for edit in typist.body_edits(program):
        before = [[facts_of(unit) for unit in other.units] for other in others]
        workspace.edit(file, edit)
        after = [[facts_of(unit) for unit in other.units] for other in others]
        counts.append(sum(old != new for old, new in zip(before, after, strict=True)))
    return counts


def _measure_keystroke(report: Report, install: Install, program: Program) -> None:
    alone = program._replace(path=Path(tempfile.mkdtemp(dir=install.scratch), program.path.name))
    with editing(install) as first, editing(install) as second:
        first.open(program)
        second.open(alone)
        edits = list(typist.body_edits(program)) * _ROUNDS
        ours, other = map(median, zip(*((first.type(edit), second.type(edit)) for edit in edits), strict=True))
    detail = f"{milliseconds(ours)} / {milliseconds(other)}"
    report.at_most("keystroke in a body / that with no project", ours / other, 1.5, detail)
