"""Keeps verdicts in the user's cache folder, under a digest of all that they rest on. A fault here only costs time."""

import json
import os
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import abacist
from abacist.cli.findings import SourceRange, name_of
from abacist.cli.prover import ClaimReport, Job
from abacist.semantics.files import File
from abacist.semantics.proofs import ProofVerdict
from abacist.syntax.table_cache import cache_folder

_MAX_ENTRIES = 5_000


class VerdictCache:
    def __init__(self, is_used: bool) -> None:
        self._is_used = is_used
        self._digests: dict[Job, str] = {}
        self._of_files: dict[File, str] = {}

    @cached_property
    def _folder(self) -> Path:
        """The oldest entries of a full folder are dropped."""
        folder = cache_folder() / "verdicts"
        with suppress(OSError):
            entries = list(folder.iterdir())
            if len(entries) > _MAX_ENTRIES:
                for entry in sorted(entries, key=lambda entry: entry.stat().st_mtime)[: -_MAX_ENTRIES // 2]:
                    entry.unlink()
        return folder

    @cached_property
    def _tools(self) -> str:
        """It changes with the code of Abacist and of the solver."""
        solver = find_spec("z3")
        paths = [*sorted(Path(abacist.__file__).parent.rglob("*.py")), Path(solver.origin or "" if solver else "")]
        return _digest([(str(path), (found := path.stat()).st_size, found.st_mtime_ns) for path in paths])

    def note_basis(self, job: Job, files: Sequence[File]) -> None:
        if self._is_used:
            for file in files:
                if file not in self._of_files:
                    self._of_files[file] = _digest([name_of(file.path), file.dialect, file.text])
            self._digests[job] = _digest([self._tools, job, *(self._of_files[file] for file in files)])

    def load(self, job: Job) -> list[ClaimReport] | None:
        if job in self._digests:
            with suppress(OSError, ValueError, TypeError, RuntimeError):
                reports = list(map(_report, json.loads((self._folder / self._digests[job]).read_bytes())))
                if [(report.place, report.claim) for report in reports] == list(job.claims):
                    return reports
        return None

    def store(self, job: Job, reports: Sequence[ClaimReport]) -> None:
        if job in self._digests and not any(report.is_trouble for report in reports):
            with suppress(OSError, RuntimeError):
                self._folder.mkdir(parents=True, exist_ok=True)
                draft = self._folder / f"{self._digests[job]}.{os.getpid()}"
                draft.write_text(json.dumps(reports), encoding="ascii")
                draft.replace(self._folder / self._digests[job])


def _digest(parts: object) -> str:
    return sha256(ascii(parts).encode()).hexdigest()


def _range(fields: Any) -> SourceRange:
    place = SourceRange(*fields)
    if place.excerpt is None:
        return place
    before, inside, after = place.excerpt
    return place._replace(excerpt=(before, inside, after))


def _report(fields: Any) -> ClaimReport:
    report = ClaimReport(*fields)
    return report._replace(
        place=_range(report.place),
        verdict=ProofVerdict(report.verdict),
        obstacle=_range(report.obstacle) if report.obstacle else None,
        path=[(_range(place), text) for place, text in report.path],
    )
