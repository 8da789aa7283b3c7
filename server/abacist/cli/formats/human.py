"""The formats for people: `full`, with the source underlined, and `concise`, a line each."""

from collections.abc import Iterator
from typing import TextIO

from abacist.cli.findings import Finding, Report, SourceRange
from abacist.cli.terminal import Painter, columns, printable
from abacist.semantics.diagnostics import Severity
from abacist.text.wording import counted


def write_full(report: Report, stream: TextIO) -> None:
    paint = Painter(stream)
    for finding in report.findings:
        stream.write(f"{full_text(finding, paint) if finding.place.excerpt else _concise_text(finding, paint)}\n\n")
    print(summary(report), file=stream)


def write_concise(report: Report, stream: TextIO) -> None:
    paint = Painter(stream)
    stream.writelines(f"{_concise_text(finding, paint)}\n" for finding in report.findings)
    print(summary(report), file=stream)


def summary(report: Report) -> str:
    shown = [severity for severity in Severity if severity is not Severity.HINT or report.count(severity)]
    counts = ", ".join(counted(report.count(severity), severity) for severity in shown)
    fixable = sum(finding.is_fixable for finding in report.findings)
    extras = ((report.fixed, "fixed"), (fixable, "fixable with --fix"), (report.in_baseline, "in the baseline"))
    notes = ", ".join(f"{count:,} {words}" for count, words in extras if count)
    return f"Checked {counted(len(report.files), 'file')}: {counts}" + (f" ({notes})" if notes else "")


def _concise_text(finding: Finding, paint: Painter) -> str:
    return f"{place_text(finding.place)}: {_title(finding, paint)}: {printable(finding.message)}"


def full_text(finding: Finding, paint: Painter) -> str:
    width = max(len(str(place.line)) for place in (finding.place, *(place for place, _ in finding.related)))
    lines = [f"{_title(finding, paint)}: {paint('strong', printable(finding.message))}"]
    lines += excerpt_lines(finding.place, "^", finding.severity, finding.label, width, paint)
    for place, message in finding.related:
        lines += excerpt_lines(place, "-", "frame", message, width, paint)
    lines += [f"{paint('hint', 'help')}: {printable(advice)}" for advice in finding.help]
    return "\n".join(lines)


def excerpt_lines(place: SourceRange, mark: str, style: str, label: str, width: int, paint: Painter) -> Iterator[str]:
    yield f"{' ' * width}{paint('frame', '-->')} {place_text(place)}"
    if place.excerpt:
        before, inside, after = map(printable, place.excerpt)
        underline = f"{mark * max(columns(inside), 1)} {printable(label)}".rstrip()
        yield f"{paint('frame', f'{place.line:>{width}} |')} {before}{inside}{after}".rstrip()
        yield f"{' ' * width} {paint('frame', '|')} {' ' * columns(before)}{paint(style, underline)}"


def _title(finding: Finding, paint: Painter) -> str:
    return paint(finding.severity, f"{finding.severity}[{finding.code.name}]")


def place_text(place: SourceRange) -> str:
    # GitHub obeys a line that starts with `::`, so no file's name may start one.
    name = f"./{place.file}" if place.file.lstrip().startswith(":") else place.file
    return f"{printable(name)}:{place.line}:{place.column}"
