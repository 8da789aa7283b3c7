"""The formats for people: `full`, with the source underlined, and `concise`, a line each."""

from collections.abc import Iterator
from typing import TextIO

from abacist.cli.findings import Finding, Place, Report
from abacist.cli.terminal import Painter, columns, printable
from abacist.semantics.diagnostics import Severity
from abacist.text.wording import counted


def write_full(report: Report, stream: TextIO) -> None:
    paint = Painter(stream)
    for finding in report.findings:
        print(full_text(finding, paint), end="\n\n", file=stream)
    print(summary(report), file=stream)


def write_concise(report: Report, stream: TextIO) -> None:
    paint = Painter(stream)
    for finding in report.findings:
        print(f"{_where(finding.place)}: {_title(finding, paint)}: {printable(finding.message)}", file=stream)
    print(summary(report), file=stream)


def summary(report: Report) -> str:
    shown = [severity for severity in Severity if severity is not Severity.HINT or report.count(severity)]
    counts = ", ".join(counted(report.count(severity), severity) for severity in shown)
    return f"Checked {counted(report.files, 'file')}: {counts}"


def full_text(finding: Finding, paint: Painter) -> str:
    width = max(len(str(place.line)) for place in (finding.place, *(place for place, _ in finding.related)))
    lines = [f"{_title(finding, paint)}: {paint('strong', printable(finding.message))}"]
    lines += _excerpt(finding.place, "^", finding.severity, finding.label, width, paint)
    for place, message in finding.related:
        lines += _excerpt(place, "-", "frame", message, width, paint)
    lines += [f"{paint('hint', 'help')}: {printable(advice)}" for advice in finding.help]
    return "\n".join(lines)


def _excerpt(place: Place, mark: str, style: str, label: str, width: int, paint: Painter) -> Iterator[str]:
    yield f"{' ' * width}{paint('frame', '-->')} {_where(place)}"
    if place.excerpt:
        before, inside, after = map(printable, place.excerpt)
        underline = f"{mark * max(columns(inside), 1)} {printable(label)}".rstrip()
        yield f"{paint('frame', f'{place.line:>{width}} |')} {before}{inside}{after}".rstrip()
        yield f"{' ' * width} {paint('frame', '|')} {' ' * columns(before)}{paint(style, underline)}"


def _title(finding: Finding, paint: Painter) -> str:
    return paint(finding.severity, f"{finding.severity}[{finding.code}]")


def _where(place: Place) -> str:
    return f"{printable(place.file)}:{place.line}:{place.column}"
