"""Recognises an unchanged copy of a published standard contract, by a digest of its tokens."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import islice

from abacist.languages.pact.library.standard_contracts import FOLDER
from abacist.languages.pact.names.modules import MODULES
from abacist.languages.pact.syntax.lexer import LINE_COMMENT, OPEN_STRING
from abacist.languages.pact.syntax.scanner import CLOSER
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.text.spans import Span

_TOKEN = re.compile(rf'{LINE_COMMENT}|({OPEN_STRING}"?|[()\[\]{{}}:,]|[^\s()\[\]{{}}:,;"]+)')
_DIGEST_LENGTH = 16


def published_copies(file: File) -> Iterator[Span]:
    """For features only, since it uses the offsets of units."""
    for name in _digests().keys() & file.names(MODULES):
        for header in file.find(MODULES, name):
            units = units_of_module(header)
            if digest_of(units) in _digests()[name]:
                yield Span(header.start, units[-1].start + len(units[-1].text))


def units_of_module(header: Unit) -> list[Unit]:
    units = [header]
    for unit in islice(header.file.units, header.piece.index + 1, None):
        if units[-1].kind == CLOSER or unit.context != header.context:
            break
        units.append(unit)
    return units


def digest_of(units: list[Unit]) -> str:
    """Comments, white space and line ends do not count."""
    from hashlib import sha256  # Most runs meet no module with a standard name.

    text = " ".join(filter(None, map(_tokens_of, units)))
    return sha256(text.encode("utf-8", "replace")).hexdigest()[:_DIGEST_LENGTH]


@query(keep=True)
def _tokens_of(unit: Unit) -> str:
    return " ".join(" ".join(_TOKEN.findall(unit.text)).split())


@cache
def _digests() -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for line in (FOLDER / "digests.txt").read_text("utf-8").splitlines():
        if not line.startswith("#"):
            name, digest = line.split()
            found.setdefault(name, set()).add(digest)
    return found
