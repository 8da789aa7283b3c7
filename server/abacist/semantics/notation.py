"""The first half of a language: the hooks that need no unit and no file. `language.py` has the second half."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from abacist.semantics.constants import NO_VALUE
from abacist.semantics.table import Table
from abacist.syntax.cutting import Cut, Piece
from abacist.syntax.parser import Parser
from abacist.syntax.style import Style
from abacist.syntax.tree import Parse
from abacist.text.decoding import Decoded

EXPRESSION = "expression"
"""The kind of the one unit that `abacist eval` makes of its text."""

Key = tuple[Hashable, str]
"""A namespace of the language's choosing, and a name."""

PATH_PREFIX = "path "
"""Starts a provided name that is a path. It begins at the file that gives it, and all its spellings are one name."""


class Options(NamedTuple):
    """How one file is to be read."""

    dialect: str | None = None  # None where the user stated none.
    settings: Mapping[str, object] = MappingProxyType({})  # Those of the language's own that the user gave.
    is_named: bool = False  # The user asked for this very file to be checked, not for its folder.
    is_stated: bool = False  # The user said which language it is in.
    enabled_codes: frozenset[str] = frozenset()  # The opt-in codes that are on. A checker may skip the others.
    # The rest is for `abacist eval`.
    is_expression: bool = False
    expression_start: int | None = None  # For `eval --file`: the file's own text ends here, and the expression follows.
    variables: Mapping[str, str] = MappingProxyType({})  # Names with their types, as the language writes them.
    values: Mapping[str, str] = MappingProxyType({})  # For some of those names, a constant expression.
    data: object = NO_VALUE
    is_run: bool = False  # `eval` was given a whole file.
    wants_trace: bool = False  # Each expression's notes then say why it has its value.


ROUNDED = "≈"
"""Stands before a number that is not shown exactly."""


class Readable(NamedTuple):
    """A value as a person would write it. It need not be code."""

    text: str
    remark: str = ""  # What the text leaves out, for the places that have room.


class Notation(ABC):
    """How a language is written: its syntax, the spelling of its operators, and the text of its values."""

    id: str
    title: str
    parser: Parser
    line_comment: str = ""
    name_character: str = "[A-Za-z0-9_]"  # As a regular expression. The grammar calls a name's token NAME.
    name_prefixes: str = ""  # Signs that start a word, and that completion replaces with it.
    # The rest of this group helps to order a completion list. Words are parted by spaces, the most used first.
    calls_are_lists: bool = False  # A call is written `(f a b)`.
    common_words: str = ""  # Keywords, types and built-ins.
    usual_words_after: Mapping[str, str] = MappingProxyType({})  # By the token before them.
    dialects: tuple[str, ...] = ()  # The default first.
    expression_dialects: tuple[str, ...] = ()  # Further ones that only `eval` and `explain` take.
    surprising_literal_types: tuple[str, ...] = ()  # A name whose value is a literal gets a type hint only for these.
    built_in_folder: Path | None = None  # Holds files that declare what every project has without a file of its own.

    def claims(self, path: Path | None, text: str, options: Options) -> bool:
        """Whether a file may hold anything of this language. It is asked after every edit, so it must be quick."""
        return True

    def provides(self, text: str) -> Iterable[str]:
        """The names by which `File.providers` finds a file, without parsing it. Each must be in a declared key too."""
        return ()

    def encoding_fault(self, decoded: Decoded) -> str | None:
        """Why the real implementation would refuse a file for its encoding or byte-order mark, if it would."""
        return None

    def first_state(self, path: Path | None, options: Options) -> Hashable:
        """The state in which the scan of a file begins."""
        return None

    @abstractmethod
    def cut(self, text: str, start: int, state: Hashable) -> Cut:
        """Find the end of the declaration that starts here. This is the language's `Scanner`."""

    def parse(self, piece: Piece) -> Parse:
        """It may depend on the piece's text, kind, context and content alone."""
        return self.parser.parse(piece.text, piece.kind)

    def line_comment_at(self, piece: Piece, offset: int) -> str:
        """What starts a comment at the end of the line that holds this offset. Empty if none can stand there."""
        return self.line_comment

    def expected(self, piece: Piece, offset: int) -> list[str]:
        """The kinds of token that could come at `offset`, from which completion takes keywords and operators."""
        return self.parser.expected(piece.text[:offset], piece.kind)

    def style(self) -> Style | None:
        """How the formatter lays the language out. None leaves its files to other tools."""
        return None

    @abstractmethod
    def declares(self, piece: Piece, parse: Parse) -> Iterable[Key]:
        """The keys under which `File.find` gives this declaration. It may look at nothing else."""

    @abstractmethod
    def table(self, dialect: str | None) -> Table: ...

    @abstractmethod
    def show(self, value: object, type: object) -> str:
        """A value as the language writes it."""

    def readable(self, value: object, type: object) -> Readable:
        """A value as hover and hints show it."""
        return Readable(self.show(value, type))

    def keyword_topic(self, word: str, constructs: Sequence[str]) -> str:
        """The name of the entry that explains a keyword, given the kinds of the nodes around it, innermost first."""
        return word

    @abstractmethod
    def encode(self, value: object, type: object) -> object:
        """A value as JSON data, in which a number may be a Decimal."""

    def source(self, value: object, type: object) -> str | None:
        """An expression of exactly this type and value that can stand wherever an operand can, if there is one."""
        return None

    def escaped(self, name: str) -> str:
        """A declared name as it must be written in code."""
        return name

    def is_name(self, text: str) -> bool:
        """Whether a definition may be given this name."""
        return [(token.kind, token.text) for token in self.parser.lex(text).tokens] == [("NAME", text)]
