"""The ways in which `check` prints a report."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from abacist.cli.findings import Report

# Each format's module, which has a function `write_<format>` and is imported only if it is used.
FORMATS = {
    "full": "human",
    "concise": "human",
    "json": "native",
    "github": "github",
    "gitlab": "gitlab",
    "sarif": "sarif",
    "junit": "junit",
}
TEST_FORMATS = ("full", "concise", "json", "github", "junit")  # Those of `test`, which are in `test_runs.py`.
DOCUMENTS = ("json", "gitlab", "sarif", "junit")  # With these, the summary line goes to standard error.


def write_report(format: str, report: "Report", stream: TextIO) -> None:
    write: Callable[[Report, TextIO], None] = getattr(import_module(f"{__name__}.{FORMATS[format]}"), f"write_{format}")
    write(report, stream)
