"""Pact, the contract language of Kadena, with its test scripts and its `@model` properties."""

from collections.abc import Hashable, Iterable, Iterator
from pathlib import Path

from abacist.languages.pact.check import guesses, inference
from abacist.languages.pact.check.references import native_candidates
from abacist.languages.pact.codes import CODES, EXPECTATION_FAILS, PACT5_MIGRATION
from abacist.languages.pact.data import values
from abacist.languages.pact.data.types import Type
from abacist.languages.pact.format import STYLE
from abacist.languages.pact.library import standard_contracts, usage
from abacist.languages.pact.library.builtins import CONSTANTS, natives
from abacist.languages.pact.library.dialects import DIALECTS, MODEL_DIALECTS, PACT4, PACT5
from abacist.languages.pact.library.table import table_for
from abacist.languages.pact.lint import rules
from abacist.languages.pact.names import copies, modules
from abacist.languages.pact.names.declarations import schema_unit
from abacist.languages.pact.names.entries import ENTRIES, is_entry, scripts_resting_on
from abacist.languages.pact.names.finding import PINS
from abacist.languages.pact.names.lookup import TERMS, Namespace, module_symbol
from abacist.languages.pact.names.mentions import mentions_in
from abacist.languages.pact.names.offers import module_candidates
from abacist.languages.pact.names.timelines import read_through
from abacist.languages.pact.syntax import parsing, scanner
from abacist.languages.pact.syntax.lexer import MODULE_KEYWORDS, NAME_CHARACTER
from abacist.semantics.diagnostics import Diagnostic
from abacist.semantics.facts import Facts
from abacist.semantics.files import File, Unit
from abacist.semantics.language import Key, Language, Options
from abacist.semantics.proofs import Judgement, Subject
from abacist.semantics.runs import RunRequest, ScriptResult
from abacist.semantics.summaries import UnitSummaries
from abacist.semantics.symbols import Candidate, Choose, Guess, Mention, Symbol
from abacist.semantics.table import Table
from abacist.syntax.cutting import Cut, Piece
from abacist.syntax.style import Style
from abacist.syntax.tree import Parse
from abacist.text.decoding import Decoded, utf8_reader_fault
from abacist.text.spans import Span


class Pact(Language):
    id = "pact"
    title = "Pact"
    parser = parsing.PARSER
    line_comment = ";"
    name_character = NAME_CHARACTER
    calls_are_lists = True
    dialects = tuple(DIALECTS)
    expression_dialects = MODEL_DIALECTS
    common_words = usage.COMMON_WORDS
    usual_words_after = usage.USUAL_WORDS_AFTER
    codes = CODES
    failed_test_code = EXPECTATION_FAILS
    evaluates_in_files = True
    has_claims = True
    script_ending = ".repl"
    takes_given_values = True
    settings = (ENTRIES, PINS)
    built_in_folder = standard_contracts.FOLDER

    def provides(self, text: str) -> Iterable[str]:
        return modules.provided_names(text)

    def encoding_fault(self, decoded: Decoded) -> str | None:
        return utf8_reader_fault(decoded, "Pact")

    def first_state(self, path: Path | None, options: Options) -> Hashable:
        return scanner.WITHOUT_BODIES if path and path.parent == self.built_in_folder else None

    def cut(self, text: str, start: int, state: Hashable) -> Cut:
        return scanner.scan(text, start, state)

    def parse(self, piece: Piece) -> Parse:
        return parsing.parse(piece)

    def expected(self, piece: Piece, offset: int) -> list[str]:
        return parsing.expected_keywords(piece, offset)

    def style(self) -> Style:
        return STYLE

    def declares(self, piece: Piece, parse: Parse) -> Iterable[Key]:
        return modules.declared_keys(piece, parse)

    def read_through(self, file: File) -> tuple[Path, ...]:
        return read_through(file)

    def check(self, unit: Unit) -> Facts:
        facts = inference.check(unit)
        if PACT5_MIGRATION.name in unit.file.options.enabled_codes and unit.file.dialect == PACT4.name:
            from abacist.languages.pact.lint.migration import with_migration  # Few runs ask for this check.

            return with_migration(facts)
        return facts

    def check_value(self, unit: Unit, type: object) -> Facts:
        assert isinstance(type, Type)
        return inference.check_value(unit, type)

    def can_be_given(self, type: object) -> bool:
        return isinstance(type, Type) and type.kind not in (
            "table",
            "function",
            "guard",
            "keyset",
            "module",
            "capability",
        )

    def summarise(self, unit: Unit, found: UnitSummaries) -> None:
        from abacist.languages.pact.lint.summaries import summarise  # `check` needs none of its words.

        summarise(unit, found)

    def lint(self, unit: Unit) -> Iterable[Diagnostic]:
        return rules.lint(unit)

    def may_hold_tests(self, path: Path) -> bool:
        return not modules.is_contract_path(path)

    def holds_tests(self, file: File) -> bool:
        return not modules.is_contract(file) and (file.options.is_named or is_entry(file))

    def may_be_tested(self, file: File) -> bool:
        return not file.is_built_in

    def scripts_resting_on(self, file: File) -> tuple[Path, ...]:
        return scripts_resting_on(file)

    def run_tests(self, file: File, request: RunRequest) -> ScriptResult:
        from abacist.languages.pact.run.scripts import run_script  # Only this needs the whole interpreter.

        return run_script(file, request, inference.is_well_typed)

    def subjects(self, file: File) -> list[Subject]:
        from abacist.languages.pact.prove.claims import subjects_of  # It loads the interpreter.

        return subjects_of(file)

    def prove(self, file: File, index: int) -> list[Judgement]:
        from abacist.languages.pact.prove.judging import prove  # It loads the solver.

        return prove(file, index)

    def candidates(self, unit: Unit, choose: Choose = sorted) -> Iterator[Candidate]:
        names = Namespace(unit)
        yield from names.candidates(TERMS, choose)
        yield from module_candidates(unit, MODULE_KEYWORDS)
        yield from native_candidates(unit.file.dialect or PACT5.name, modules.is_contract(unit.file))

    def guess(self, unit: Unit, cursor: int) -> Guess | None:
        return guesses.guess(unit, cursor)

    def key_snippet(self, unit: Unit, start: int) -> str:
        return guesses.key_snippet(unit, start)

    def table(self, dialect: str | None) -> Table:
        return table_for(dialect)

    def show(self, value: object, type: object) -> str:
        return values.write(_value(value))

    def encode(self, value: object, type: object) -> object:
        return values.encode(_value(value))

    def source(self, value: object, type: object) -> str | None:
        return values.source_of(_value(value))

    def mentions(self, text: str) -> Iterable[Mention]:
        return mentions_in(text)

    def has_namesake(self, unit: Unit) -> bool:
        return len(unit.file.providers(modules.enclosure_of(unit).name)) > 1

    def is_name(self, text: str) -> bool:
        return super().is_name(text) and text.isascii() and text not in natives(PACT5.name) and text not in CONSTANTS

    def published_copies(self, file: File) -> Iterable[Span]:
        return copies.published_copies(file)

    def type_symbol(self, unit: Unit, type: object) -> Symbol | None:
        if not isinstance(type, Type):
            return None
        if type.arguments:
            return self.type_symbol(unit, type.arguments[0])
        names = Namespace(unit)
        if type.kind == "module":
            interface = names.module(type.name.split(", ")[0]) if type.name else None
            return module_symbol(interface) if interface else None
        schema = schema_unit(names, type)
        return Symbol(schema.unit, schema.name) if schema and schema.unit else None


def _value(value: object) -> values.Value:
    assert values.is_value(value)
    return value


LANGUAGE = Pact()
