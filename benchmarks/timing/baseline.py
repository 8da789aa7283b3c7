"""What lark's stock LALR parser needs to build a program's trees, and nothing else.

It gets our own grammar, with a regular expression for each declared token. Archetype's and Adama's grammars are of one
declaration, so lark is handed those as our scanner cuts them, and the cutting is not timed.
"""

import gc
import re
import time
from collections.abc import Callable
from functools import cache

from lark import Lark, LarkError

from abacist.languages import get_language
from abacist.project.workspace import Workspace
from benchmarks.timing.programs import Program

_NAME = r"[A-Za-z_][A-Za-z0-9_]*"
_STRING = r'"(?:[^"\\]|\\[\s\S])*"'
_COMMENT = r"\/\/[^\n]*|\/\*[\s\S]*?\*\/"
_PACT_NAME = r"[A-Za-z%#+\-_&$@<>=^?*!|\/~][\w%#+\-&$@<>=^?*!|\/~]*"

# A number after a token's name is its priority. A declared token that is not here matches nothing.
_TOKENS = {
    "archetype": {
        "NAME": _NAME,
        "ESCAPED_NAME": f"%{_NAME}",
        "NAT": "[0-9][0-9_]*",
        "INT.1": "[0-9][0-9_]*i",
        "DECIMAL.1": r"[0-9]+\.[0-9]+",
        "PERCENTAGE.2": r"[0-9]+(?:\.[0-9]+)?%",
        "TEZ.2": r"[0-9]+(?:\.[0-9]+)?[mu]?tz",
        "DURATION.1": "(?:[0-9]+[wdhms])+",
        "DATE.2": "[0-9]{4}-[0-9]{2}-[0-9]{2}(?:T[0-9:]+(?:Z|[-+][0-9:]+)?)?",
        "BYTES.1": "0x[0-9A-Fa-f]*",
        "ADDRESS.1": "(?:tz[1-4]|KT1)[0-9A-Za-z]{33}",
        "STRING": _STRING,
        "RAW_STRING": "`[^`]*`",
        "IGNORED.3": rf"\s+|{_COMMENT}|\(\*[\s\S]*?\*\)",
    },
    "adama": {
        "NAME": _NAME,
        "TYPE_WORD.1": r"(?:bool|int|long|double|string|principal|dynamic|label|complex|asset|date|time)\b",
        "LABEL": f"#(?:{_NAME})?",
        "INT": "[0-9]+",
        "LONG.1": "[0-9]+L",
        "DOUBLE.1": r"[0-9]+\.[0-9]*",
        "STRING": _STRING,
        "OBJECT_START.-1": r"\{",
        "IGNORED.3": rf"\s+|{_COMMENT}",
    },
    "jsonlogic": {"STRING": _STRING, "NUMBER": r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?", "IGNORED.3": r"\s+"},
    "pact": {
        "NAME": _PACT_NAME,
        "QUALIFIED.1": rf"{_PACT_NAME}(?:\.{_PACT_NAME})+",
        "DYNAMIC.1": f"{_PACT_NAME}::{_PACT_NAME}",
        "INTEGER.2": "-?[0-9]+",
        "DECIMAL.3": r"-?[0-9]+\.[0-9]+",
        "STRING": _STRING,
        "SYMBOL": r"'[\w-]+",
        "IGNORED.4": r"\s+|;[^\n]*",
    },
}
_WHOLE_FILE = {"jsonlogic": "value", "pact": "forms"}


def lark_timer(program: Program) -> Callable[[], float] | None:
    """Gives the seconds of one parse. None if lark refuses the program, as it may one with a fault or a rare token."""
    parser, texts = _parser(program.language), [program.text]
    if program.language not in _WHOLE_FILE:
        file = Workspace().open(None, get_language(program.language), program.text)
        texts = [unit.text for unit in file.units if unit.kind == "declaration"]

    def seconds() -> float:
        gc.collect()
        gc.freeze()  # Lark is not to pay for the collector's visits to what this process holds.
        began = time.perf_counter()
        _trees = [parser.parse(text) for text in texts]  # Kept, so that freeing them is not timed.
        return time.perf_counter() - began

    try:
        seconds()
    except LarkError:
        return None
    return seconds


@cache
def _parser(language: str) -> Lark:
    grammar = get_language(language).parser.grammar.read_text("utf-8")
    tokens = _TOKENS[language]
    defined = "|".join(name.partition(".")[0] for name in tokens)
    grammar = re.sub(r"(?m)^%declare.*", lambda line: re.sub(rf" (?:{defined})\b|//.*", "", line[0]), grammar)
    grammar = re.sub(r"(?m)^%declare *$", "", grammar)
    grammar += "".join(f"\n{name}: /{pattern}/" for name, pattern in tokens.items()) + "\n%ignore IGNORED\n"
    start = _WHOLE_FILE.get(language, "declaration")
    return Lark(grammar, start=start, parser="lalr", lexer="contextual", propagate_positions=True)
