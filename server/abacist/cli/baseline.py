"""The findings that a codebase already had, so that a run fails only on new ones."""

import json
import os
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from abacist.cli.checker import Result
from abacist.cli.findings import STANDARD_INPUT, Finding, name_of
from abacist.cli.terminal import UsageError
from abacist.project.codes import NOT_CHECKED
from abacist.project.reading import readable_path, reason
from abacist.project.writing import write_file
from abacist.semantics.codes import LIMIT_EXCEEDED
from abacist.text.wording import quoted

_VERSION = 1


class _Entry(NamedTuple):
    """It holds no line number, which would move, and no message, which a later release may reword."""

    file: str  # From the baseline's folder.
    code: str
    source: str


class Baseline:
    def __init__(self, path: Path, *, may_be_new: bool) -> None:
        self._path = path
        self._counts: Counter[_Entry] = Counter()
        if os.path.exists(path) and not os.path.isfile(path):
            raise self._refusal("is not a regular file")
        try:
            data = path.read_bytes()
        except OSError as error:
            if not isinstance(error, FileNotFoundError):
                raise self._refusal(f"cannot be read: {reason(error)}") from error
            if not may_be_new:
                raise self._refusal("does not exist; make it with `--update-baseline`") from error
        else:
            if data.strip():
                self._read(data)

    def new_among(self, path: Path | None, findings: list[Finding]) -> list[Finding]:
        """Those of a file's findings that are not listed. If one occurs more often than listed, the last are new."""
        file = self._key(path) if findings else ""
        seen: Counter[_Entry] = Counter()
        new = []
        for finding in findings:
            entry = _Entry(file, finding.code.name, finding.source)
            seen[entry] += 1
            if seen[entry] > self._counts[entry] or entry.code in NOT_CHECKED:
                new.append(finding)
        return new

    def update(self, results: Iterable[Result]) -> None:
        """Files that were not checked, or could not be, keep their entries for as long as they exist."""
        found: dict[str, list[Finding]] = {}
        checked: set[str] = set()
        for result in results:
            file, names = self._key(result.path), {finding.code.name for finding in result.findings}
            if NOT_CHECKED.isdisjoint(names):
                found[file] = result.findings
                if result.is_read and LIMIT_EXCEEDED.name not in names:
                    checked.add(file)
        counts = Counter(_Entry(file, item.code.name, item.source) for file in found for item in found[file])
        for entry, count in self._counts.items():
            if entry.file not in checked and not self._is_deleted(entry.file):
                counts[entry] = max(count, counts[entry])
        self._counts = counts
        # One entry on each line, in a fixed order, keeps diffs and merges small.
        lines = ",".join(f"\n    {json.dumps({**entry._asdict(), 'count': counts[entry]})}" for entry in sorted(counts))
        try:
            write_file(self._path, f'{{\n  "version": {_VERSION},\n  "findings": [{lines}\n  ]\n}}\n'.encode())
        except OSError as error:
            raise self._refusal(f"cannot be written: {reason(error)}") from error

    def _is_deleted(self, file: str) -> bool:
        try:
            os.stat(os.path.join(os.fsencode(self._path.parent), file.encode("utf-8", "surrogateescape")))
        except (FileNotFoundError, NotADirectoryError, ValueError):
            return True
        except OSError:  # It may well be there, in a folder that may not be read.
            return False
        return False

    def _key(self, path: Path | None) -> str:
        if path is None:
            return STANDARD_INPUT
        # On Windows, no relative path leads to another drive.
        name = os.path.relpath(path, self._path.parent) if path.drive == self._path.drive else path
        return readable_path(name).replace(os.sep, "/")

    def _read(self, data: bytes) -> None:
        try:
            document = json.loads(data)
        except (ValueError, RecursionError) as error:
            raise self._refusal(f"is not JSON ({error}); mend it, or delete it and make it again") from error
        match document:
            case {"version": int(version)} if version > _VERSION:
                raise self._refusal(f"has version {version}, which needs a newer Abacist")
            case {"version": 1, "findings": list(entries)}:
                for number, entry in enumerate(entries, 1):
                    match entry:
                        case {"file": str(file), "code": str(code), "source": str(source), "count": int(count)}:
                            self._counts[_Entry(file, code, source)] += count
                        case _:
                            raise self._refusal(f"lacks `file`, `code`, `source` or `count` in finding {number}")
            case _:
                raise self._refusal("is not a baseline: it has no `version` and `findings`")

    def _refusal(self, why: str) -> UsageError:
        return UsageError(f"the baseline {quoted(name_of(self._path), 200)} {why}")
