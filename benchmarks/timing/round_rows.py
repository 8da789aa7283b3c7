"""The round: all that VS Code asks for after a keystroke, against the same on opening the file."""

import random
import re
from statistics import median

from abacist.languages import get_language
from abacist.text.spans import Edit
from benchmarks.timing.editor import Editor
from benchmarks.timing.processes import Failure
from benchmarks.timing.programs import Program
from benchmarks.timing.report import Report, milliseconds, percentile_95

_PLACES = 30
_OPENINGS = 3
_SCREEN = 80  # Lines.
_LARGE = 100_000  # Characters. A file of this size has the stricter goals.
_GOALS = {False: (1 / 10, 1 / 4), True: (1 / 25, 1 / 10)}  # For the median and the 95th percentile.


def measure_round(report: Report, editor: Editor, program: Program) -> None:
    places = _literal_places(program)
    if not places:
        raise Failure("there is no number or string to type in")
    requests = _Requests(editor)
    opening = median(editor.open(program) + requests.after_opening() for _ in range(_OPENINGS))
    times = [
        editor.type(edit) + requests.after_change(place)
        for place in random.Random(1).choices(places, k=_PLACES)
        for edit in (Edit(place, place, "1"), Edit(place, place + 1, ""))
    ]
    usual, slow = median(times), percentile_95(times)
    usual_goal, slow_goal = _GOALS[len(program.text) >= _LARGE]
    report.note("the round on opening", milliseconds(opening))
    report.at_most("the round after a key / on opening", usual / opening, usual_goal, milliseconds(usual))
    report.at_most("its 95th percentile / on opening", slow / opening, slow_goal, milliseconds(slow))


def _literal_places(program: Program) -> list[int]:
    """The ends of numbers, and those of strings inside their quotes."""
    tokens = get_language(program.language).parser.lex(program.text).tokens
    numbers = [token.end for token in tokens if re.fullmatch(r"\d+(\.\d+)?", token.text)]
    return numbers + [token.end - 1 for token in tokens if token.text.startswith('"')]


class _Requests:
    """Those that follow the diagnostics. Each method gives the seconds that they took."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._colours_id = ""

    def after_opening(self) -> float:
        return self._colours("semanticTokens/full") + self._others(0)

    def after_change(self, offset: int) -> float:
        return self._colours("semanticTokens/full/delta", previousResultId=self._colours_id) + self._others(offset)

    def _colours(self, method: str, **params: object) -> float:
        seconds = self._editor.ask(method, **params)
        self._colours_id = self._editor.answer["resultId"] if self._editor.answer else ""
        return seconds

    def _others(self, offset: int) -> float:
        editor = self._editor
        top = max(editor.position(offset)["line"] - _SCREEN // 2, 0)
        screen = editor.range(editor.lines.offset(top, 0), editor.lines.offset(top + _SCREEN, 0))
        seconds = editor.ask("inlayHint", range=screen)
        seconds += editor.ask("codeAction", range=editor.range(offset, offset), context={"diagnostics": []})
        return seconds + sum(map(editor.ask, ("documentSymbol", "foldingRange", "documentLink")))
