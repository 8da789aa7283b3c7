"""What completion offers from the text alone, where unfinished code leaves no facts."""

import re

from abacist.languages.adama.names.projects import document_of
from abacist.semantics.files import Unit
from abacist.semantics.folders import folder_candidates
from abacist.semantics.symbols import Guess
from abacist.syntax.scanning import end_of
from abacist.text.spans import Span

_ENDING = ".adama"
_INCLUDE = re.compile(r"@(?:include|import)\s+([\w/]*)\Z")
_REST_OF_PATH = re.compile(r"[\w/]*")


def guess(unit: Unit, cursor: int) -> Guess | None:
    path = _INCLUDE.search(unit.text, 0, cursor)
    if path is None:
        return None
    files = [
        candidate._replace(name=candidate.name.removesuffix(_ENDING))
        for folder in document_of(unit.file).folders
        for candidate in folder_candidates(folder, path[1], (_ENDING,), unit.file.path)
    ]
    return Guess(files, text=Span(path.start(1), end_of(_REST_OF_PATH, unit.text, cursor)))
