"""What completion offers from the text alone, where unfinished code leaves no facts."""

import re

from abacist.semantics.files import Unit
from abacist.semantics.folders import folder_candidates
from abacist.semantics.symbols import Candidate, Guess, SymbolKind
from abacist.syntax.scanning import end_of
from abacist.text.spans import Span

_REACH = 300  # Characters before the cursor.
_IMPORT = re.compile(r'\bimport\s+(\S+\s+from\s+)?"([^"\r\n]*)\Z')
_REST_OF_PATH = re.compile(r'[^"\s]*')
_CALL = re.compile(r"\bcall\s+\w*\Z")
_CALLED = re.compile(r"call\s+(\w+)\s*<")


def guess(unit: Unit, cursor: int) -> Guess | None:
    text, file, start = unit.text, unit.file, max(cursor - _REACH, 0)
    if file.path and (path := _IMPORT.search(text, start, cursor)):
        # Only a Michelson file is imported under a name.
        files = folder_candidates(file.path.parent, path[2], (".tz",) if path[1] else (".arl",), file.path)
        return Guess(list(files), text=Span(path.start(2), end_of(_REST_OF_PATH, text, cursor)))
    if _CALL.search(text, start, cursor):
        # The contract is only an address, so all that is known of it is what this file calls elsewhere.
        called = {found[1] for found in _CALLED.finditer(file.text) if found.end(1) != unit.start + cursor}
        return Guess([Candidate(name, kind=SymbolKind.METHOD) for name in sorted(called)], is_preferred=True)
    return None
