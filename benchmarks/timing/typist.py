"""The kinds of keystroke. Each leaves the text as it found it, and gives the seconds that every key took."""

from collections.abc import Iterator, Sequence

from abacist.text.spans import Edit
from benchmarks.timing.editor import Editor
from benchmarks.timing.programs import Program, spread

_PLACES = 20
_SCREEN = 60  # Lines.
_OPENERS = {
    "archetype": ("(", "{", '"', "/*"),
    "adama": ("(", "{", '"', "/*"),
    "jsonlogic": ("[", "{", '"'),
    "pact": ("(", "[", '"', ";"),
}


def body_edits(program: Program) -> Iterator[Edit]:
    """Numbers gain and lose digits. Names lose letters, so that for a while they are unknown, and gain them again."""
    for end in spread(program.numbers, _PLACES):
        yield from (
            Edit(end, end, "5"),
            Edit(end + 1, end + 1, "0"),
            Edit(end + 1, end + 2, ""),
            Edit(end, end + 1, ""),
        )
    yield from _retyping(program, program.names)


def in_bodies(editor: Editor, program: Program) -> list[float]:
    return [editor.type(edit) for edit in body_edits(program)]


def in_signatures(editor: Editor, program: Program) -> list[float]:
    return [editor.type(edit) for edit in _retyping(program, program.signatures)]


def opening(editor: Editor, program: Program) -> dict[str, list[float]]:
    """By opener, which the editor does not close. Taking it back is not counted."""
    times: dict[str, list[float]] = {}
    for opener in _OPENERS[program.language]:
        for end in spread(program.numbers or program.names, _PLACES):
            times.setdefault(opener, []).append(editor.type(Edit(end, end, opener)))
            editor.type(Edit(end, end + len(opener), ""))
    return times


def requests(editor: Editor, program: Program) -> dict[str, list[float]]:
    """Each request is the first after a keystroke's diagnostics. Completion is asked for in a half-typed name."""
    times: dict[str, list[float]] = {"hover": [], "completion": [], "hints": []}
    for end in spread(program.names, _PLACES):
        erase, restore = Edit(end - 1, end, ""), Edit(end - 1, end - 1, program.text[end - 1])
        position = editor.position(end - 1)
        top = max(position["line"] - _SCREEN // 2, 0)
        screen = editor.range(editor.lines.offset(top, 0), editor.lines.offset(top + _SCREEN, 0))
        editor.type(erase)
        times["completion"].append(editor.ask("completion", position=position))
        editor.type(restore)
        times["hover"].append(editor.ask("hover", position=position))
        editor.type(erase)
        editor.type(restore)
        times["hints"].append(editor.ask("inlayHint", range=screen))
    return times


def burst(program: Program, keys: int) -> list[Edit]:
    """Many keys in one place, for the editor to send without waiting."""
    end = spread(program.names, 1)[0]
    typed = [Edit(end + count, end + count, "s") for count in range(keys // 2)]
    return [*typed, *(Edit(edit.start, edit.start + 1, "") for edit in reversed(typed))]


def _retyping(program: Program, ends: Sequence[int]) -> Iterator[Edit]:
    for end in spread(ends, _PLACES):
        last = [offset for offset in (end - 2, end - 1) if program.text[offset:end].replace("-", "").isalnum()]
        yield from (Edit(offset, offset + 1, "") for offset in reversed(last))
        yield from (Edit(offset, offset, program.text[offset]) for offset in last)
