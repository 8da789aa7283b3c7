"""Adama, a reactive language for documents that many people share."""

from collections.abc import Hashable, Iterable, Sequence

from abacist.languages.adama.check import guesses, inference
from abacist.languages.adama.check.checker import Surroundings
from abacist.languages.adama.check.resolution import candidates_at
from abacist.languages.adama.codes import CODES
from abacist.languages.adama.data import types, values
from abacist.languages.adama.data.types import Type
from abacist.languages.adama.format import STYLE
from abacist.languages.adama.library import usage
from abacist.languages.adama.library.dialects import DIALECTS, dialect_named
from abacist.languages.adama.library.table import table_for
from abacist.languages.adama.library.vocabulary import keyword_topic
from abacist.languages.adama.lint import rules, summaries
from abacist.languages.adama.names import declarations
from abacist.languages.adama.names.mentions import mentions_in
from abacist.languages.adama.names.projects import SETTINGS, document_of
from abacist.languages.adama.syntax import lexer, scanner
from abacist.languages.adama.syntax.parsing import PARSER
from abacist.semantics.diagnostics import Diagnostic
from abacist.semantics.facts import Facts
from abacist.semantics.files import Unit
from abacist.semantics.language import Key, Language
from abacist.semantics.notation import Readable
from abacist.semantics.summaries import UnitSummaries
from abacist.semantics.symbols import Candidate, Choose, Guess, Mention, Symbol
from abacist.semantics.table import Table
from abacist.syntax.cutting import Cut, Piece
from abacist.syntax.style import Style
from abacist.syntax.tree import Parse
from abacist.text.decoding import Decoded, utf8_reader_fault


class Adama(Language):
    id = "adama"
    title = "Adama"
    parser = PARSER
    line_comment = "//"
    name_prefixes = "@#"
    dialects = tuple(DIALECTS)
    common_words = usage.COMMON_WORDS
    usual_words_after = usage.USUAL_WORDS_AFTER
    codes = CODES
    evaluates_in_files = True
    takes_given_values = True
    settings = SETTINGS

    def encoding_fault(self, decoded: Decoded) -> str | None:
        return utf8_reader_fault(decoded, "the Adama compiler")

    def cut(self, text: str, start: int, state: Hashable) -> Cut:
        return scanner.scan(text, start, state)

    def expected(self, piece: Piece, offset: int) -> list[str]:
        kinds = super().expected(piece, offset)
        return [*kinds, *sorted(lexer.TYPE_WORDS)] if "TYPE_WORD" in kinds else kinds

    def style(self) -> Style:
        return STYLE

    def declares(self, piece: Piece, parse: Parse) -> Iterable[Key]:
        return declarations.declared_keys(parse.tree)

    def check(self, unit: Unit) -> Facts:
        return inference.check(unit)

    def check_value(self, unit: Unit, type: object) -> Facts:
        assert isinstance(type, Type)
        return inference.check_value(unit, type)

    def can_be_given(self, type: object) -> bool:
        return isinstance(type, Type) and values.has_constants(type)

    def summarise(self, unit: Unit, found: UnitSummaries) -> None:
        summaries.summarise(unit, found)

    def lint(self, unit: Unit) -> Iterable[Diagnostic]:
        return rules.lint(unit)

    def candidates(self, unit: Unit, choose: Choose = sorted) -> Iterable[Candidate]:
        return candidates_at(document_of(unit.file), Surroundings(sees_document=unit.tree.kind != "function"), choose)

    def guess(self, unit: Unit, cursor: int) -> Guess | None:
        return guesses.guess(unit, cursor)

    def table(self, dialect: str | None) -> Table:
        return table_for(dialect_named(dialect))

    def show(self, value: object, type: object) -> str:
        return values.write(_constant(value, type))

    def readable(self, value: object, type: object) -> Readable:
        return Readable(values.readable(_constant(value, type)))

    def keyword_topic(self, word: str, constructs: Sequence[str]) -> str:
        return keyword_topic(word, constructs)

    def encode(self, value: object, type: object) -> object:
        return values.encode(_constant(value, type))

    def source(self, value: object, type: object) -> str | None:
        return values.source_of(_constant(value, type))

    def mentions(self, text: str) -> Iterable[Mention]:
        return mentions_in(text)

    def is_name(self, text: str) -> bool:
        return lexer.is_name(text)

    def type_symbol(self, unit: Unit, type: object) -> Symbol | None:
        if not isinstance(type, Type):
            return None
        if type.arguments:
            return next(filter(None, (self.type_symbol(unit, part) for part in reversed(type.arguments))), None)
        declaring = declarations.declaring_unit(document_of(unit.file), type)
        return Symbol(declaring, type.name) if declaring else None


def _constant(value: object, type_: object) -> values.Constant:
    assert isinstance(type_, Type)
    return values.Constant(types.native(type_), value)


LANGUAGE = Adama()
