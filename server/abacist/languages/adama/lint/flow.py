"""Code that runs when it seems not to, or never: after an empty body, after a jump, and in the next `case`."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from abacist.languages.adama.codes import CASE_FALLS_THROUGH, EMPTY_BRANCH, UNREACHABLE_CODE
from abacist.languages.adama.lint.uses import LABELS, Uses
from abacist.semantics.diagnostics import Diagnostic, Related, Severity, finding
from abacist.semantics.indentation import looks_like_branch, misleading_indentation
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Edit, Fix, Span, replacement

JUMPS = ("break", "continue", "return", "abort", "block_statement")
_WITH_BODY = ("if", "while", "for", "foreach")
_MEANT = re.compile(r"fall(s|ing)?[ -]?thr", re.IGNORECASE)


def always_jumps(node: Node) -> bool:
    """Whether the statement after this one cannot be reached through it."""
    if node.kind == "block":
        return any(map(always_jumps, node.children))
    if node.kind == "if":
        return all(map(always_jumps, node.children[2:]))
    if node.kind == "switch":
        statements = node.children[1].children
        is_left = any(part.kind == "break" for part in node.walk())
        return not is_left and any(part.kind == "default" for part in statements) and always_jumps(statements[-1])
    return node.kind in JUMPS


def bodies(uses: Uses) -> Iterator[Diagnostic]:
    owners = [node for node in uses.of_kind(*_WITH_BODY) if _last_body(node)[1].kind != "block"]
    if not owners:
        return
    followers = {first: second for block in uses.of_kind("block") for first, second in pairwise(block.children)}
    for node in owners:
        (keyword, body), follower = _last_body(node), followers.get(node, ABSENT)
        is_misleading = bool(follower) and looks_like_branch(uses.text, node, body, follower)
        if body.kind != "empty_statement":
            if is_misleading and not always_jumps(body) and follower.kind not in (*LABELS, "break", "empty_statement"):
                yield misleading_indentation(keyword, body, follower, "braces")
        elif follower and (is_misleading or follower.kind == "block" or _is_real_test(node)):
            yield finding(
                EMPTY_BRANCH,
                body,
                f"this `;` is the whole body of the `{keyword}`, so what follows runs whatever the condition gives",
                help="remove the `;`",
                fixes=[replacement(body, "", "Remove the `;`")],
                related=[Related(Span(follower.start, follower.end), "this always runs")],
            )


def _is_real_test(node: Node) -> bool:
    """A loop may do all its work in its heading, but an `if` is written for its body."""
    return node.kind == "if" and node.children[0].kind != "boolean"


def _last_body(node: Node) -> tuple[str, Node]:
    """The statement that ends an `if` or a loop, with the keyword that it belongs to."""
    keyword = node.kind
    while node.kind in _WITH_BODY:
        keyword, node = node.kind, node.children[-1] or node.children[-2]
    return keyword, node


def code_after_jumps(uses: Uses) -> Iterator[Diagnostic]:
    for block in uses.of_kind("block"):
        for first, second in pairwise(block.children):
            if second.kind not in (*LABELS, "empty_statement") and always_jumps(first):
                message = "this code can never run, so the Java that the compiler emits is invalid"
                related = [Related(Span(first.start, first.end), "this always jumps away")]
                advice = "move it before the jump, or remove it"
                yield finding(
                    UNREACHABLE_CODE, second, message, help=advice, related=related, severity=Severity.WARNING
                )


def cases(uses: Uses) -> Iterator[Diagnostic]:
    for switch in uses.of_kind("switch"):
        statements = switch.children[1].children if switch.children[1].kind == "block" else ()
        starts = [index for index, statement in enumerate(statements) if statement.kind in LABELS]
        for start, end in pairwise(starts):
            arm, label = statements[start + 1 : end], statements[end]
            if not arm or any(map(always_jumps, arm)) or not _does_more(statements[end:]):
                continue
            if not _MEANT.search(uses.text, statements[start].end, label.start):
                yield finding(
                    CASE_FALLS_THROUGH,
                    Span(statements[start].start, arm[-1].end),
                    "this case does not end in `break`, so the next one runs too",
                    help="add `break;`, or the comment `// falls through`",
                    fixes=[Fix("Add `break`", (Edit(arm[-1].end, arm[-1].end, " break;"),))],
                    related=[Related(Span(label.start, label.end), "it goes on here")],
                )


def _does_more(statements: Sequence[Node]) -> bool:
    return next((statement.kind != "break" for statement in statements if statement.kind not in LABELS), False)
