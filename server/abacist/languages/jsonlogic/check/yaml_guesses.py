"""Completion in YAML, where a half-typed word may become a key or a value. Both are tried, in quotes."""

import re
from collections.abc import Iterator
from typing import NamedTuple, cast

from abacist.languages.jsonlogic.check import guesses
from abacist.languages.jsonlogic.check.checker import check_json
from abacist.languages.jsonlogic.check.recognition import is_concerned
from abacist.languages.jsonlogic.hosts.catalog import matters_to_host
from abacist.languages.jsonlogic.hosts.description import json_of
from abacist.languages.jsonlogic.hosts.vocabulary import VOCABULARY
from abacist.languages.jsonlogic.syntax.document.pieces import Tree, Vacancy
from abacist.languages.jsonlogic.syntax.document.scanner import RuleContext
from abacist.languages.jsonlogic.syntax.nodes import inside, unquoted
from abacist.languages.jsonlogic.syntax.source import Mark
from abacist.languages.jsonlogic.syntax.yaml import scanner
from abacist.languages.jsonlogic.syntax.yaml.scalars import json_string, spelled
from abacist.semantics.files import Unit
from abacist.semantics.symbols import Candidate, Guess
from abacist.syntax.scanning import start_of_line
from abacist.text.spans import Span, shifted, touches

_REACH = 300  # Characters before the cursor in which the start of its word is looked for.
_NEIGHBOURS = 200  # Pieces on each side in which other reads are looked for.
_WORD = re.compile(
    r"""(?:^[ \t]*+|(?P<sign>[-:](?=\s)|[\[{,]|(?<=["']):)[ \t]*+)"""
    r"""(?:(?P<quote>["'])(?P<quoted>[^"',\[\]{}]*+)|(?P<bare>[^\s"',\[\]{}]*+))\Z"""
)
_REST = re.compile(r"""(?P<word>[^\s"',:\[\]{}]*+)(?P<quote>["']?)(?P<colon>[ \t]*+:)?""")
_SNIPPET_KEY = re.compile(r'^(\s*)"([^"]+)":', re.MULTILINE)


class _Word(NamedTuple):
    span: Span  # Without its quotes, in offsets of the file.
    quote: str
    is_closed: bool
    sign: str  # What stands before it in its line.
    has_colon: bool


def guess(unit: Unit, cursor: int) -> Guess | None:
    source = cast(Tree, unit.tree).source
    if source and source.is_in(Span(cursor, cursor), Mark.JSON):
        return guesses.guess(unit, cursor)
    word = _word_at(unit.file.text, unit.start + cursor)
    if word is None or not is_concerned(unit.file):
        return None
    candidates: list[Candidate] = []
    if not word.has_colon and word.sign != "{":
        candidates += (_as_value(each, word) for each in _tried(unit, word, ""))
    if word.sign != ":" and not (word.quote and candidates):
        found = _tried(unit, word, "" if word.has_colon else ": []")
        candidates += filter(None, (_as_key(each, word) for each in found))
    return Guess(candidates, text=shifted(word.span, -unit.start)) if candidates else None


def _word_at(text: str, offset: int) -> _Word | None:
    line = max(start_of_line(text, offset), offset - _REACH)
    before, after = _WORD.search(text[line:offset]), _REST.match(text, offset)
    if before is None or after is None:
        return None
    quote = before["quote"] or ""
    typed = before["quoted"] if quote else before["bare"]
    if not quote and (typed == "-" or typed.endswith(":") or typed.startswith(("#", "&")) or after["quote"]):
        return None
    span = Span(offset - len(typed), after.end("word"))
    return _Word(span, quote, bool(after["quote"]), before["sign"] or "", bool(after["colon"]))


def _tried(unit: Unit, word: _Word, suffix: str) -> list[Candidate]:
    """What would be offered in the word, if it had quotes and this text after it."""
    file, content = unit.file, cast(scanner.YamlPiece, unit.piece.content)
    start, end = word.span.start - len(word.quote), word.span.end + word.is_closed
    name = file.text[word.span.start : word.span.end].replace("\\", "") or "_"
    text = f'{file.text[:start]}"{name}"{suffix}{file.text[end:]}'
    before = ""
    for offset, piece in scanner.pieces_from(text, unit.start - content.span.start, content.state, VOCABULARY):
        source = cast(scanner.YamlPiece, piece.content).source
        if start + 1 < offset + len(piece.text):
            break
        before += source.json
    else:
        return []
    place = next((each.first for each in source.segments if each.start == start + 1 - offset < each.end), None)
    is_key = place is not None and source.json.startswith('":', place + len(name))
    if place is None or is_key != bool(suffix or word.has_colon):
        return []
    piece.index = unit.piece.index
    trial = Unit(file, piece, scanner.parse(piece, matters_to_host, VOCABULARY))
    try:
        offered = list(_offered(trial, place))
    finally:
        trial.forget()
    if any(each.name.startswith(name.strip("_")) and (each.target or each.detail or each.snippet) for each in offered):
        return offered
    near = file.units[max(piece.index - _NEIGHBOURS, 0) : piece.index + _NEIGHBOURS]
    others = "".join(json_of(each) for each in near if each is not unit and isinstance(each.context, RuleContext))
    guessed = guesses.guess_in(file, f"{others}\n{before}{source.json}", len(others) + 1 + len(before) + place)
    return [*offered, *(guessed.candidates if guessed else ())]


def _offered(trial: Unit, place: int) -> Iterator[Candidate]:
    tree = cast(Tree, trial.tree)
    if not isinstance(trial.context, RuleContext):
        keys = [member for member in tree.every_member() if member.key and touches(member.key, place)]
        tree.vacancies = [Vacancy(member.path[:-1], inside(member.key)) for member in keys]
    offers = [offer for offer in reversed(check_json(trial).offers) if touches(offer, place)]
    if offers:
        yield from min(offers, key=lambda offer: offer.end - offer.start).candidates()


def _in_snippet(text: str) -> str:
    return re.sub(r"[$}\\]", r"\\\g<0>", text)


def _as_value(candidate: Candidate, word: _Word) -> Candidate:
    name = unquoted(f'"{candidate.name}"')
    if word.quote == "'":
        return candidate._replace(name=name.replace("'", "''"), snippet="")
    is_plain = word.quote or spelled(name) == name
    return candidate._replace(snippet="" if is_plain else _in_snippet(json_string(name)))


def _as_key(candidate: Candidate, word: _Word) -> Candidate | None:
    name, snippet = candidate.name, candidate.snippet
    if snippet.startswith('"'):
        return None if word.quote or word.has_colon else candidate._replace(snippet=_in_block_style(snippet))
    if word.has_colon:
        return candidate._replace(name=name if word.quote else spelled(name), snippet="")
    if word.quote == '"':
        return candidate
    rest = snippet.partition('"')[2] or ": "
    if word.quote:
        return candidate._replace(snippet="" if word.is_closed else f"{_in_snippet(name)}'{rest}")
    return candidate._replace(snippet=_in_snippet(spelled(name)) + rest)


def _in_block_style(snippet: str) -> str:
    """The snippet of a whole member, without the brackets and commas that end its lines."""
    lines = [line.removesuffix(",").removesuffix(" {").replace("\t", "  ") for line in snippet.split("\n")]
    return _SNIPPET_KEY.sub(r"\1\2:", "\n".join(line for line in lines if line != "}"))
