"""Archetype's tokens. The longest match wins, which is behind most of the language's traps.

Where text can never be valid and its meaning is plain, as with `==` or `x:nat`, the lexer reports it and hands on the
tokens that were meant, so that the rest of the declaration parses.
"""

import re

from abacist.syntax.advice import UNCLOSED_COMMENT, UNCLOSED_STRING, single_quotes, unclosed_string, write_instead
from abacist.syntax.lexer import COMMENT, Lexed, Lexer
from abacist.syntax.scanning import end_of_line
from abacist.syntax.tree import Node, Problem
from abacist.text.limits import MAX_NESTING
from abacist.text.spans import Span, replacement
from abacist.text.wording import quoted

DECLARATION_KEYWORDS = (
    *("archetype", "import", "constant", "variable", "enum", "states", "record", "event", "asset", "function"),
    *("onchain", "offchain", "view", "entry", "getter", "transition", "type", "namespace"),
)
HAS_SECTIONS = ("entry", "getter", "transition")

WORD_CHARACTER = "[0-9A-Za-z_]"
_PLACEHOLDER = f"<%[A-Za-z]{WORD_CHARACTER}*>"  # For tools that fill in templates. It may be any part of a name.
WORD = f"(?:[A-Za-z]|{_PLACEHOLDER})(?:{WORD_CHARACTER}+|{_PLACEHOLDER})*+"
LINE_COMMENT = r"//[^\r\n]*"
HASH_COMMENT = r'#[^\r\n{}"`]{0,200}+(?![^\r\n])'  # Archetype refuses it, but its author meant a comment.

_DECIMAL = r"[0-9]+(?:\.[0-9]+)?"
_GROUPED = "[0-9]{1,3}(?:_[0-9]{3})+"
_HEXADECIMAL = "0x[0-9A-Fa-f]*"
_TIME = "T[0-9]{2}:[0-9]{2}(?::[0-9]{2})?(?:Z|[-+][0-9]{2}:[0-9]{2})?"

# Of two patterns that match at one place, the earlier gives the longer match.
NUMBERS = (
    ("DATE", f"[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}(?:{_TIME})?"),
    ("BLS_FR", f"{_HEXADECIMAL}fr|-?[0-9]+fr"),
    ("BLS_G1", f"{_HEXADECIMAL}g1"),
    ("BLS_G2", f"{_HEXADECIMAL}g2"),
    ("BYTES", _HEXADECIMAL),
    ("TEZ", f"-?(?:{_DECIMAL}|{_GROUPED})[mu]?tz"),
    ("PERCENTAGE", f"{_DECIMAL}%"),
    ("DECIMAL", r"[0-9]+\.[0-9]+"),
    ("DURATION", "(?=[0-9]+[wdhms])" + "".join(f"(?:[0-9]+{unit})?" for unit in "wdhms")),
    ("INT", f"(?:{_GROUPED}|[0-9]+)i"),
    ("NAT", f"{_GROUPED}|[0-9]+"),
)

# These need no break after them: the compiler reads `state isOpen` as `state is Open`.
_TWO_WORDS = r"(?:accept|no)[ \t]+transfer|fail[ \t]+if|state[ \t]+is|with[ \t]+metadata"
_HASH_PREFIX = "expr|tz[1-4]|KT1"
_MAX_NAME_LENGTH = 254
_ADDRESS_LENGTH = 36
_SHORT_STRING = 1_000
_CONSTANT_HASH_LENGTH = 54

# The heads of blocks that went in version 1.4.2. Their insides have a syntax of their own, so they are passed over.
SPECIFICATION = (
    r"(?:specification(?:[ \t]+(?:entry|asset|function|getter|view|variable)\b[^{}]{0,200}?)?|security)\s*\{"
)
_LABELLED_BLOCK = rf"(?:with|shadow)\s*\{{\s*{WORD}\s*:(?![:=])"

# What other languages write, as the token that Archetype has for it.
_FOREIGN_OPERATORS = {"==": "=", "===": "=", "!=": "<>", "!==": "<>", "&&": "and", "||": "or", "!": "not", "<<": "<<|"}

_ANNOTATION_CHARACTER = "[0-9A-Za-z_%@]"
_MICHELSON_KINDS = frozenset(("NAME", "ESCAPED_NAME", "NAT", "STRING", "BYTES", "ADDRESS", "(", ")", "{", "}", ";"))

_HASH = re.compile(f"(?:{_HASH_PREFIX})[0-9A-Za-z]+")
_STRING = re.compile(r'"(?:[^"\\]+|\\[\s\S])*+"')
_NEXT_DECLARATION = re.compile(rf"[\r\n](?:{'|'.join(DECLARATION_KEYWORDS)})\b")
_COMMENT_MARKS = {"(*": ("*)", re.compile(r"\(\*|\*\)")), "/*": ("*/", re.compile(r"/\*|\*/"))}
_BRACE = re.compile(rf'[{{}}]|"[^"\r\n]*"|{LINE_COMMENT}')

# Text that cannot follow a string, and so shows that the quote before it was meant to open one.
_INSIDE_A_STRING = re.compile(
    r'["0-9A-Z]|[ \t]{0,20}(?!(?:and|or|xor|div|then|else|end|do|done|in|to|with|otherwise|as|call|from|when|effect'
    rf"|accept|no|sourced|called|state|require|fail|{'|'.join(DECLARATION_KEYWORDS)})(?!{WORD_CHARACTER}))[a-z]"
)


def make_lexer(literals: list[str]) -> Lexer:
    keywords = frozenset(literals)
    usual_name = (
        f"(?!{_HASH_PREFIX}|{_TWO_WORDS}|{SPECIFICATION}|{_LABELLED_BLOCK})"
        f"[A-Za-z]{WORD_CHARACTER}{{0,{_MAX_NAME_LENGTH - 1}}}+(?!{WORD_CHARACTER}|<%)"
    )
    return Lexer(
        [
            ("NAME", usual_name),
            ("TWO_WORDS", _TWO_WORDS),
            ("SPECIFICATION", SPECIFICATION),
            ("LABELLED_BLOCK", _LABELLED_BLOCK),
            ("UNUSUAL_NAME", WORD),
            (COMMENT, LINE_COMMENT),
            ("BLOCK_COMMENT", r"\(\*|/\*"),
            ("STRING", r'"(?:[^"\\\r\n]+|\\[^\r\n])*+"'),
            ("LONG_STRING", '"'),
            ("RAW_STRING", "`"),
            *NUMBERS,
            ("ESCAPED_NAME", f"%{WORD_CHARACTER}++(?![%@])"),
            ("ADDRESS", f"@{WORD_CHARACTER}++(?![%@])"),
            ("ANNOTATION", rf"(?!\?is(?!{_ANNOTATION_CHARACTER}))[@:$&%!?]{_ANNOTATION_CHARACTER}+"),
            ("FOREIGN_OPERATOR", r"===?|!==?|&&|\|\||!|<<(?![|%])"),
            ("SINGLE_QUOTED", r"'[^'\"\r\n]*'"),
            ("HASH_COMMENT", HASH_COMMENT),
            ("UNDERSCORED_NAME", f"(?<![0-9])_{WORD_CHARACTER}+"),
        ],
        literals,
        handlers={
            "TWO_WORDS": _two_words,
            "SPECIFICATION": _specification,
            "LABELLED_BLOCK": _labelled_block,
            "UNUSUAL_NAME": lambda lexed, start, end: _unusual_name(lexed, start, end, keywords),
            "BLOCK_COMMENT": _block_comment,
            "LONG_STRING": _long_string,
            "RAW_STRING": _raw_string,
            "ANNOTATION": _annotation,
            "FOREIGN_OPERATOR": _foreign_operator,
            "SINGLE_QUOTED": _single_quoted,
            "HASH_COMMENT": _hash_comment,
            "UNDERSCORED_NAME": _underscored_name,
        },
    )


def name_of(token: Node) -> str:
    """The name that a NAME or ESCAPED_NAME token stands for."""
    return token.text.removeprefix("%")


def comment_end(text: str, start: int) -> tuple[int, bool]:
    """Where the block comment at `start` ends, and whether it is closed. Each form nests within itself."""
    closer, marks = _COMMENT_MARKS[text[start : start + 2]]
    depth = 0
    for mark in marks.finditer(text, start):
        depth += -1 if mark.group() == closer else 1
        if depth == 0:
            return mark.end(), True
        if depth > MAX_NESTING:  # Without this limit, many open comments would take quadratic time.
            break
    return _next_declaration(text, start), False


def raw_string_end(text: str, start: int) -> tuple[int, bool]:
    """Where the backquoted string at `start` ends, and whether it is closed."""
    closer = text.find("`", start + 1)
    return (closer + 1, True) if closer >= 0 else (_next_declaration(text, start), False)


def string_end(text: str, start: int) -> tuple[int, bool]:
    """Where the string at `start` ends, and whether it is closed.

    A string may span lines. But if its closing quote plainly opens another string, this one ends with its line.
    """
    # A quote after a backslash is already a mistake. The search is kept short, as many would take quadratic time.
    whole = _STRING.match(text, start, start + _SHORT_STRING if text[start - 1 : start] == "\\" else len(text))
    if whole:
        spans_lines = "\n" in whole.group() or "\r" in whole.group()
        if not (spans_lines and _INSIDE_A_STRING.match(text, whole.end())):
            return whole.end(), True
    return start + len(text[start : end_of_line(text, start)].rstrip(" \t;,)]}")), False


def _next_declaration(text: str, start: int) -> int:
    found = _NEXT_DECLARATION.search(text, start)
    return found.start() if found else len(text)


def _two_words(lexed: Lexed, start: int, end: int) -> int:
    return lexed.add(" ".join(lexed.text[start:end].split()), start, end)


def _unusual_name(lexed: Lexed, start: int, end: int, keywords: frozenset[str]) -> int:
    word = lexed.text[start:end]
    if _HASH.fullmatch(word):
        is_address = not word.startswith("expr")
        if len(word) == (_ADDRESS_LENGTH if is_address else _CONSTANT_HASH_LENGTH):
            return lexed.add("ADDRESS" if is_address else "CONSTANT_HASH", start, end)
        if is_address:
            message = f"an address has {_ADDRESS_LENGTH} characters, and this has {len(word)}"
            advice = f"a word that starts with `{word[:3]}` is an address; for a name, write {quoted('%' + word)}"
            lexed.problems.append(Problem(start, end, message, advice))
        else:
            message = f"{quoted(word)} starts with `expr`, so it reads as the hash of a global constant"
            lexed.problems.append(write_instead(Span(start, end), message, f"%{word}"))
    elif len(word) > _MAX_NAME_LENGTH:
        message = f"a name has at most {_MAX_NAME_LENGTH} characters, and this has {len(word):,}"
        lexed.problems.append(Problem(start, end, message))
    return lexed.add(word if word in keywords else "NAME", start, end)


def _specification(lexed: Lexed, start: int, end: int) -> int:
    word = "security" if lexed.text.startswith("security", start) else "specification"
    if _wants_name(lexed.tokens):
        return lexed.add("NAME", start, start + len(word))
    return _pass_over_block(lexed, start, word, f"`{word}` blocks")


def _wants_name(tokens: list[Node]) -> bool:
    """Whether a name and a `{` could follow, as in `record security {`."""
    if tokens and tokens[-1].kind in ("record", "event", "asset", "namespace", "by", ":", "*", "::"):
        return True
    return next((token.kind for token in reversed(tokens) if token.kind not in ("NAME", "ESCAPED_NAME")), "") == "by"


def _labelled_block(lexed: Lexed, start: int, end: int) -> int:
    if lexed.text.startswith("with", start):
        return _pass_over_block(lexed, start, "with", "invariants")
    if _wants_name(lexed.tokens):
        return lexed.add("NAME", start, start + len("shadow"))
    return _pass_over_block(lexed, start, "shadow", "shadow fields")


def _pass_over_block(lexed: Lexed, start: int, word: str, what: str) -> int:
    depth, end = 0, len(lexed.text)
    for brace in _BRACE.finditer(lexed.text, start):
        depth += {"{": 1, "}": -1}.get(brace.group(), 0)
        if depth == 0 and brace.group() == "}":
            end = brace.end()
            break
    message = f"{what} are old syntax, which Archetype 1.4.2 and later refuse"
    advice = "remove the block; `require` and `fail if` sections check conditions at run time"
    fix = replacement(Span(start, end), "", "Remove the block")
    lexed.problems.append(Problem(start, start + len(word), message, advice, fix))
    return end


def _block_comment(lexed: Lexed, start: int, opener_end: int) -> int:
    end, is_closed = comment_end(lexed.text, start)
    lexed.comments.append(Span(start, end))
    if not is_closed:
        opener = lexed.text[start:opener_end]
        advice = f"end it with `{_COMMENT_MARKS[opener][0]}`; comments nest, so each `{opener}` inside needs one too"
        lexed.problems.append(Problem(start, opener_end, UNCLOSED_COMMENT, advice))
    return end


def _long_string(lexed: Lexed, start: int, _: int) -> int:
    end, is_closed = string_end(lexed.text, start)
    if not is_closed:
        lexed.problems.append(unclosed_string(Span(start, end)))
    return lexed.add("STRING", start, end)


def _raw_string(lexed: Lexed, start: int, opener_end: int) -> int:
    end, is_closed = raw_string_end(lexed.text, start)
    if not is_closed:
        lexed.problems.append(Problem(start, opener_end, UNCLOSED_STRING, "end it with a backquote"))
    return lexed.add("RAW_STRING", start, end)


def _annotation(lexed: Lexed, start: int, end: int) -> int:
    text = lexed.text[start:end]
    if _is_in_michelson(lexed.tokens):
        return lexed.add("ANNOTATION", start, end)
    if text[0] == "!":
        return _foreign_operator(lexed, start, start + 1)
    message = f"{quoted(text)} reads as a Michelson annotation"
    if text[0] not in ":?":
        lexed.problems.append(Problem(start, end, f"{message}, which belongs in inline Michelson"))
        return lexed.add("NAME", start, end)
    fix = replacement(Span(start + 1, start + 1), " ", "Add a space", safe=True)
    lexed.problems.append(Problem(start, end, message, f"put a space after the `{text[0]}`", fix))
    return lexed.add(text[0], start, start + 1)


def _is_in_michelson(tokens: list[Node]) -> bool:
    """Whether tokens of Michelson lead back to an annotation, or to the `{` after `michelson` or its type."""
    has_brace = False
    for token in reversed(tokens):
        if token.kind not in _MICHELSON_KINDS:
            if token.kind == ">":
                return has_brace and any(other.kind in ("michelson", "lambda_michelson") for other in tokens)
            return token.kind in ("ANNOTATION", "michelson")
        has_brace = has_brace or token.kind == "{"
    return False


def _foreign_operator(lexed: Lexed, start: int, end: int) -> int:
    written = lexed.text[start:end]
    meant = _FOREIGN_OPERATORS[written]
    spaced = meant
    if meant.isalpha():
        before = " " if lexed.text[start - 1 : start].isalnum() else ""
        after = "" if lexed.text[end : end + 1].isspace() else " "
        spaced = before + meant + after
    # `not` and `<<|` do not bind as `!` and `<<` do elsewhere, so the result is left for the author to look at.
    fix = replacement(Span(start, end), spaced, f"Write `{meant}`", safe=meant in ("=", "<>"))
    lexed.problems.append(Problem(start, end, f"Archetype has no `{written}`", f"write `{meant}`", fix))
    lexed.tokens.append(Node(meant, start, end, meant))
    return end


def _single_quoted(lexed: Lexed, start: int, end: int) -> int:
    string = f'"{lexed.text[start + 1 : end - 1]}"'
    lexed.problems.append(single_quotes(lexed.text, Span(start, end), string))
    lexed.tokens.append(Node("STRING", start, end, string))
    return end


def _hash_comment(lexed: Lexed, start: int, end: int) -> int:
    lexed.problems.append(write_instead(Span(start, start + 1), "`#` does not start a comment", "//"))
    lexed.comments.append(Span(start, end))
    return end


def _underscored_name(lexed: Lexed, start: int, end: int) -> int:
    lexed.problems.append(
        write_instead(
            Span(start, end), "a name cannot start with `_` unless it is escaped", f"%{lexed.text[start:end]}"
        )
    )
    return lexed.add("NAME", start, end)
