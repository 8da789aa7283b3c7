"""The ways in which `prove` prints its verdicts. Most show a claim that is not proved as `check` shows a fault."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TextIO

from abacist.cli.findings import Finding, Report, SourceRange
from abacist.cli.formats import write_report
from abacist.cli.formats.human import full_text, place_text
from abacist.cli.prover import ClaimReport
from abacist.cli.terminal import Painter, printable
from abacist.semantics.diagnostics import Code, Severity
from abacist.semantics.proofs import ProofVerdict
from abacist.text.wording import counted, quoted

# `check` never reports these two, and no setting changes them.
REFUTED = Code("refuted-claim", Severity.ERROR, "A run breaks this claim.", "The run was replayed before it was shown.")
UNKNOWN = Code("unknown-claim", Severity.WARNING, "This claim is neither proved nor refuted.", "The message says why.")


def write_proofs(format: str, reports: Sequence[ClaimReport], unknown_is_error: bool, stream: TextIO) -> None:
    if format == "json":
        print(json.dumps({"claims": [_claim_data(report) for report in reports]}), file=stream)
        return
    findings = [_finding(report, unknown_is_error) for report in reports if report.verdict is not ProofVerdict.PROVED]
    if format == "full":
        paint = Painter(stream)
        stream.writelines(f"{full_text(finding, paint)}\n\n" for finding in findings)
        assumptions = sorted({assumption for report in reports for assumption in report.assumptions})
        stream.writelines(f"assumed: {printable(assumption)}\n" for assumption in assumptions)
    elif format == "concise":
        for report in reports:
            reason = f": {report.reason}" if report.reason else ""
            line = f"{report.verdict}: {report.function}: {report.claim}{reason}"
            print(f"{place_text(report.place)}: {printable(line)}", file=stream)
    else:
        write_report(format, Report(list(dict.fromkeys(report.place.file for report in reports)), findings), stream)
        return
    print(summary(reports), file=stream)


def summary(reports: Sequence[ClaimReport]) -> str:
    counts = Counter(report.verdict for report in reports)
    return f"Judged {counted(len(reports), 'claim')}: " + ", ".join(f"{counts[word]:,} {word}" for word in ProofVerdict)


def _place_data(place: SourceRange) -> dict[str, Any]:
    return {key: value for key, value in place._asdict().items() if key != "excerpt"}


def _claim_data(report: ClaimReport) -> dict[str, Any]:
    data = _place_data(report.place) | {"function": report.function, "claim": report.claim, "verdict": report.verdict}
    if report.counterexample:
        path = [_place_data(place) | {"message": text} for place, text in report.path]
        data["counterexample"] = {**report.counterexample, "path": path}
    elif report.verdict is ProofVerdict.UNKNOWN:
        data["reason"] = report.reason
        data["obstacle"] = _place_data(report.obstacle or report.place)
    else:
        data["assumptions"] = list(report.assumptions)
    return data


def _finding(report: ClaimReport, unknown_is_error: bool) -> Finding:
    function, claim, example = quoted(report.function), quoted(report.claim, 200), report.counterexample
    if example is None:
        severity = Severity.ERROR if unknown_is_error else Severity.WARNING
        related = ((report.obstacle, "this stands in the way"),) if report.obstacle else ()
        message = f"cannot tell whether {function} keeps {claim}: {report.reason}"
        return Finding(report.place, UNKNOWN, severity, message, related=related)
    arguments = ", ".join(f"{name} = {value}" for name, value in example["arguments"].items())
    notes = [f"call {quoted(example['function'])}" + (f" with {arguments}" if arguments else ""), *_scene(example)]
    for scene in example.get("later_steps", ()):
        notes += ["then take the next step, or roll back", *_scene(scene)]
    notes.append(example["outcome"])
    return Finding(
        report.place, REFUTED, Severity.ERROR, f"{function} breaks {claim}", "", tuple(notes), tuple(report.path)
    )


def _scene(scene: Mapping[str, Any]) -> Iterator[str]:
    for row in scene["rows"]:
        yield f"where the row {json.dumps(row['key'], ensure_ascii=False)} of {quoted(row['table'])} is {row['value']}"
    yield from (f"with the data {key} = {value}" for key, value in scene["data"].items())
    yield from (f"signed by {signer}" for signer in scene["signers"])
