"""JSON Logic: rules written as JSON, alone or inside other documents, for three engines that disagree."""

import math
from collections.abc import Hashable, Iterable
from functools import cached_property
from pathlib import Path

from abacist.languages.jsonlogic import checker, values
from abacist.languages.jsonlogic.codes import CODES
from abacist.languages.jsonlogic.dialects import EXPRESSION_HOSTS, dialects_for
from abacist.languages.jsonlogic.document import scanner
from abacist.languages.jsonlogic.document.evidence import may_hold_rules
from abacist.languages.jsonlogic.document.paths import WILDCARDS, pattern_steps
from abacist.languages.jsonlogic.document.pieces import Tree, is_json, parse_piece
from abacist.languages.jsonlogic.engines import DIALECTS, ENGINES
from abacist.languages.jsonlogic.parsing import PARSER
from abacist.languages.jsonlogic.samples import SAMPLE_ENDING
from abacist.languages.jsonlogic.values import Constant
from abacist.semantics.facts import Facts
from abacist.semantics.files import File, Unit
from abacist.semantics.language import EXPRESSION, Key, Language, Options, Setting
from abacist.semantics.symbols import Candidate, Choose
from abacist.semantics.table import Entry, Table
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
        "Further places in JSON documents where an object is a rule: keys joined by dots, with `*` for any key, `[]` "
        "for any item, and a leading `**` for any depth.",
        '["steps[].guard", "**.visibleWhen"]',
    ),
    Setting("data", "path", "Sample data for the rules that have no `NAME.data.json` beside them.", '"sample.json"'),
)


class JsonLogic(Language):
    id = "jsonlogic"
    title = "JSON Logic"
    parser = PARSER
    dialects = tuple(DIALECTS)
    expression_dialects = tuple(EXPRESSION_HOSTS)
    codes = CODES
    settings = _SETTINGS

    def claims(self, path: Path | None, text: str, options: Options) -> bool:
        name = path.name.lower() if path else ""
        if options.is_expression or options.is_stated or name.endswith(checker.RULE_ENDINGS):
            return True
        if not name.endswith(SAMPLE_ENDING) and (may_hold_rules(text) or _mentions_place(text, _places(options))):
            return True
        return options.is_named and not is_json(text)

    def encoding_fault(self, decoded: Decoded) -> str | None:
        if not decoded.encoding.startswith("utf-8"):
            return "JSON must be UTF-8; save the file in that encoding"
        return "JSON parsers refuse a byte-order mark; save the file without one" if decoded.mark else None

    def is_concerned(self, file: File) -> bool:
        return file.is_read and checker.is_concerned(file)

    def dialect_of(self, file: File) -> str | None:
        return file.dialect or next((host.engine.name for host in checker.hosts_of(file)), None)

    def first_state(self, path: Path | None, options: Options) -> Hashable:
        is_one_rule = path is not None and path.name.lower().endswith(checker.RULE_ENDINGS)
        return scanner.State(scanner.Mode(is_one_rule, options.is_named, _places(options)))

    def cut(self, text: str, start: int, state: Hashable) -> Cut:
        assert isinstance(state, scanner.State)
        return scanner.scan(text, start, state)

    def parse(self, piece: Piece) -> Parse:
        return PARSER.parse(piece.text, scanner.VALUE) if piece.kind == EXPRESSION else parse_piece(piece)

    def expected(self, piece: Piece, offset: int) -> list[str]:
        """Nothing: all that can be completed stands inside strings."""
        return []

    def declares(self, piece: Piece, parse: Parse) -> Iterable[Key]:
        return checker.declared_keys(piece, parse.tree) if isinstance(parse.tree, Tree) else ()

    def check(self, unit: Unit) -> Facts:
        return checker.check(unit)

    def candidates(self, unit: Unit, choose: Choose = sorted) -> Iterable[Candidate]:
        return ()

    def table(self, dialect: str | None) -> Table:
        return dialects_for(dialect, None, ())[0][0].table if dialect else self._whole_table

    @cached_property
    def _whole_table(self) -> Table:
        """Each operator as the first dialect to have it describes it, unless that one knows only its name."""
        entries: dict[str, Entry] = {}
        dialects = (*ENGINES, *(host.dialect for host in EXPRESSION_HOSTS.values()))
        found = (entry for dialect in dialects for entry in dialect.table)
        for entry in sorted(found, key=lambda entry: not any(example.shows for example in entry.examples)):
            entries.setdefault(entry.name, entry)
            entries.update({alias: entry for alias in entry.aliases if alias not in entries})
        return Table(dict.fromkeys(entries.values()))

    def show(self, value: object, type: object) -> str:
        return str(value)

    def encode(self, value: object, type: object) -> object:
        assert isinstance(value, Constant)
        return values.encode(value.value)

    def source(self, value: object, type: object) -> str | None:
        assert isinstance(value, Constant)
        return str(value) if value.is_settled and _is_literal(value.value) else None

    def is_name(self, text: str) -> bool:
        return bool(text) and text.isprintable() and not set(text) & set('"\\/.~')


def _places(options: Options) -> tuple[str, ...]:
    places = options.settings.get("rules")
    return places if isinstance(places, tuple) else ()


def _mentions_place(text: str, places: tuple[str, ...]) -> bool:
    return any(all(f'"{step}"' in text for step in pattern_steps(place) if step not in WILDCARDS) for place in places)


def _is_literal(value: values.Value) -> bool:
    """An object would be read as a call, and JSON cannot write NaN or `undefined`."""
    if isinstance(value, list):
        return all(map(_is_literal, value))
    return math.isfinite(value) if isinstance(value, float) else value is None or isinstance(value, bool | str)


LANGUAGE = JsonLogic()
