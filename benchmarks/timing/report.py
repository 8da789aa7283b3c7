"""Prints each figure beside its goal."""

from collections.abc import Sequence

MEGABYTE = 1_000_000


class Report:
    def __init__(self) -> None:
        self.met = 0
        self.missed = 0

    def heading(self, text: str) -> None:
        print(f"\n{text}", flush=True)

    def note(self, measure: str, detail: str) -> None:
        self._print(measure, "", "", "", detail)

    def at_most(self, measure: str, value: float, goal: float, detail: str, unit: str = "x") -> None:
        self._print(measure, _shown(value, unit), f"<= {_shown(goal, unit)}", self._count(value <= goal), detail)

    def at_least(self, measure: str, value: float, goal: float, detail: str) -> None:
        self._print(measure, _shown(value, "x"), f">= {_shown(goal, 'x')}", self._count(value >= goal), detail)

    def _count(self, is_met: bool) -> str:
        self.met += is_met
        self.missed += not is_met
        return "ok" if is_met else "MISSED"

    @staticmethod
    def _print(measure: str, value: str, goal: str, verdict: str, detail: str) -> None:
        print(f"  {measure:<44}{value:>8}  {goal:<10}{verdict:<8}{detail}".rstrip(), flush=True)


def _shown(value: float, unit: str) -> str:
    if unit == "x" and 0 < value <= 0.2:
        return f"1/{1 / value:.0f}"
    return f"{value:.{0 if value >= 100 else 2}f}".removesuffix(".00") + unit


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.{2 if seconds < 0.01 else 0}f} ms"


def megabytes(count: float) -> str:
    return f"{count / MEGABYTE:.1f} MB"


def percentile_95(values: Sequence[float]) -> float:
    return sorted(values)[int(len(values) * 0.95)]
