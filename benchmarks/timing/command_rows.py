"""The figures that are taken through the command, and the comparison with the Archetype compiler."""

import json
import re
import subprocess
import tempfile
from pathlib import Path
from statistics import median

from abacist.languages import get_language
from abacist.project.reading import read_file
from abacist.project.stack import with_deep_stack
from abacist.project.workspace import Workspace
from abacist.semantics.runs import RunRequest
from benchmarks.timing import typist
from benchmarks.timing.editor import editing
from benchmarks.timing.processes import Failure, Install
from benchmarks.timing.programs import generated, given
from benchmarks.timing.report import Report, megabytes, milliseconds, percentile_95
from benchmarks.timing.server_rows import FEW_LINES

_FORMATTED_LINES = 5_000
_COMPILER = Path(__file__).with_name("compiler.js")


def measure_start(report: Report, install: Install, language: str) -> None:
    report.heading(f"{language}, `abacist check` on a small file")
    check = [install.command, "check", generated(language, FEW_LINES, install.scratch).path]
    ours, lark = (cost.seconds for cost in install.compare(check, [install.python, "-c", "import lark"], rounds=11))
    report.at_most("a run / import lark", ours / lark, 2.5, f"{milliseconds(ours)} / {milliseconds(lark)}")
    first = median(install.run(check, XDG_CACHE_HOME=tempfile.mkdtemp(dir=install.scratch)).seconds for _ in range(3))
    report.at_most("the first run, with no cache / import lark", first / lark, 30, milliseconds(first))


def measure_cores(report: Report, install: Install, folder: Path) -> None:
    report.heading(f"`abacist check {folder}`")
    check = [install.command, "check", folder]
    # The first run fills the caches.
    _, one, two = (install.run(check, ABACIST_JOBS=jobs).seconds for jobs in ("2", "1", "2"))
    report.at_least("time on 1 core / on 2", one / two, 1.7, f"{one:.2f} s / {two:.2f} s")


def measure_formatting(report: Report, install: Install, path: Path) -> None:
    report.heading(f"`abacist format --check {path.name}`")
    one_core = ["env", "ABACIST_JOBS=1", install.command]
    costs = install.compare([*one_core, "format", "--check", path], [*one_core, "check", path], rounds=3)
    formatting, checking = (cost.seconds for cost in costs)
    detail = f"{milliseconds(formatting)} / {milliseconds(checking)}"
    report.at_most("formatting / checking", formatting / checking, 1, detail)


def measure_generated_formatting(report: Report, install: Install, language: str) -> None:
    """With no indentation left, every declaration is changed and verified."""
    path = generated(language, _FORMATTED_LINES, install.scratch).path
    unindented = path.with_stem("unindented")
    unindented.write_text(re.sub(r"(?m)^ +", "", path.read_text("utf-8")), "utf-8")
    measure_formatting(report, install, unindented)


def measure_script(report: Report, install: Install, script: Path) -> None:
    report.heading(f"`abacist test {script.name}`")
    pact = get_language("pact")
    file = Workspace().open(script.resolve(), pact, read_file(script).text)
    result = with_deep_stack(lambda: pact.run_tests(file, RunRequest()))
    if result.stop:
        raise Failure(f"the script does not run to its end: {result.stop.message}")
    loaded = [other.path for other in result.files]
    one_core = ["env", "ABACIST_JOBS=1", install.command]
    run, check = (
        cost.seconds for cost in install.compare([*one_core, "test", script], [*one_core, "check", *loaded], rounds=5)
    )
    detail = f"{milliseconds(run)} / {milliseconds(check)}, {len(loaded)} files, {len(result.tests)} tests"
    report.at_most("running it / checking the files that it loads", run / check, 3, detail)


def measure_proofs(report: Report, install: Install, contract: Path) -> None:
    report.heading(f"`abacist prove {contract.name}`")
    one_core = ["env", "ABACIST_JOBS=1", install.command]
    commands = ([*one_core, "prove", "--no-cache", contract], [*one_core, "check", contract])
    first, check = (cost.seconds for cost in install.compare(*commands, rounds=3))
    report.at_most("proving it / checking it", first / check, 100, f"{milliseconds(first)} / {milliseconds(check)}")
    install.run([*one_core, "prove", contract])
    again, check = (cost.seconds for cost in install.compare([*one_core, "prove", contract], commands[1], rounds=5))
    report.at_most("proving it again / checking it", again / check, 2, f"{milliseconds(again)} / {milliseconds(check)}")


def measure_compiler(report: Report, install: Install, contract: Path, npm: Path) -> None:
    """`npm` is a folder whose node_modules holds @completium/archetype."""
    report.heading(f"{contract.name}, beside the Archetype compiler")
    node = ["node", str(_COMPILER), str(npm.resolve()), str(contract.resolve())]
    done = subprocess.run([*node, "30"], capture_output=True, text=True)
    if done.returncode:
        raise Failure(f"the compiler did not run: {done.stderr[:300]}")
    warm = median(json.loads(done.stdout)[10:])
    program = given("archetype", contract)
    with editing(install) as editor:
        editor.open(program)
        keys = typist.in_bodies(editor, program)
    detail = f"{milliseconds(warm)} / {milliseconds(median(keys))}, p95 {milliseconds(percentile_95(keys))}"
    report.at_least("its warm check / our keystroke", warm / median(keys), 20, detail)
    theirs, ours = install.compare([*node, "1"], [install.command, "check", contract], rounds=7)
    detail = f"{milliseconds(theirs.seconds)} / {milliseconds(ours.seconds)}"
    report.at_least("its process / ours, in time", theirs.seconds / ours.seconds, 2, detail)
    detail = f"{megabytes(theirs.bytes)} / {megabytes(ours.bytes)}"
    report.at_least("its process / ours, in memory", theirs.bytes / ours.bytes, 2, detail)
