"""Recognises syntax that other languages have: braces around a branch, a `require` anywhere, a line with no `;`."""

from collections.abc import Iterator
from itertools import count

from abacist.languages.archetype.syntax.nesting import CLOSERS, boundary
from abacist.syntax.advice import Rule, adjacent, insertion, on_one_line, problem_at, write_instead
from abacist.syntax.recovery import Mistake
from abacist.syntax.tree import Node, Problem
from abacist.text.spans import Edit, Fix, Span
from abacist.text.wording import quoted

BRACES_MAKE_A_RECORD = "`{ .. }` makes a record here, and cannot hold instructions"
USE_BEGIN = "write `begin .. end` around instructions"
CONDITION_ERROR = '"INVALID_CONDITION"'  # What a section fails with if it is given no error.
# The old names of the built-ins that take a type in `< >`.
RENAMED_TYPED_FUNCTIONS = {"entrypoint": "get_entrypoint", "callview": "call_view", "emptylist": "make_list"}

_ASSIGNMENTS = (":=", "+=", "-=", "*=", "/=", "&=", "|=", "?:=")
_INSTRUCTION_WORDS = (
    *("var", "const", "if", "for", "iter", "while", "return", "transfer", "detach", "match", "emit"),
    *("fail", "fail_some", "do_require", "do_fail_if"),
)
_BEFORE_BRANCH = ("then", "else", "do", "->")
_ERROR_WORDS = {"require": "otherwise", "fail if": "with"}


# ------------------------------------------------------------------------------------------------------- Conditions


def _condition_without_label(mistake: Mistake) -> Problem | None:
    tokens = mistake.tokens
    brace = _open_brace(mistake)
    if brace < 1 or tokens[brace - 1].kind not in _ERROR_WORDS:
        return None
    first = boundary(mistake, mistake.place - 1, -1, (";",)) + 1
    if mistake.place == first:
        is_condition = mistake.found.kind in ("(", "not", "NAT", "TEZ", "DURATION", "DATE", "true", "false")
    else:  # Where two operands stand in a row, the first is a label that lacks its `:`.
        is_call = mistake.found.kind == "(" and adjacent(tokens[first], mistake.found)
        is_operand = mistake.found.kind in ("NAME", "ESCAPED_NAME", "NAT", "TEZ", "(", "not")
        is_condition = mistake.place == first + 1 and (is_call or not is_operand)
    if not is_condition:
        return None
    section, last = tokens[brace - 1].kind, boundary(mistake, first, 1, (";",)) - 1
    number = sum(token.kind == ";" for token in tokens[brace:first]) + 1
    taken = {token.text for token in tokens}
    label = next(label for label in (f"{section[0]}{n}" for n in count(number)) if label not in taken)
    # Without an error of its own, a condition fails with its label.
    has_error = boundary(mistake, first, 1, (";", _ERROR_WORDS[section])) <= last
    return problem_at(
        Span(tokens[first].start, tokens[max(last, first)].end),
        f"a condition of `{section}` needs a label",
        f"write `{label} : condition {_ERROR_WORDS[section]} error`",
        insertion(tokens[first].start, f"{label} : ", preferred=has_error),
    )


def _section_in_body(mistake: Mistake) -> Problem | None:
    """`require(..)` anywhere, and `require { .. }` among instructions."""
    tokens = mistake.tokens
    place = mistake.place if mistake.found.kind in _ERROR_WORDS else mistake.place - 1
    if place < 1 or tokens[place].kind not in _ERROR_WORDS:
        return None
    word, bracket = tokens[place], tokens[place + 1]
    is_among_instructions = place == mistake.place and "if" in mistake.expected
    if bracket.kind != "(" and not (bracket.kind == "{" and is_among_instructions):
        return None
    guard = f"do_{word.kind.replace(' ', '_')}"
    close = boundary(mistake, place + 2, 1, ())
    fix = None
    if bracket.kind + tokens[close].kind == "{}":
        fix = _guards_for_section(mistake, place, close, guard)
    elif tokens[close].kind == ")" and _may_be_instruction(mistake, place):
        has_error = boundary(mistake, place + 2, 1, (",",)) < close
        error = () if has_error else (Edit(tokens[close].start, tokens[close].start, f", {CONDITION_ERROR}"),)
        fix = Fix(f"Write `{guard}`", (Edit(word.start, word.end, guard), *error), preferred=has_error)
    return problem_at(word, f"`{word.kind}` opens a section", f"in a body, write `{guard}(condition, error)`", fix)


def _may_be_instruction(mistake: Mistake, place: int) -> bool:
    has_later_effect = any(token.kind == "effect" for token in mistake.tokens[place:])
    return mistake.tokens[place - 1].kind in ("{", ";", "begin", *_BEFORE_BRANCH) and not has_later_effect


def _guards_for_section(mistake: Mistake, place: int, close: int, guard: str) -> Fix | None:
    """One guard for each condition, which fails with the same error."""
    tokens, calls, keeps_errors = mistake.tokens, [], True

    def source(first: int, last: int) -> str:
        return mistake.text[tokens[first].start : tokens[last].end]

    for first, last in _items(mistake, place + 2, close):
        label = tokens[first].text if tokens[first + 1].kind == ":" else ""
        start = first + 2 if label else first
        word = boundary(mistake, start, 1, (";", _ERROR_WORDS[tokens[place].kind]))
        if word in (start, last):
            return None
        error = f'({CONDITION_ERROR}, "{label}")' if label else CONDITION_ERROR
        calls.append(f"{guard}({source(start, word - 1)}, {source(word + 1, last) if word < last else error})")
        keeps_errors = keeps_errors and (word < last or bool(label))
    whole = Span(tokens[place].start, tokens[close].end)
    has_comment = any(mark in mistake.text[whole.start : whole.end] for mark in ("//", "/*", "(*"))
    if not calls or has_comment or not _may_be_instruction(mistake, place):
        return None
    written = "; ".join(calls)
    if len(calls) > 1 and tokens[place - 1].kind in ("then", "else"):
        written = f"begin {written} end"
    return Fix(f"Write `{guard}`", (Edit(*whole, written + _separator(tokens[close + 1])),), preferred=keeps_errors)


def _items(mistake: Mistake, first: int, close: int) -> Iterator[tuple[int, int]]:
    """The first and last token of each item, from `first` up to the bracket at `close`."""
    while first < close:
        end = boundary(mistake, first, 1, (";",))
        if end > first:
            yield first, end - 1
        first = end + 1


def _word_without_brackets(mistake: Mistake) -> Problem | None:
    word = mistake.token(-1)
    advice = {"assert": "write `do_require(condition, error)`", "failwith": "write `fail(error)`"}.get(word.text)
    if advice and mistake.token(-2).kind in ("{", ";", "begin", *_BEFORE_BRANCH) and "(" in mistake.expected:
        return problem_at(word, f"Archetype has no `{word.text}`", advice)
    return None


def _renamed_typed_function(mistake: Mistake) -> Problem | None:
    """`entrypoint<list<nat>>(..)`. With a simple type it reads as a comparison, and the checker reports it."""
    word = mistake.token(-2)
    new = RENAMED_TYPED_FUNCTIONS.get(word.text)
    if new is None or mistake.token(-1).kind != "<":
        return None
    message = f"`{word.text}` is the old name of `{new}`"
    if new == "make_list":
        return problem_at(word, message, "write `make_list<T>([])`")
    return write_instead(word, message, new, preferred=True)


# ----------------------------------------------------------------------------------------------------------- Braces


def _braces_around_branch(mistake: Mistake) -> Problem | None:
    tokens, brace = mistake.tokens, _open_brace(mistake)
    if brace < 1 or tokens[brace - 1].kind not in _BEFORE_BRANCH:
        return None
    close = boundary(mistake, brace + 1, 1, ())
    kinds = [token.kind for token in tokens[brace + 1 : brace + 5]]
    is_field = kinds[1:2] == ["="] or tokens[boundary(mistake, brace + 1, 1, ("with", ";"))].kind == "with"
    is_method_call = kinds[1:] == [".", "NAME", "("] and tokens[close - 1].kind == ";"
    has_instruction = boundary(mistake, brace + 1, 1, (*_ASSIGNMENTS, *_INSTRUCTION_WORDS)) < close
    if is_field or not (has_instruction or is_method_call):
        return None
    fix = _replaced_braces(mistake, brace, "begin", "end")
    return problem_at(tokens[brace], BRACES_MAKE_A_RECORD, USE_BEGIN, fix)


def _brace_for_keyword(mistake: Mistake) -> Problem | None:
    found, expected = mistake.found, mistake.expected
    if found.kind != "{" or "true" in expected:
        return None
    if "then" in expected:
        fix = _replaced_braces(mistake, mistake.place, "then begin", "end")
        return problem_at(found, "expected `then`, found `{`", "write `if condition then begin .. end`", fix)
    if "do" in expected:
        fix = _replaced_braces(mistake, mistake.place, "do", "done")
        return problem_at(found, "expected `do`, found `{`", "write `do .. done`", fix)
    return None


def _replaced_braces(mistake: Mistake, brace: int, opening: str, closing: str) -> Fix | None:
    tokens, close = mistake.tokens, boundary(mistake, brace + 1, 1, ())
    if tokens[close].kind != "}" or close == brace + 1:
        return None
    closing += _separator(tokens[close + 1])
    edits = word_for(mistake.text, tokens[brace].start, opening), word_for(mistake.text, tokens[close].start, closing)
    return Fix(f"Write `{opening} .. {closing.removesuffix(';')}`", edits, preferred=True)


def word_for(text: str, offset: int, word: str) -> Edit:
    """Replace the symbol at `offset` by a word, with the spaces that a word needs."""
    before, after = text[offset - 1 : offset], text[offset + 1 : offset + 2]
    left, right = " " if before.strip() else "", " " if after.strip() not in ("", ";") else ""
    return Edit(offset, offset + 1, left + word + right)


def _open_brace(mistake: Mistake) -> int:
    """The place of the `{` that the mistake is directly inside, or -1."""
    place = boundary(mistake, mistake.place - 1, -1, ())
    return place if place >= 0 and mistake.tokens[place].kind == "{" else -1


def _separator(following: Node) -> str:
    """Other languages need no `;` after a `}`."""
    return ";" if following.kind in ("NAME", "ESCAPED_NAME", *_INSTRUCTION_WORDS) else ""


# ------------------------------------------------------------------------------------------------------- Separators


def missing_semicolon(mistake: Mistake) -> Problem | None:
    """The parser stops at the next line, but the fault is at the end of the one before."""
    before, found, after, expected = mistake.token(-1), mistake.found, mistake.token(1), mistake.expected
    if ";" not in expected or not mistake.place or on_one_line(mistake, before, found):
        return None
    if not any(closer in expected for closer in CLOSERS) or "effect" in expected:
        return None
    is_name = found.kind in ("NAME", "ESCAPED_NAME")
    is_instruction = found.kind in _INSTRUCTION_WORDS or (is_name and after.kind in _ASSIGNMENTS)
    is_item = is_name and after.kind in (".", "(", "[", ":", "=", "is", "?is") and ")" not in expected
    is_row = (before.kind, found.kind) == ("}", "{")
    if not (is_instruction or is_item or is_row):
        return None
    # After a branch, `;` ends the `if`, though the next line may be meant to be inside it.
    is_after_branch = mistake.tokens[boundary(mistake, mistake.place - 1, -1, (";", "if"))].kind == "if"
    is_sure = (is_instruction or after.kind == ":") and not is_after_branch
    fix = insertion(before.end, ";", preferred=is_sure)
    return problem_at(before, f"expected `;` after {quoted(before.text, 30)}", "", fix)


RULES: tuple[Rule, ...] = (
    _condition_without_label,
    _section_in_body,
    _word_without_brackets,
    _renamed_typed_function,
    _braces_around_branch,
    _brace_for_keyword,
)
