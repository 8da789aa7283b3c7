"""Archetype, a statically typed contract language for Tezos."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache

from abacist.languages.archetype.check import guesses, inference
from abacist.languages.archetype.codes import CODES
from abacist.languages.archetype.data import values
from abacist.languages.archetype.data.readable import readable
from abacist.languages.archetype.data.types import BASE_TYPES, Type
from abacist.languages.archetype.format import STYLE
from abacist.languages.archetype.library import usage
from abacist.languages.archetype.library.builtins import GLOBALS
from abacist.languages.archetype.library.table import TABLE
from abacist.languages.archetype.library.vocabulary import keyword_topic
from abacist.languages.archetype.lint import rules
from abacist.languages.archetype.names import declarations
from abacist.languages.archetype.names.lookup import PHASES, STATES, VALUE_KINDS, Namespace, Phase, symbol_of
from abacist.languages.archetype.names.mentions import mentions_in
from abacist.languages.archetype.names.resolution import candidates_in, import_candidates
from abacist.languages.archetype.syntax import scanner
from abacist.languages.archetype.syntax.parsing import PARSER
from abacist.semantics.diagnostics import Diagnostic
from abacist.semantics.facts import Facts
from abacist.semantics.files import Unit
from abacist.semantics.language import Key, Language
from abacist.semantics.notation import Readable
from abacist.semantics.summaries import UnitSummaries
from abacist.semantics.symbols import Candidate, Choose, Guess, Mention, Symbol
from abacist.semantics.table import Kind, Table
from abacist.syntax.cutting import Cut, Piece
from abacist.syntax.style import Style
from abacist.syntax.tree import Parse
from abacist.text.decoding import Decoded, byte_reader_fault


class Archetype(Language):
    id = "archetype"
    title = "Archetype"
    parser = PARSER
    line_comment = "//"
    name_prefixes = "%"
    common_words = usage.COMMON_WORDS
    usual_words_after = usage.USUAL_WORDS_AFTER
    codes = CODES
    surprising_literal_types = ("nat",)
    evaluates_in_files = True
    takes_given_values = True

    def encoding_fault(self, decoded: Decoded) -> str | None:
        return byte_reader_fault(decoded, "the Archetype compiler")

    def cut(self, text: str, start: int, state: Hashable) -> Cut:
        return scanner.scan(text, start, state)

    def style(self) -> Style:
        return STYLE

    def declares(self, piece: Piece, parse: Parse) -> Iterable[Key]:
        return declarations.declared_keys(piece, parse)

    def check(self, unit: Unit) -> Facts:
        return inference.check(unit)

    def check_value(self, unit: Unit, type: object) -> Facts:
        assert isinstance(type, Type)
        return inference.check_value(unit, type)

    def can_be_given(self, type: object) -> bool:
        return isinstance(type, Type) and values.has_constants(type)

    def summarise(self, unit: Unit, found: UnitSummaries) -> None:
        from abacist.languages.archetype.lint.summaries import summarise  # `check` needs none of its words.

        summarise(unit, found)

    def lint(self, unit: Unit) -> Iterable[Diagnostic]:
        return rules.lint(unit)

    def candidates(self, unit: Unit, choose: Choose = sorted) -> Iterator[Candidate]:
        phase = PHASES.get(unit.tree.kind, Phase.END)
        names = Namespace(unit.file, Phase.INITIALISERS if phase is Phase.VARIABLES else phase, unit)
        yield from candidates_in(names, VALUE_KINDS | {"function"}, choose)
        yield from import_candidates(names)
        if states := names.states():
            yield Candidate("state", symbol_of(states, "states", "state"))
        builtins = (entry for entry in TABLE if entry.kind in (Kind.FUNCTION, Kind.CONSTANT) and entry.name != "state")
        yield from (Candidate(entry.name, entry) for entry in builtins)

    def guess(self, unit: Unit, cursor: int) -> Guess | None:
        return guesses.guess(unit, cursor)

    def table(self, dialect: str | None) -> Table:
        return TABLE

    def show(self, value: object, type: object) -> str:
        return values.write(_constant(value, type))

    def readable(self, value: object, type: object) -> Readable:
        return readable(_constant(value, type))

    def keyword_topic(self, word: str, constructs: Sequence[str]) -> str:
        return keyword_topic(word, constructs)

    def encode(self, value: object, type: object) -> object:
        return values.encode(_constant(value, type))

    def source(self, value: object, type: object) -> str | None:
        return values.source_of(_constant(value, type))

    def mentions(self, text: str) -> Iterable[Mention]:
        return mentions_in(text)

    def escaped(self, name: str) -> str:
        return f"%{name}" if name in _keywords() else name

    def is_name(self, text: str) -> bool:
        return super().is_name(text) and text not in BASE_TYPES and text not in GLOBALS and text != "the"

    def type_symbol(self, unit: Unit, type: object) -> Symbol | None:
        if not isinstance(type, Type):
            return None
        if type.arguments:
            symbols = (self.type_symbol(unit, part) for part in reversed(type.arguments))
            return next((symbol for symbol in symbols if symbol), None)
        declaring = Namespace(unit.file).unit_of(type) if type.name else None
        if declaring is None:
            return None
        if type.name == STATES:
            return symbol_of(declaring, "states", "state")
        return symbol_of(declaring, type.kind, type.name)


@cache
def _keywords() -> frozenset[str]:
    return frozenset(PARSER.tables.literals)


def _constant(value: object, type_: object) -> values.Constant:
    assert isinstance(type_, Type)
    return values.Constant(type_, value)


LANGUAGE = Archetype()
