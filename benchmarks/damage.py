"""Damages valid programs at random, and shows each case in which safe fixes then change a number or a string.

    python -m benchmarks.damage LANGUAGE FOLDER... [--seed N] [--count N]

Each literal of the valid program is followed through the damage and the fixes. In the end it must be as the damage
left it, or have its first value again. What the product's lexer makes of the damaged text does not count.
"""

import argparse
import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from random import Random
from typing import NamedTuple

from abacist.languages import ENDINGS, get_language
from abacist.project.fixes import MAX_ROUNDS, edits_of, safe_fixes, with_trusted_fixes
from abacist.project.workspace import Workspace
from abacist.semantics.analysis import diagnostics_of
from abacist.semantics.files import File
from abacist.semantics.language import Language
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Span, apply_edits, difference
from benchmarks.fuzz import seed_texts

_NUMBER = re.compile(r"(-?)([0-9]*\.?[0-9]*)([a-zA-Z%]*)")
# Text that a safe fix would change if it were code.
_BAIT = (
    "a, b",
    "item:80",
    "a == b",
    "1.",
    ".5",
    "'a'",
    "a\u00a0b",
    "2 − 1",
    "“a”",
    "1-2",
    "1 tz",
    "a;}",
    "x,]",
    "it's",
)
_SEPARATORS = (",", ", ", "\u00a0", "\u202f", ".", "_", "'", "’")
_QUOTES = ("''", "“”", "‘’", "„“", "““", "’’", '“"', '"”')
_JUNK = (",", ";", "\u00a0", "\u200b", "+", "-", "−", "=", "(", ")", "[", "]", "{", "}", "'", "‘", "”")


class Harm(NamedTuple):
    damaged: str
    fixed: str
    literal: str  # As it was in the valid program.
    result: str


class _Literal(NamedTuple):
    span: Span
    meant: str


class Damager:
    def __init__(self, language: Language, texts: Sequence[str], seed: int) -> None:
        self.counts: Counter[str] = Counter()
        self._language = language
        self._random = Random(seed)
        self._texts = texts

    def run(self, count: int) -> Iterator[Harm]:
        while self.counts["damaged"] < count:
            text = self._random.choice(self._texts)
            tokens = self._language.parser.lex(text).tokens
            if any(map(_is_literal, tokens)) and not any(unit.broken for unit in self._open(text).units):
                self.counts["damaged"] += 1
                yield from self._harms(*self._damaged(text, tokens))

    def _open(self, text: str) -> File:
        return Workspace().open(None, self._language, text, is_stated=True)

    def _damaged(self, text: str, tokens: list[Node]) -> tuple[str, list[_Literal]]:
        random, literals = self._random, [token for token in tokens if _is_literal(token)]
        meant = {token.start: token.text for token in literals}
        edits: dict[int, Edit] = {}
        for turn in range(random.choice((1, 1, 2, 3))):
            token = random.choice(literals if random.random() < 0.7 else tokens)
            if not _is_literal(token):
                written = random.choice(("", f"{random.choice(_JUNK)}{token.text}", token.text + random.choice(_JUNK)))
            elif token.text.startswith('"'):
                # With two lost quotes, nothing shows that there was a string.
                meant[token.start], written = self._string(token.text, may_lose_quote=turn == 0)
            else:
                meant[token.start], written = self._number(token.text)
            edits[token.start] = Edit(token.start, token.end, written)
        moved = [
            _Literal(_moved(Span(item.start, item.end), [*edits.values()]), meant[item.start]) for item in literals
        ]
        return apply_edits(text, edits.values()), moved

    def _string(self, text: str, may_lose_quote: bool) -> tuple[str, str]:
        """A string as it was meant, and as it was written."""
        random = self._random
        inside = random.choice((text[1:-1], random.choice(_BAIT), f"{random.choice(_BAIT)} {random.choice(_BAIT)}"))
        quotes = random.choice(_QUOTES)
        opener, closer = quotes[0], quotes[1]
        if may_lose_quote and random.random() < 0.5:
            opener, closer = random.choice((("", '"'), ('"', "")))
        return f'"{inside}"', opener + inside + closer

    def _number(self, text: str) -> tuple[str, str]:
        """A number as it was meant, and as it was written."""
        random, parts = self._random, _NUMBER.fullmatch(text)
        if parts is None:
            return text, text
        sign, digits, unit = parts.groups()
        whole = digits.partition(".")[0]
        meant, written = random.choice(
            (
                (f"1000{digits[len(whole) :]}", f"1{random.choice(_SEPARATORS)}000{digits[len(whole) :]}"),
                ("2500000", random.choice([mark for mark in _SEPARATORS if mark != ", "]).join(("2", "500", "000"))),
                (f"{whole}.5", f"{whole},5"),
                (f"{whole}.0", f"{whole}."),
                ("0.25", ".25"),
                (digits, f"{digits} " if unit else digits),
            )
        )
        return sign + meant + unit, sign + written + unit

    def _harms(self, damaged: str, literals: list[_Literal]) -> Iterator[Harm]:
        file, spans = self._open(damaged), [literal.span for literal in literals]
        for _ in range(MAX_ROUNDS):
            edits = edits_of(file.lines, safe_fixes(with_trusted_fixes(file, diagnostics_of(file))))
            if not edits:
                break
            spans = [_moved(span, edits) for span in spans]
            file.edit(difference(file.text, apply_edits(file.text, edits)))
        if file.text == damaged:
            return
        self.counts["fixed"] += 1
        before, after = (self._token_spans(text) for text in (damaged, file.text))
        for literal, span in zip(literals, spans, strict=True):
            written, result = damaged[slice(*literal.span)], file.text[slice(*span)]
            is_kept = result == written and (span in after or literal.span not in before)
            if not (is_kept or (result != written and _value(result) == _value(literal.meant))):
                yield Harm(damaged, file.text, literal.meant, result)

    def _token_spans(self, text: str) -> set[Span]:
        return {Span(token.start, token.end) for token in self._language.parser.lex(text).tokens}


def _is_literal(token: Node) -> bool:
    return bool(re.match(r'"|-?[0-9]', token.text))


def _value(literal: str) -> object:
    """A number's value and unit, or any other text as it is."""
    parts = _NUMBER.fullmatch(literal.replace("\u200b", "").strip("()"))
    return (Decimal(parts[1] + parts[2]), parts[3]) if parts and parts[2].strip(".") else literal


def _moved(span: Span, edits: Sequence[Edit]) -> Span:
    """Where a span is after edits. It takes in what replaces a part of it, but not what is added at its ends."""
    start, end = span
    for edit in edits:
        if edit.start < span.end and edit.end > span.start:
            start, end = min(start, edit.start), max(end, edit.end)
    before = sum(len(edit.text) - (edit.end - edit.start) for edit in edits if edit.end <= start)
    inside = sum(len(edit.text) - (edit.end - edit.start) for edit in edits if edit.start < end and edit.end > start)
    return Span(start + before, end + before + inside)


def described(harm: Harm) -> str:
    changed = difference(harm.damaged, harm.fixed)
    around = harm.damaged[max(changed.start - 40, 0) : changed.end + 40][:300]
    return f"{harm.literal!r} became {harm.result!r} in {around!r}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language", choices=list(ENDINGS))
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--max-length", type=int, default=20_000, help="leave out files with more characters")
    options = parser.parse_args()
    texts = [text for text in seed_texts(options.language, options.folders) if len(text) <= options.max_length]
    damager = Damager(get_language(options.language), texts, options.seed)
    for harm in damager.run(options.count):
        damager.counts["harmed"] += 1
        print(described(harm), flush=True)
    print(dict(damager.counts))
    return 1 if damager.counts["harmed"] else 0


if __name__ == "__main__":
    sys.exit(main())
