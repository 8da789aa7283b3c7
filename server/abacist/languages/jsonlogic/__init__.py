"""JSON Logic: rules written as JSON or YAML, alone or inside other documents, for three engines that disagree."""

from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import NamedTuple

from abacist.languages.jsonlogic.check import checker, examples, guesses, recognition, yaml_guesses
from abacist.languages.jsonlogic.check.claims import claims, has_sample, is_named_as_rule, stated_places
from abacist.languages.jsonlogic.check.context import project_dialect
from abacist.languages.jsonlogic.check.mentions import mentions_in
from abacist.languages.jsonlogic.codes import CODES
from abacist.languages.jsonlogic.data import values
from abacist.languages.jsonlogic.data.values import Constant
from abacist.languages.jsonlogic.hosts.catalog import matters_to_host
from abacist.languages.jsonlogic.hosts.dialects import EXPRESSION_HOSTS, table_for
from abacist.languages.jsonlogic.hosts.vocabulary import VOCABULARY
from abacist.languages.jsonlogic.library import usage
from abacist.languages.jsonlogic.library.engines import DIALECTS
from abacist.languages.jsonlogic.syntax import advice
from abacist.languages.jsonlogic.syntax.document import scanner
from abacist.languages.jsonlogic.syntax.document.pieces import Tree, parse_piece
from abacist.languages.jsonlogic.syntax.parsing import PARSER
from abacist.languages.jsonlogic.syntax.yaml import scanner as yaml_scanner
from abacist.languages.jsonlogic.syntax.yaml.signs import is_yaml, starts_as_yaml
from abacist.semantics.facts import Facts
from abacist.semantics.files import File, Unit
from abacist.semantics.language import EXPRESSION, Key, Language, Options, Setting, Shown
from abacist.semantics.runs import RunRequest, ScriptResult
from abacist.semantics.symbols import Candidate, Choose, Guess, Mention
from abacist.semantics.table import Table
from abacist.syntax.cutting import Cut, Piece
from abacist.syntax.tree import Parse
from abacist.text.decoding import Decoded

_SETTINGS = (
    Setting(
        "operators",
        "strings",
        "The operators that your application adds. A name that ends in `*` stands for all that start with it.",
        '["between", "geo.*"]',
    ),
    Setting(
        "rules",
        "strings",
        "Further places in documents where an object is a rule: keys joined by dots, with `*` for any key, `[]` "
        "for any item, and a leading `**` for any depth.",
        '["steps[].guard", "**.visibleWhen"]',
    ),
    Setting("data", "path", "Sample data for the rules that have no `NAME.data.json` beside them.", '"sample.json"'),
    Setting(
        "schema",
        "path",
        "A JSON Schema of the data, for the rules that have no `NAME.data.schema.json` beside them.",
        '"order.schema.json"',
    ),
)


class _Start(NamedTuple):
    """The state before it is known whether a file is JSON or YAML."""

    path: Path | None
    mode: scanner.Mode


class JsonLogic(Language):
    id = "jsonlogic"
    title = "JSON Logic"
    parser = PARSER
    dialects = tuple(DIALECTS)
    expression_dialects = tuple(EXPRESSION_HOSTS)
    common_words = usage.COMMON_WORDS
    codes = CODES
    has_summaries = False
    has_results = True
    settings = _SETTINGS

    def claims(self, path: Path | None, text: str, options: Options) -> bool:
        return claims(path, text, options)

    def encoding_fault(self, decoded: Decoded) -> str | None:
        if starts_as_yaml(decoded.text):
            return None if decoded.encoding.startswith("utf-") else "YAML must be Unicode; save the file as UTF-8"
        return advice.encoding_fault(decoded)

    def is_concerned(self, file: File) -> bool:
        return file.is_read and recognition.is_concerned(file)

    def dialect_of(self, file: File) -> str | None:
        return (
            file.dialect
            or next((host.engine.name for host in recognition.hosts_of(file)), None)
            or project_dialect(file)
        )

    def first_state(self, path: Path | None, options: Options) -> Hashable:
        return _Start(
            path, scanner.Mode(is_named_as_rule(path), options.is_named, stated_places(options), has_sample(path))
        )

    def cut(self, text: str, start: int, state: Hashable) -> Cut:
        if isinstance(state, _Start):
            state = yaml_scanner.State(state.mode) if is_yaml(state.path, text) else scanner.State(state.mode)
        if isinstance(state, scanner.State):
            return scanner.scan(text, start, state, VOCABULARY)
        return yaml_scanner.scan(text, start, state, VOCABULARY)

    def parse(self, piece: Piece) -> Parse:
        if piece.content:
            return yaml_scanner.parse(piece, matters_to_host, VOCABULARY)
        return (
            PARSER.parse(piece.text, scanner.VALUE) if piece.kind == EXPRESSION else parse_piece(piece, matters_to_host)
        )

    def line_comment_at(self, piece: Piece, offset: int) -> str:
        return "#" if piece.content and yaml_scanner.takes_comment(piece, offset) else ""

    def expected(self, piece: Piece, offset: int) -> list[str]:
        """Nothing: all that can be completed stands inside strings."""
        return []

    def declares(self, piece: Piece, parse: Parse) -> Iterable[Key]:
        piece = yaml_scanner.json_piece(piece) if piece.content else piece
        return checker.declared_keys(piece, parse.tree) if isinstance(parse.tree, Tree) else ()

    def check(self, unit: Unit) -> Facts:
        return checker.check(unit)

    def candidates(self, unit: Unit, choose: Choose = sorted) -> Iterable[Candidate]:
        return ()

    def may_hold_tests(self, path: Path) -> bool:
        return True

    def holds_tests(self, file: File) -> bool:
        return examples.holds_examples(file)

    def may_be_tested(self, file: File) -> bool:
        return examples.seems_to_have_examples(file)

    def run_tests(self, file: File, request: RunRequest) -> ScriptResult:
        return examples.run_examples(file, request)

    def results(self, file: File) -> Iterable[Shown]:
        return checker.shown_results(file)

    def guess(self, unit: Unit, cursor: int) -> Guess | None:
        return yaml_guesses.guess(unit, cursor) if unit.piece.content else guesses.guess(unit, cursor)

    def table(self, dialect: str | None) -> Table:
        return table_for(dialect)

    def show(self, value: object, type: object) -> str:
        return str(value)

    def encode(self, value: object, type: object) -> object:
        assert isinstance(value, Constant)
        return values.encode(value.value)

    def source(self, value: object, type: object) -> str | None:
        assert isinstance(value, Constant)
        return str(value) if value.is_settled and values.is_literal(value.value) else None

    def mentions(self, text: str) -> Iterable[Mention]:
        return mentions_in(text)

    def is_name(self, text: str) -> bool:
        return bool(text) and text.isprintable() and not set(text) & set('"\\/.~')


LANGUAGE = JsonLogic()
