"""Recognises the mistakes that Archetype invites, from the tokens around the place where the parser stopped.

Each rule returns a problem that says what to write, or None if it does not apply. The first that applies wins.
"""

from abacist.languages.archetype.syntax import glued_tokens, habits
from abacist.languages.archetype.syntax.lexer import DECLARATION_KEYWORDS, HAS_SECTIONS
from abacist.languages.archetype.syntax.nesting import CLOSERS, OPENERS, boundary
from abacist.syntax.advice import (
    Rule,
    adjacent,
    first_explanation,
    insertion,
    misspelling,
    nearest_outside,
    never_closed,
    on_one_line,
    parenthesized,
    problem_at,
    removal,
    write_instead,
)
from abacist.syntax.lexer import splits_number
from abacist.syntax.parser import BRACKETS
from abacist.syntax.recovery import Mistake
from abacist.syntax.tables import END
from abacist.syntax.tree import Node, Problem
from abacist.text.spans import Edit, Fix, Span, replacement
from abacist.text.wording import listed, nearest, quoted

_NAMES = ("NAME", "ESCAPED_NAME")
_ASSIGNMENTS = (":=", "+=", "-=", "*=", "/=", "&=", "|=")
_OPERATORS = (
    *("+", "-", "*", "/", "div", "%", "/%", "<<|", "|>>", "<=>"),
    *("<", "<=", ">", ">=", "=", "<>", "and", "or", "xor", "?"),
)
_SECTIONS = {
    "no transfer": "no transfer",
    "accept transfer": "accept transfer",
    "sourced": "sourced by",
    "called": "called by",
    "state is": "state is",
    "constant": "constant",
    "require": "require",
    "fail if": "fail if",
    "function": "function",
    "effect": "effect",
}
# What stands right before, and right after, an expression that has to be simple.
_BEFORE_SIMPLE = (*OPENERS, *_ASSIGNMENTS, ";", ",", "=", ":", "otherwise", "from", "to", "transfer", "return")
_AFTER_SIMPLE = (*CLOSERS, *_SECTIONS, ";", ",", "to", "with", "call", "from", "else", "|", END)


def explain(mistake: Mistake) -> Problem | None:
    return first_explanation(_RULES, mistake)


# ---------------------------------------------------------------------------------------------- Missing parentheses


def _chained_operator(mistake: Mistake) -> Problem | None:
    if "REFUSED" not in mistake.expected:
        return None
    operator = mistake.token(-1)
    if operator.kind in _ASSIGNMENTS:
        return problem_at(operator, "assignments do not chain", "write one assignment for each, with `;` between them")
    return problem_at(operator, f"`{operator.kind}` does not chain", "write `a = b and b = c`, or `(a = b) = c`")


def _not_simple(mistake: Mistake) -> Problem | None:
    """An operator where only a simple expression may stand, as in `some(1 + 2)` or `{ f = -1 }`."""
    kind, expected = mistake.found.kind, mistake.expected
    if kind in _OPERATORS and "?." in expected and "div" not in expected:
        first = boundary(mistake, mistake.place - 1, -1, _BEFORE_SIMPLE) + 1
    elif kind in ("-", "not", "if") and "true" in expected and "not" not in expected:
        first = mistake.place
    elif kind == "to" and "div" in expected:  # `transfer 2 * fee to x` has so far read as `(transfer 2) * fee`.
        first = boundary(mistake, mistake.place - 1, -1, (";", "transfer", "to")) + 1
        if first == 0 or mistake.tokens[first - 1].kind != "transfer":
            return None
    else:
        return None
    stops = _AFTER_SIMPLE if kind != "if" else tuple(stop for stop in _AFTER_SIMPLE if stop != "else")
    last = boundary(mistake, mistake.place, 1, stops) - 1
    if last < first or (last == mistake.place and kind != "to"):
        return None
    return _needs_parentheses(mistake, first, last, "an expression with an operator" if kind != "if" else "an `if`")


def _bare_tuple(mistake: Mistake) -> Problem | None:
    """A tuple is not simple either: `some((1, 2))`, `return (a, b)`, `(a, b)[0]`."""
    kind, tokens = mistake.found.kind, mistake.tokens
    if kind == "," and ")" in mistake.expected and "?." in mistake.expected:
        first = boundary(mistake, mistake.place, -1, ())
        last = boundary(mistake, mistake.place, 1, ())
        if first < 1 or tokens[first].kind != "(" or tokens[last].kind != ")":
            return None
        if splits_number(mistake.text, mistake.found):
            advice = "a number has no `,` in it; a tuple needs parentheses of its own, as in `((a, b))`"
            return problem_at(mistake.found, "unexpected `,`", advice)
        if tokens[first - 1].kind == "some":
            whole = Span(tokens[first].start, tokens[last].end)
            fix = parenthesized(whole, depth=2, safe=True)
            return problem_at(whole, "`some` takes one value", "for a tuple, write `some(((a, b)))`", fix)
        if tokens[first - 1].kind in _BEFORE_SIMPLE:
            return _needs_parentheses(mistake, first, last, "a tuple")
    elif kind in ("[", ".", "?.") and mistake.token(-1).kind == ")" and "div" in mistake.expected:
        first = boundary(mistake, mistake.place - 2, -1, ())
        has_comma = boundary(mistake, mistake.place - 2, -1, (",",)) > first >= 0
        if has_comma and not (first and tokens[first - 1].kind in ("do_require", "do_fail_if")):
            return _needs_parentheses(mistake, first, mistake.place - 1, "a tuple")
    return None


def _bare_tuple_type(mistake: Mistake) -> Problem | None:
    """A tuple type as a local's annotation, or as a second type argument."""
    expected = mistake.expected
    if mistake.found.kind != "*" or "?." in expected or not ("=" in expected or ">" in expected):
        return None
    if mistake.token(-1).kind not in (*_NAMES, ">", ")"):
        return None
    first = _type_boundary(mistake, -1, (":", ",")) + 1
    last = _type_boundary(mistake, 1, ("=", "?=", ">=", ";")) - 1
    if first == 0 or last <= mistake.place or mistake.tokens[first - 1].kind not in (":", ","):
        return None
    return _needs_parentheses(mistake, first, last, "a tuple type")


def _needs_parentheses(mistake: Mistake, first: int, last: int, what: str) -> Problem:
    whole = Span(mistake.tokens[first].start, mistake.tokens[last].end)
    wrapped = f"({mistake.text[whole.start : whole.end]})"
    fix = parenthesized(whole, safe=True)
    return problem_at(whole, f"{what} needs parentheses of its own here", f"write {quoted(wrapped)}", fix)


# ------------------------------------------------------------------------------------------------------ Old syntax


def _old_keyword(mistake: Mistake) -> Problem | None:
    before, found, after = mistake.token(-1), mistake.found, mistake.token(1)
    if found.text == "action" and after.kind in _NAMES and _is_between_declarations(mistake):
        return write_instead(found, "`action` is old syntax for `entry`", "entry", safe=True)
    if before.text == "refuse" and found.kind == "transfer":
        whole = Span(before.start, found.end)
        return write_instead(whole, "`refuse transfer` is old syntax", "no transfer", safe=True)
    return None


def _old_type(mistake: Mistake) -> Problem | None:
    before, found, after = mistake.token(-1), mistake.found, mistake.token(1)
    if before.text == "pkey" and (found.kind == "<" or found.text == "of"):
        if found.kind == "<":
            return write_instead(before, "`pkey` is old syntax", "asset_key", safe=True)
        whole = Span(before.start, after.end)
        return write_instead(whole, "`pkey of` is old syntax", f"asset_key<{after.text}>", safe=True)
    if before.text == "entrysig" and found.kind == "<":
        return write_instead(before, "`entrysig` is old syntax", "contract", safe=True)
    is_after_type = before.kind == "NAME" and mistake.token(-2).kind == ":"
    if is_after_type and found.kind in ("list", "set", "option", "partition", "aggregate") and after.kind != "<":
        whole = Span(before.start, found.end)
        return write_instead(whole, "a type's argument comes after it", f"{found.text}<{before.text}>", safe=True)
    return None


def _old_declaration(mistake: Mistake) -> Problem | None:
    before, found, after, expected = mistake.token(-1), mistake.found, mistake.token(1), mistake.expected
    if found.kind in ("otherwise", "with") and list(expected) == [":"] and mistake.token(-2).kind in ("{", ";"):
        return _old_label(mistake)
    if mistake.tokens[0].kind == "transition" and list(expected) == ["{"] and found.text in ("from", "on"):
        advice = "write `transition name() { from State to Next }`"
        return problem_at(found, f"`{found.text}` before a transition's `{{` is old syntax", advice)
    if found.kind == "{" and list(expected) == ["("] and mistake.token(-2).kind in DECLARATION_KEYWORDS:
        fix = insertion(before.end, "()", safe=True)
        return problem_at(found, f"expected the parameters of {quoted(before.text)}", "write `()` if it has none", fix)
    if found.kind == "[" and after.kind in ("%", "ESCAPED_NAME") and adjacent(found, after):
        return problem_at(Span(found.start, after.end), "extensions, `[% .. %]`, are old syntax", "remove it")
    return None


def _old_label(mistake: Mistake) -> Problem | None:
    """`r1 otherwise "E" : condition`, whose error now comes last."""
    tokens, found = mistake.tokens, mistake.found
    colon = boundary(mistake, mistake.place, 1, (":", ";"))
    last = boundary(mistake, colon, 1, (";",)) - 1
    if tokens[colon].kind != ":" or last <= colon:
        return None
    error = Span(found.start, tokens[colon - 1].end)
    written = mistake.text[error.start : error.end]
    edits = Edit(mistake.token(-1).end, error.end, ""), Edit(tokens[last].end, tokens[last].end, f" {written}")
    advice = f"write `label : condition {found.text} error`"
    fix = Fix(f"Move `{found.text}` after the condition", edits, safe=True)
    return problem_at(error, f"`{found.text}` before the condition is old syntax", advice, fix)


# ----------------------------------------------------------------------------------------------- Misplaced or wrong


def _keyword_as_name(mistake: Mistake) -> Problem | None:
    before, found, after = mistake.token(-1), mistake.found, mistake.token(1)
    if _is_keyword(found) and "NAME" in mistake.expected:
        is_declared = "true" not in mistake.expected and "option" not in mistake.expected
        is_named_here = before.kind in DECLARATION_KEYWORDS or after.kind in (":", "=", "?=", "in", "|", END)
        if (is_declared and is_named_here) or (
            on_one_line(mistake, before, found) and (before.kind == "." or _could_be_name(mistake))
        ):
            return _keyword_problem(found)
    # `left + 1` or `set := 1`: the keyword seemed to open a form of its own.
    is_operand_end = found.kind in (*_OPERATORS, *_ASSIGNMENTS, ".", ",", ")", ";", "]", "}", "then")
    if _is_keyword(before) and is_operand_end and set(mistake.expected) <= {"(", "<", "{"}:
        return _keyword_problem(before)
    return None


def _could_be_name(mistake: Mistake) -> bool:
    """Whether the keyword stands alone where an operand would."""
    is_after_operand = mistake.token(1).kind in (*_OPERATORS, *_ASSIGNMENTS, ".", ",", ")", "[", "]", ";", "}")
    is_structural = mistake.found.kind in ("then", "else", "do", "done", "end", "and", "or", "xor", "div")
    return "true" in mistake.expected and is_after_operand and not is_structural


def _keyword_problem(keyword: Node) -> Problem:
    message = f"`{keyword.text}` is a keyword"
    return problem_at(
        keyword, message, f"to use it as a name, write `%{keyword.text}`", replacement(keyword, f"%{keyword.text}")
    )


def _keyword_of_other_scope(mistake: Mistake) -> Problem | None:
    found, after = mistake.found, mistake.token(1)
    if found.kind in ("constant", "variable") and after.kind in _NAMES and "var" in mistake.expected:
        local = "const" if found.kind == "constant" else "var"
        return write_instead(found, f"`{found.text}` declares storage, and cannot stand in a body", local)
    if found.kind in ("const", "var") and after.kind in _NAMES and _is_between_declarations(mistake):
        declaration = "constant" if found.kind == "const" else "variable"
        return write_instead(found, f"`{found.text}` declares a local, and cannot stand outside a body", declaration)
    return None


def _misplaced_section(mistake: Mistake) -> Problem | None:
    found, after = mistake.found, mistake.token(1)
    is_in_entry = mistake.tokens[0].kind in HAS_SECTIONS
    if not (is_in_entry and mistake.opener and mistake.opener.kind == "{"):
        return None
    if found.kind in _SECTIONS and _is_directly_in_declaration(mistake):
        if mistake.token(-1).kind == ";" and _has_sections(mistake):
            return _semicolon_between_sections(mistake.token(-1))
        order = listed([f"`{name}`" for name in list(_SECTIONS.values())[2:]], "and")
        advice = f"sections come before any instruction, once each, in this order: `no transfer`, {order}"
        return problem_at(found, f"`{_SECTIONS[found.kind]}` is out of place", advice)
    if "effect" in mistake.expected and "if" not in mistake.expected and "from" not in mistake.expected:
        if found.kind == ";":
            return _semicolon_between_sections(found)
        if found.kind in ("var", "const", "if", "for", "transfer", "do_require", "return") or after.kind in (".", ":="):
            return _missing_effect(mistake)
    return None


def _semicolon_between_sections(semicolon: Node) -> Problem:
    return problem_at(semicolon, "sections have no `;` between them", "remove it", removal(semicolon, safe=True))


def _missing_effect(mistake: Mistake) -> Problem:
    found = mistake.found
    last = mistake.tokens[max(boundary(mistake, mistake.place, 1, ()) - 1, mistake.place)]
    edits = Edit(found.start, found.start, "effect { "), Edit(last.end, last.end, " }")
    advice, fix = "put them in `effect { .. }`", Fix("Add `effect`", edits, preferred=True)
    return problem_at(found, "instructions cannot follow a section directly", advice, fix)


def _stray_separator(mistake: Mistake) -> Problem | None:
    before, found, expected = mistake.token(-1), mistake.found, mistake.expected
    bracket = mistake.opener.kind if mistake.opener else ""
    if before.kind == ";" and (found.kind in ("end", "else", "|") or bracket + found.kind in ("{}", "[]")):
        messages = {
            "else": "`;` ends the `if`, so this `else` belongs to nothing",
            "]": "a list cannot end in `;`",
            "}": "a record cannot end in `;`" if "if" not in expected else "this body cannot end in `;`",
        }
        advice = "remove the `;`" + ("; for several instructions, use `begin .. end`" if found.kind == "else" else "")
        fix = removal(before, safe=found.kind != "else" or _has_one_open_if(mistake))
        return problem_at(before, messages.get(found.kind, "a branch cannot end in `;`"), advice, fix)
    if found.kind == ";" and END in expected and mistake.tokens[0].kind in DECLARATION_KEYWORDS:
        return problem_at(found, "a declaration does not end in `;`", "remove it", removal(found, safe=True))
    if found.kind == "," and ";" in expected and (bracket == "[" or (bracket == "{" and "div" not in expected)):
        if splits_number(mistake.text, found):
            return problem_at(found, "unexpected `,`", "a number has no `,` in it, and `;` separates items and fields")
        return write_instead(found, "items and fields are separated by `;`", ";", preferred=True)
    return None


def _foreign_syntax(mistake: Mistake) -> Problem | None:
    before, found, after, expected = mistake.token(-1), mistake.found, mistake.token(1), mistake.expected
    if adjacent(before, found) and before.kind == found.kind:
        pair = Span(before.start, found.end)
        if found.kind == ">" and "true" in expected:
            return write_instead(pair, "Archetype has no `>>`", "|>>")
        if found.kind == "*":
            return problem_at(pair, "Archetype has no `**`", "there is no power operator: multiply in a loop")
        if found.kind == "+":
            return problem_at(pair, "Archetype has no `++`", "write `+= 1`")
    if found.kind == "=" and after.kind == ">" and adjacent(found, after) and "->" in expected:
        return write_instead(Span(found.start, after.end), "Archetype has no `=>`", "->", safe=True)
    if found.kind == "+" and "true" in expected and before.kind in (*_BEFORE_SIMPLE, END):
        return problem_at(found, "Archetype has no prefix `+`", "remove it")
    if found.kind == ":=" and "=" in expected and "div" not in expected:
        return write_instead(found, "a declaration gives its value with `=`", "=", safe=True)
    return None


def _let_for_local(mistake: Mistake) -> Problem | None:
    """`let x = 1; ...` reads on to the end of the block in search of its `in`."""
    if "in" in mistake.expected and mistake.found.kind in CLOSERS:
        keyword = mistake.tokens[boundary(mistake, mistake.place - 1, -1, ("let",))]
        if keyword.kind == "let":
            return write_instead(keyword, "a local is declared with `const` or `var`", "const")
    return None


def _unclosed_bracket(mistake: Mistake) -> Problem | None:
    """Since `;` may stand inside any bracket, the parser can stop many lines below the one that is left open."""
    opener, found = mistake.opener, mistake.found
    closer = BRACKETS.get(opener.kind, "") if opener and not opener.missing else ""
    if not (opener and closer in mistake.expected and found.kind in (*CLOSERS, END)):
        return None
    kinds = [token.kind for token in mistake.tokens]
    if kinds.count(opener.kind) <= kinds.count(closer):
        return None
    last = mistake.token(-1)
    message = never_closed(opener.kind)
    if found.kind != END:
        related = Span(found.start, found.end), f"`{closer}` should come before this"
        return Problem(opener.start, opener.end, message, f"add its `{closer}`", None, related)
    is_only_one = sum(map(kinds.count, BRACKETS)) == sum(map(kinds.count, BRACKETS.values())) + 1
    fix = insertion(last.end, " }" if closer == "}" else closer)
    related = Span(last.start, last.end), "the declaration ends here"
    return Problem(opener.start, opener.end, message, f"add its `{closer}`", fix if is_only_one else None, related)


def _unknown_declaration(mistake: Mistake) -> Problem | None:
    found = mistake.found
    if not _is_between_declarations(mistake) or (mistake.place and on_one_line(mistake, mistake.token(-1), found)):
        return None
    if found.kind in CLOSERS:
        return None
    if found.kind == END:
        return problem_at(Span(0, 0), "this file declares nothing", "start it with `archetype` and the contract's name")
    message = f"expected a declaration, found {quoted(found.text, 30)}"
    if keyword := nearest(found.text, DECLARATION_KEYWORDS):
        return misspelling(found, message, keyword)
    return problem_at(found, message, "a declaration starts with a keyword such as `entry`, `variable` or `asset`")


_RULES: tuple[Rule, ...] = (
    _chained_operator,
    *glued_tokens.RULES,
    _old_keyword,
    _old_type,
    _old_declaration,
    *habits.RULES,
    _keyword_as_name,
    _keyword_of_other_scope,
    _misplaced_section,
    _foreign_syntax,
    _bare_tuple,
    _stray_separator,
    _bare_tuple_type,
    _not_simple,
    _let_for_local,
    habits.missing_semicolon,
    _unclosed_bracket,
    _unknown_declaration,
)


# --------------------------------------------------------------------------------------------------------- Helpers


def _has_one_open_if(mistake: Mistake) -> bool:
    """Whether an `else` here could belong to only one `if`."""
    kinds = [token.kind for token in mistake.tokens[: mistake.place]]
    return kinds.count("if") == kinds.count("else") + 1


def _is_keyword(token: Node) -> bool:
    return token.kind == token.text and token.text.isidentifier() and not token.text.isupper() and token.text != "_"


def _is_between_declarations(mistake: Mistake) -> bool:
    if mistake.place == 0:
        return "archetype" in mistake.expected
    return END in mistake.expected and mistake.tokens[0].kind in DECLARATION_KEYWORDS


def _has_sections(mistake: Mistake) -> bool:
    tokens = mistake.tokens
    return mistake.opener is not None and tokens[tokens.index(mistake.opener) + 1].kind in _SECTIONS


def _is_directly_in_declaration(mistake: Mistake) -> bool:
    return mistake.opener is next((token for token in mistake.tokens if token.kind == "{"), None)


def _type_boundary(mistake: Mistake, step: int, stops: tuple[str, ...]) -> int:
    openers, closers = ("<", "("), (">", ")")
    inward, outward = (openers, closers) if step > 0 else (closers, openers)
    return nearest_outside(mistake, mistake.place, step, inward, outward, stops)
