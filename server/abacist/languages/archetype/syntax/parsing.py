"""Archetype's parser: the grammar, the lexer, and the words in which mistakes are told."""

from pathlib import Path

from abacist.languages.archetype.syntax.advice import explain
from abacist.languages.archetype.syntax.lexer import make_lexer
from abacist.syntax.parser import Parser

PARSER = Parser(
    Path(__file__).with_name("grammar.lark"),
    ["declaration", "expression", "type"],
    make_lexer,
    names={
        **dict.fromkeys(["NAME", "ESCAPED_NAME"], "a name"),
        **dict.fromkeys(["NAT", "INT", "DECIMAL", "PERCENTAGE"], "a number"),
        **dict.fromkeys(["STRING", "RAW_STRING"], "a string"),
        **dict.fromkeys(["BLS_FR", "BLS_G1", "BLS_G2"], "a BLS12-381 value"),
        "TEZ": "an amount of tez",
        "DURATION": "a duration",
        "DATE": "a date",
        "BYTES": "bytes",
        "ADDRESS": "an address",
        "CONSTANT_HASH": "the hash of a global constant",
        "ANNOTATION": "an annotation",
        "REFUSED": "an expression",
    },
    phrases={
        "a declaration": ["archetype", "entry"],
        "a section or an instruction": ["called", "if"],
        "an expression": ["NAT", "true"],
        "a type": ["option", "list"],
        "a pattern": ["_", "some"],
        "a Michelson instruction": ["NAME", "NAT", "BYTES", "{"],
    },
    explain=explain,
    brackets={"(": ")", "[": "]", "{": "}", "begin": "end", "match": "end", "match_detach": "end", "do": "done"},
)
