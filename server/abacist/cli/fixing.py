"""`--fix`: applies the fixes that cannot change what the author meant."""

from collections.abc import Callable
from pathlib import Path

from abacist.project.fixes import MAX_ROUNDS, edits_of, safe_fixes, with_trusted_fixes
from abacist.project.reading import Unreadable, read_file, reason
from abacist.project.workspace import Workspace
from abacist.project.writing import write_file
from abacist.semantics.diagnostics import Diagnostic
from abacist.semantics.files import File
from abacist.text.decoding import Decoded
from abacist.text.spans import apply_edits, difference


class NotFixed(Exception):
    """The file is as it was. The text says why."""


def fix_text(workspace: Workspace, file: File, diagnose: Callable[[], list[Diagnostic]]) -> int:
    """Edit the open file, and return the number of fixes."""
    count, seen = 0, {hash(file.text)}
    for _ in range(MAX_ROUNDS):
        fixes = safe_fixes(with_trusted_fixes(file, diagnose()))
        text = apply_edits(file.text, edits_of(file.lines, fixes))
        if hash(text) in seen:
            break
        seen.add(hash(text))
        workspace.edit(file, difference(file.text, text))
        count += len(fixes)
    return count


def save(path: Path, before: Decoded, text: str) -> None:
    try:
        now = read_file(path)
        if now.text == text:  # It was fixed under another of its names.
            return
        if now != before:
            raise NotFixed("it changed while it was being checked")
        write_file(path, before.encode(text))
    except UnicodeEncodeError as error:
        raise NotFixed(f"its encoding, {before.encoding}, cannot hold the new text") from error
    except (Unreadable, UnicodeError) as error:
        raise NotFixed(str(error)) from error
    except OSError as error:
        raise NotFixed(reason(error)) from error
