"""Proves one function after another in a worker, and gives the verdicts as plain data."""

import gc
import multiprocessing
import os
import threading
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from abacist.cli.findings import SourceRange, name_of, source_range
from abacist.languages import get_language
from abacist.project.configuration import Configuration, Flags
from abacist.project.workspace import Workspace
from abacist.semantics.crashes import OUR_BUG, crash_problem
from abacist.semantics.files import File
from abacist.semantics.language import Language, Options, full_language
from abacist.semantics.proofs import Counterexample, Judgement, ProofVerdict
from abacist.semantics.runs import End, RunRequest, Verdict
from abacist.semantics.symbols import Location

MAX_SECONDS = 60  # Of processor time for one function. The solver does not always keep to its own limits.
OUT_OF_TIME = 75  # The exit status of a worker that took longer.

_SECONDS_BETWEEN_LOOKS = 0.5


class Job(NamedTuple):
    """The claims of one function."""

    path: Path
    number: int  # Among the subjects of its file.
    function: str
    claims: Sequence[tuple[SourceRange, str]]


class ClaimReport(NamedTuple):
    place: SourceRange
    function: str
    claim: str
    verdict: ProofVerdict
    reason: str = ""
    obstacle: SourceRange | None = None
    counterexample: Mapping[str, Any] | None = None  # As the JSON has it, but without the path.
    path: Sequence[tuple[SourceRange, str]] = ()
    assumptions: Sequence[str] = ()
    is_trouble: bool = False  # Abacist failed on it.


def range_of(place: Location) -> SourceRange:
    return source_range(place.file.lines, name_of(place.file.path), place)


def unknown_reports(job: Job, reason: str, is_trouble: bool = False) -> list[ClaimReport]:
    return [
        ClaimReport(place, job.function, text, ProofVerdict.UNKNOWN, reason, is_trouble=is_trouble)
        for place, text in job.claims
    ]


class Prover:
    def __init__(self, flags: Flags) -> None:
        self._configuration = Configuration(flags, Path.cwd())
        self._workspace = Workspace(self._configuration.options_for, self._configuration)
        self._deadline: float | None = None
        if multiprocessing.parent_process():
            # The solver's objects must not be freed on the second thread, so garbage is collected between jobs only.
            gc.disable()
            threading.Thread(target=self._watch, daemon=True).start()

    def file(self, path: Path) -> File | None:
        language = self._configuration.language_for(path)
        return self._workspace.hold(path, get_language(language)) if language else None

    def __call__(self, job: Job) -> tuple[Job, list[ClaimReport]]:
        self._deadline = time.process_time() + MAX_SECONDS
        try:
            return job, self._prove(job)
        except Exception as error:
            self._workspace = Workspace(self._configuration.options_for, self._configuration)
            if isinstance(error, MemoryError) or "out of memory" in str(error):
                return job, unknown_reports(job, "the solver reached its limit of memory")
            return job, unknown_reports(job, f"{crash_problem(error, 'this function').message}; {OUR_BUG}", True)
        finally:
            self._deadline = None
            gc.collect(0)

    def _prove(self, job: Job) -> list[ClaimReport]:
        file = self.file(job.path)
        subjects = full_language(file).subjects(file) if file else ()
        claims = subjects[job.number].claims if job.number < len(subjects) else ()
        if file is None or [(range_of(claim.place), claim.text) for claim in claims] != list(job.claims):
            return unknown_reports(job, "the file changed while it was being proved")
        language = full_language(file)
        judgements = [self._with_tested_script(item, job.path, language) for item in language.prove(file, job.number)]
        return [_report(job, claim, judgement) for claim, judgement in zip(job.claims, judgements, strict=True)]

    def _with_tested_script(self, judgement: Judgement, path: Path, language: Language) -> Judgement:
        """A script that does not pass is left out. It is run from memory, in the language's default dialect."""
        example = judgement.counterexample
        if example is None or example.script is None:
            return judgement

        def options_for(path: Path | None, language: Language) -> Options:
            return self._configuration.options_for(path, language)._replace(dialect=language.dialects[0])

        place = path.with_name(f"{path.stem}-counterexample{language.script_ending}")
        result = language.run_tests(Workspace(options_for).open(place, language, example.script), RunRequest())
        if result.end is End.FINISHED and [test.verdict for test in result.tests] == [Verdict.PASSED]:
            return judgement
        return judgement._replace(counterexample=example._replace(script=None))

    def _watch(self) -> None:
        """End this process if a function takes too long, or if the command is gone. The solver lets this thread run."""
        parent = multiprocessing.parent_process()
        while parent and parent.is_alive():
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            deadline = self._deadline
            if deadline is not None and time.process_time() > deadline:
                break
        os._exit(OUT_OF_TIME)


def _report(job: Job, claim: tuple[SourceRange, str], judgement: Judgement) -> ClaimReport:
    example = judgement.counterexample
    return ClaimReport(
        claim[0],
        job.function,
        claim[1],
        judgement.verdict,
        judgement.reason,
        range_of(judgement.obstacle) if judgement.obstacle else None,
        _example_data(example) if example else None,
        [(range_of(place), text) for place, text in example.path] if example else (),
        judgement.assumptions,
    )


def _example_data(example: Counterexample) -> dict[str, Any]:
    first, *later = [
        {"rows": [row._asdict() for row in scene.rows], "signers": list(scene.signers), "data": dict(scene.data)}
        for scene in example.scenes
    ]
    data = {"function": example.function, "arguments": dict(example.arguments), **first, "outcome": example.outcome}
    return data | ({"later_steps": later} if later else {}) | ({"script": example.script} if example.script else {})
