"""Recognises the mistakes that Adama invites, from the tokens around the place where the parser stopped.

Each rule returns a problem that says what to write, or None if it does not apply. The first that applies wins.
"""

import re

from abacist.languages.adama.syntax.lexer import GENERIC_WORDS, JAVA_WORDS, RESERVED_WORDS, TYPE_WORDS
from abacist.syntax.advice import (
    Rule,
    adjacent,
    closes_nothing,
    first_explanation,
    insertion,
    misspelling,
    nearest_outside,
    on_one_line,
    parenthesized,
    problem_at,
    removal,
    trailing_comma,
    write_instead,
)
from abacist.syntax.recovery import Mistake
from abacist.syntax.tables import END
from abacist.syntax.tree import Node, Problem
from abacist.text.spans import Edit, Fix, Span, replacement
from abacist.text.wording import nearest, quoted

_NUMBERS = ("INT", "LONG", "DOUBLE")
_OPENERS = ("(", "[", "{", "OBJECT_START")
_CLOSERS = (")", "]", "}")
_RELATIONS = ("<", "<=", ">", ">=")
_EQUALITIES = ("==", "!=", "=?")
_PREFIXES = ("-", "!", "++", "--")
# What an operand of a comparison cannot hold, outside brackets.
_LOOSER = (*_EQUALITIES, "&&", "||", "^^", "?", ":", "=", "+=", "-=", "*=", "<-", ";", ",", "return", "assert", "where")
_PAIRS = ("==", "!=", "<=", ">=", "+=", "-=", "*=", "->", "<-", "::", "||", "=?", "[]")
_FOREIGN_WORDS = {"and": "&&", "or": "||", "xor": "^^", "mod": "%"}
_INSTEAD_OF_COMPOUND = {
    "/=": "for whole numbers write `x = Math.floorDiv(x, y)`, and for doubles `x = (x / y).getOrDefaultTo(0.0)`",
    "%=": "`%` gives a maybe, so write `x = (x % y).getOrDefaultTo(0)`",
}
_STATEMENT_WORDS = ("TYPE_WORD", "let", "if", "for", "foreach", "while", "return", "public", "private")
_EVENTS = ("@connected", "@disconnected", "@can_attach", "@delete")
_REMOVED = {
    "@authorize": "write `@authorization (Message m) { .. }`, which returns the agent and the password's hash",
    "@password": "set the password through a channel, and check it in `@authorization`",
}


def explain(mistake: Mistake) -> Problem | None:
    return first_explanation(_RULES, mistake)


def _wants_operand(mistake: Mistake) -> bool:
    return "LONG" in mistake.expected and "true" in mistake.expected


def _has_operand(mistake: Mistake) -> bool:
    return "&&" in mistake.expected


# -------------------------------------------------------------------------------------------------------------- Tokens


def _ingestion_for_comparison(mistake: Mistake) -> Problem | None:
    if mistake.found.kind == "<-" and "<" in mistake.expected and _has_operand(mistake):
        message = "`<-` is ingestion, not a comparison with a negative"
        # With a space after it, it may as well be a slip for `<=`.
        return write_instead(mistake.found, message, "< -", safe=adjacent(mistake.found, mistake.token(1)))
    return None


def _split_symbol(mistake: Mistake) -> Problem | None:
    for first, second in ((mistake.token(-1), mistake.found), (mistake.found, mistake.token(1))):
        pair = first.text + second.text
        is_wanted = first is not mistake.found or pair in mistake.expected
        is_split = first.text and second.text and on_one_line(mistake, first, second) and not adjacent(first, second)
        if pair in _PAIRS and is_wanted and is_split:
            return write_instead(Span(first.start, second.end), f"`{pair}` cannot have a space in it", pair)
    return None


def _glued_to_number(mistake: Mistake) -> Problem | None:
    number, found = mistake.token(-1), mistake.found
    if not (number.kind in _NUMBERS and found.kind == "NAME" and adjacent(number, found)):
        return None
    at, rest = Span(number.start, found.end), found.text
    if re.fullmatch(r"(_[0-9]+)+L?", rest):
        return write_instead(at, "a number cannot hold `_`", number.text + rest.replace("_", ""), safe=True)
    if rest == "l" and number.kind == "INT":
        return write_instead(at, "a long ends with a capital `L`", f"{number.text}L", safe=True)
    if rest in ("f", "F", "d", "D") and number.kind == "DOUBLE":
        return write_instead(at, "a double has no suffix", number.text, safe=True)
    if number.text == "0" and re.fullmatch("X[0-9a-fA-F]+", rest):
        return write_instead(at, "a hexadecimal number starts with `0x`", f"0x{rest[1:]}", safe=True)
    return problem_at(at, f"{quoted(number.text + rest)} is neither a number nor a name")


def _enum_prefix(mistake: Mistake) -> Problem | None:
    enum, colons, name, star = (mistake.token(distance) for distance in range(-4, 0))
    if mistake.place >= 4 and (colons.kind, star.kind) == ("::", "*") and mistake.found.kind in ("NAME", *_NUMBERS):
        message = (
            f"{quoted(f'{enum.text}::{name.text}*')} reads as all values whose names start with {quoted(name.text)}"
        )
        return problem_at(Span(enum.start, star.end), message, "an enum is not a number: multiply its `.to_int()`")
    return None


# ----------------------------------------------------------------------------------------------------------- Operators


def _foreign_operator(mistake: Mistake) -> Problem | None:
    before, found = mistake.token(-1), mistake.found
    both = Span(before.start, found.end)
    pair = before.text + found.text if mistake.place and adjacent(before, found) else ""
    if pair in ("/=", "%="):
        return problem_at(both, f"Adama has no `{pair}`", _INSTEAD_OF_COMPOUND[pair])
    if pair == "**":
        return problem_at(both, "Adama has no `**`", "write `Math.pow(a, b)`")
    if _wants_operand(mistake):
        if pair in ("<<", ">>"):
            return problem_at(both, f"Adama has no `{pair}`", "multiply by a power of two, or use `Math.floorDiv`")
        if pair in ("??", "?.", "=>"):
            instead = {"??": "write `a.getOrDefaultTo(b)`", "?.": "a plain `.` reads a field of a maybe"}
            return problem_at(both, f"Adama has no `{pair}`", instead.get(pair, "write `>=`, or `@lambda x: ..`"))
        if pair == "<>":
            return write_instead(both, "Adama has no `<>`", "!=", safe=True)
        if found.kind == "+" and "if" not in mistake.expected:
            return problem_at(found, "Adama has no prefix `+`", "remove it", removal(found))
    if _has_operand(mistake) and on_one_line(mistake, before, found):
        if found.kind == "|":
            return write_instead(found, "Adama has no `|`", "||")
        if found.text in _FOREIGN_WORDS:
            return write_instead(found, f"Adama has no `{found.text}`", _FOREIGN_WORDS[found.text])
    return None


def _assignment_for_comparison(mistake: Mistake) -> Problem | None:
    found = mistake.found
    if found.kind != "=" or "==" not in mistake.expected:
        return None
    if not (_has_operand(mistake) and on_one_line(mistake, mistake.token(-1), found)):
        return None
    if mistake.opener and mistake.opener.kind == "(":
        opener = nearest_outside(mistake, mistake.place, -1, _CLOSERS, _OPENERS, ())
        if mistake.tokens[opener - 1].kind in ("if", "while"):
            return write_instead(found, "`=` assigns, and cannot be part of an expression", "==")
    clause = nearest_outside(mistake, mistake.place, -1, _CLOSERS, _OPENERS, ("where", ";"))
    if mistake.tokens[clause].kind == "where":
        return write_instead(found, "`=` assigns, and cannot be part of a condition", "==")
    return None


def _two_prefixes(mistake: Mistake) -> Problem | None:
    before, found = mistake.token(-1), mistake.found
    if not (before.kind in _PREFIXES and found.kind in _PREFIXES and _wants_operand(mistake)):
        return None
    stops = (*_LOOSER, *_RELATIONS, "+", "-", "*", "/", "%")
    end = nearest_outside(mistake, mistake.place + 1, 1, _OPENERS, _CLOSERS, stops)
    operand = Span(found.start, mistake.tokens[end - 1].end)
    # `!!x` is a habit from other languages. Two signs are more likely a slip.
    fix = parenthesized(operand, safe=before.kind == found.kind == "!") if end > mistake.place + 1 else None
    advice = f"write `{before.text}({found.text}x)`"
    return problem_at(Span(before.start, found.end), "an operand takes only one prefix operator", advice, fix)


def _chained_comparison(mistake: Mistake) -> Problem | None:
    found = mistake.found
    if not _has_operand(mistake) or found.kind not in (*_RELATIONS, *_EQUALITIES) or found.kind in mistake.expected:
        return None
    if found.kind in _RELATIONS:
        advice = "join two comparisons with `&&`; only `low < x < high` chains, with `<` or `<=`"
        return problem_at(found, f"`{found.text}` cannot follow another comparison", advice)
    stops = [kind for kind in _LOOSER if kind not in _EQUALITIES]
    first = mistake.tokens[nearest_outside(mistake, mistake.place - 1, -1, _CLOSERS, _OPENERS, stops) + 1]
    fix = parenthesized(Span(first.start, mistake.token(-1).end))
    advice = "join two comparisons with `&&`, or put the first in parentheses"
    return problem_at(found, f"`{found.text}` cannot follow another test of equality", advice, fix)


# --------------------------------------------------------------------------------------------------------------- Words


def _reserved_name(mistake: Mistake) -> Problem | None:
    found = mistake.found
    if found.text not in RESERVED_WORDS or "NAME" not in mistake.expected or _wants_operand(mistake):
        return None
    if mistake.token(-1).kind == "." or mistake.token(1).kind not in ("=", ";", ",", ")", "(", "{", ":", "in"):
        return None
    reason = "is a keyword"
    if found.text in TYPE_WORDS | GENERIC_WORDS:
        reason = "names a type"
    elif found.text in JAVA_WORDS:
        reason = "is reserved by Java, to which a document is compiled"
    fix = replacement(found, f"{found.text}_")
    return problem_at(found, f"`{found.text}` cannot be declared: it {reason}", "choose another name", fix)


def _unknown_at_word(mistake: Mistake) -> Problem | None:
    found = mistake.found
    if found.kind != "AT_NAME":
        return None
    if found.text in _REMOVED:
        return problem_at(found, f"`{found.text}` is no longer part of Adama", _REMOVED[found.text])
    if close := nearest(found.text, (kind for kind in mistake.expected if kind.startswith("@"))):
        message = f"Adama has no {quoted(found.text)}"
        return misspelling(found, message, close)
    return None


def _for_in_loop(mistake: Mistake) -> Problem | None:
    for distance in (-4, -3):  # `for (x in rows)` reads as a declaration of `in`.
        keyword, opener, _, word = (mistake.token(distance + step) for step in range(4))
        if (keyword.kind, opener.kind, word.text) == ("for", "(", "in"):
            return write_instead(keyword, "a loop over items is a `foreach`", "foreach", preferred=True)
    return None


def _declared_loop_item(mistake: Mistake) -> Problem | None:
    """`for (let x of rows)`, `for (Row x : rows)` and `foreach (let x in rows)`."""
    for distance in (-4, -3):
        keyword, opener, declarer, name, word = (mistake.token(distance + step) for step in range(5))
        is_loop = keyword.kind in ("for", "foreach") and opener.kind == "("
        if is_loop and declarer.text.isidentifier() and name.text.isidentifier() and word.text in ("in", "of", ":"):
            whole, space = Span(keyword.start, word.end), "" if mistake.text[word.end : word.end + 1].isspace() else " "
            fix = replacement(whole, f"foreach ({name.text} in{space}", "Write a `foreach`", preferred=True)
            advice = f"write `foreach ({name.text} in ..)`"
            return problem_at(whole, "a loop over items is a `foreach`, which names only the item", advice, fix)
    return None


def _type_after_parameter(mistake: Mistake) -> Problem | None:
    found, name = mistake.found, mistake.token(-1)
    is_parameter = mistake.token(-2).kind in ("(", ",") and mistake.opener and mistake.opener.kind == "("
    if found.kind == ":" and is_parameter and "NAME" in mistake.expected and not _has_operand(mistake):
        return problem_at(found, "a parameter's type comes before its name", f"write it as in `int {name.text}`")
    return None


def _event_with_parameter(mistake: Mistake) -> Problem | None:
    found = mistake.found
    event, *parameter = (token.kind for token in mistake.tokens[:4])
    if mistake.place == 4 and found.kind == "{" and event in _EVENTS and parameter == ["(", "NAME", ")"]:
        at = Span(mistake.tokens[1].start, mistake.tokens[3].end)
        return problem_at(at, f"`{event}` takes no parameter", "remove it, and write `@who` for the principal")
    return None


def _misspelled_declaration(mistake: Mistake) -> Problem | None:
    """`recrod R {` reads as a field of the type `recrod`, until the brace."""
    word = mistake.token(-2)
    if mistake.place < 2 or mistake.found.kind not in ("{", "(") or "required" not in mistake.expected:
        return None
    if mistake.token(-1).kind != "NAME" or word.kind not in ("NAME", "RESERVED", "TYPE_WORD"):
        return None
    is_member = mistake.opener is not None
    if is_member and word.text in ("function", "procedure"):
        return write_instead(word, f"a record cannot hold a `{word.text}`", "method", preferred=True)
    if not is_member and word.text == "method":
        return write_instead(word, "a `method` belongs in a record or a message", "procedure", preferred=True)
    keywords = ["method", "policy"] if is_member else ["record", "message", "enum", "function", "procedure", "channel"]
    foreign = {} if is_member else {"struct": "record", "class": "record", "fn": "function", "def": "function"}
    if close := foreign.get(word.text) or nearest(word.text, keywords):
        message = f"expected `{close}`, found {quoted(word.text)}"
        return misspelling(word, message, close)
    if mistake.found.kind == "(":
        return _result_before_name(mistake, word, "method" if is_member else "procedure")
    return None


def _result_before_name(mistake: Mistake, result_type: Node, keyword: str) -> Problem:
    """`int total(..)`, as Java writes it."""
    advice = f"write `{keyword} {mistake.token(-1).text}(..) -> type`, or leave out the arrow if it gives nothing"
    closer = mistake.tokens[nearest_outside(mistake, mistake.place + 1, 1, _OPENERS, _CLOSERS, ())]
    fix = None
    if closer.kind == ")":
        arrow = Edit(closer.end, closer.end, "" if result_type.text == "void" else f" -> {result_type.text}")
        fix = Fix(f"Make it a `{keyword}`", (Edit(result_type.start, result_type.end, keyword), arrow))
    return problem_at(result_type, "a result's type comes after the parameters", advice, fix)


# ---------------------------------------------------------------------------------------------------------- Punctuation


def _function_without_result(mistake: Mistake) -> Problem | None:
    if list(mistake.expected) != ["->"] or mistake.tokens[0].kind != "function":
        return None
    if mistake.found.kind == ":":
        return write_instead(mistake.found, "a result's type follows an arrow", "->", safe=True)
    if mistake.found.kind == "{":
        fix = replacement(mistake.tokens[0], "procedure")
        return problem_at(
            mistake.found, "a function must have a result", "add `-> type`, or make it a `procedure`", fix
        )
    return None


def _comma_before_closer(mistake: Mistake) -> Problem | None:
    comma = mistake.token(-1)
    if comma.kind == "," and mistake.found.kind in (")", "]"):
        return trailing_comma(comma, mistake.text)
    return None


def _unopened_bracket(mistake: Mistake) -> Problem | None:
    """The general message would ask for the `(` of a call, just because one could come here."""
    found, opener = mistake.found, mistake.opener
    if found.kind in (")", "]") and _has_operand(mistake) and (opener is None or opener.kind == "{"):
        return problem_at(found, closes_nothing(found.text))
    return None


def _text_after_declaration(mistake: Mistake) -> Problem | None:
    """Lines follow a complete declaration, and end in a `}` that closes nothing. So a brace above is wrong."""
    found, last = mistake.found, mistake.tokens[-2] if len(mistake.tokens) > 1 else mistake.found
    if END not in mistake.expected or last.kind != "}" or found is last or mistake.token(-1).kind not in (";", "}"):
        return None
    message = f"the declaration has ended before {quoted(found.text, 30)}"
    problem = problem_at(found, message, "a `{` is missing above, or there is one `}` too many")
    return problem._replace(related=(Span(last.start, last.end), "this `}` closes nothing"))


def _missing_semicolon(mistake: Mistake) -> Problem | None:
    before, found = mistake.token(-1), mistake.found
    if ";" not in mistake.expected or "if" in mistake.expected or not mistake.place:
        return None
    if found.kind not in (END, "}") and on_one_line(mistake, before, found):
        return None
    if (mistake.opener and mistake.opener.kind != "{") or (found.kind == END and mistake.opener):
        return None
    if mistake.inserted and (mistake.inserted[0] != ";" or mistake.dropped):
        return None
    # Before a name or a value, it may be an operator that is missing.
    fix = insertion(before.end, ";", preferred=found.kind in (END, "}", *_STATEMENT_WORDS))
    return problem_at(before, f"expected `;` after {quoted(before.text, 30)}", "", fix)


_RULES: tuple[Rule, ...] = (
    _text_after_declaration,
    _unknown_at_word,
    _glued_to_number,
    _ingestion_for_comparison,
    _split_symbol,
    _enum_prefix,
    _two_prefixes,
    _foreign_operator,
    _assignment_for_comparison,
    _chained_comparison,
    _reserved_name,
    _for_in_loop,
    _declared_loop_item,
    _type_after_parameter,
    _event_with_parameter,
    _misspelled_declaration,
    _function_without_result,
    _comma_before_closer,
    _unopened_bracket,
    _missing_semicolon,
)
