"""What completion offers from the text alone, where a rule is too short to be known as one, or has no data."""

import re

from abacist.languages.jsonlogic.check.inference import operator_candidates
from abacist.languages.jsonlogic.check.recognition import hosts_of, is_concerned, is_rule_key
from abacist.languages.jsonlogic.hosts.dialects import dialects_for
from abacist.languages.jsonlogic.hosts.vocabulary import VOCABULARY
from abacist.semantics.files import File, Unit
from abacist.semantics.symbols import Candidate, Guess, SymbolKind
from abacist.text.spans import Span, shifted

_REACH = 500  # Characters before the cursor in which the key around it is looked for.
_FILE_REACH = 50_000  # Characters on each side of the cursor in which other reads are looked for.
_READ = r'"(var|val|\$ref|ref)"\s*:\s*(?:\[\s*)?"([^"\r\n]*)'
_OPEN_READ = re.compile(rf"{_READ}\Z")
_WHOLE_READ = re.compile(rf'{_READ}"')
_FIRST_KEY = re.compile(r'"([^"]*)"\s*:[^":]*\{\s*"([^"\s]*)\Z')
_REST_OF_STRING = re.compile(r'[^"\s,:\]}]*(?=")|')


def guess(unit: Unit, cursor: int) -> Guess | None:
    found = guess_in(unit.file, unit.file.text, unit.start + cursor) if is_concerned(unit.file) else None
    return found._replace(text=shifted(found.text, -unit.start)) if found and found.text else None


def guess_in(file: File, text: str, offset: int) -> Guess | None:
    """`text` is JSON: the file's own, or what some of its YAML stands for."""
    start = max(offset - _REACH, 0)
    if found := _OPEN_READ.search(text, start, offset):
        usual = [Candidate(path, kind=SymbolKind.FIELD) for host in hosts_of(file) for path in host.usual_paths]
        candidates = [*_paths_read(text, offset, found[1]), *usual]
    elif (found := _FIRST_KEY.search(text, start, offset)) and _holds_rules(file, found[1]):
        possible, _, _ = dialects_for(file.dialect, next(iter(hosts_of(file)), None), ())
        candidates = operator_candidates(*possible)
    else:
        return None
    rest = _REST_OF_STRING.match(text, offset)
    return Guess(candidates, text=Span(offset - len(found[2]), offset + len(rest[0] if rest else "")))


def _holds_rules(file: File, key: str) -> bool:
    return key in VOCABULARY.core or is_rule_key(file, key)


def _paths_read(text: str, offset: int, operator: str) -> list[Candidate]:
    reads = _WHOLE_READ.finditer(text, max(offset - _FILE_REACH, 0), offset + _FILE_REACH)
    paths = {read[2] for read in reads if read[1] == operator and not read.start() <= offset < read.end()}
    return [Candidate(path, kind=SymbolKind.FIELD) for path in sorted(paths) if path]
