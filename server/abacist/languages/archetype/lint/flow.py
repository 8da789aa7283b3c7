"""Code that runs when it seems not to: after `return`, after a branch, and in one more round of `iter`."""

from collections.abc import Iterator
from itertools import pairwise

from abacist.languages.archetype.codes import ITER_FROM_ZERO, RETURN_FALLS_THROUGH
from abacist.languages.archetype.data.types import UNIT
from abacist.languages.archetype.library.pitfalls import compiler_crash
from abacist.languages.archetype.lint.uses import SEQUENCES, Uses, is_failure
from abacist.languages.archetype.names.declarations import head_of
from abacist.languages.archetype.syntax.nodes import bare, name_span
from abacist.semantics.diagnostics import Diagnostic, Related, finding
from abacist.semantics.indentation import looks_like_branch, misleading_indentation
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Edit, Fix, Span
from abacist.text.wording import quoted


def returns(uses: Uses) -> Iterator[Diagnostic]:
    found, body = uses.of_kind("return"), uses.tree.children[-1]
    if not found or (len(found) == 1 and body.children[-1] is found[0]):
        return
    first_default = min((node.start for node in found if not uses.branch_around(node)), default=len(uses.text))
    replacers = {sequence: _last_that_returns(sequence) for sequence in uses.of_kind(*SEQUENCES)}
    for node in found:
        follower, replacer = _what_follows(uses, node, replacers)
        if replacer:
            yield _falls_through(node, replacer, "a later `return` replaces this result", "this gives the result")
        elif follower and node.start < first_default:  # Whoever sets a default first knows that the code goes on.
            yield _falls_through(node, follower, "the code after it still runs", "this still runs")
    if uses.tree.kind in ("function", "view") and not _always_ends(body) and head_of(uses.unit).result != UNIT:
        token = uses.tree.children[-4]
        advice = "end each path in `return` or `fail`; a loop and an `if` without `else` may skip theirs"
        pitfall = compiler_crash(f"a path through {quoted(token.text)} that has no `return`", advice)
        yield finding(pitfall.code, name_span(token), pitfall.message, help=pitfall.help)


def _falls_through(node: Node, later: Node, effect: str, label: str) -> Diagnostic:
    return finding(
        RETURN_FALLS_THROUGH,
        node,
        f"`return` does not leave the function, so {effect}",
        help="put what follows in an `else`, or keep the result in a `var` and return it at the end",
        related=[Related(Span(later.start, later.end), label)],
    )


def _last_that_returns(sequence: Node) -> Node:
    ending = (child for child in reversed(sequence.children[1:]) if _always_ends(child) and not is_failure(child))
    return next(ending, ABSENT)


def _what_follows(uses: Uses, node: Node, replacers: dict[Node, Node]) -> tuple[Node, Node]:
    """An instruction that runs after this one, and one that always gives another result."""
    follower = ABSENT
    for parent, child in uses.steps_up(node):
        if parent.kind == "function":
            break
        if parent.kind in SEQUENCES:
            last, replacer = parent.children[-1], replacers[parent]
            if replacer.start >= child.end:
                return replacer, replacer
            if not follower and last is not child and last.kind != "nothing":
                follower = last
    return follower, ABSENT


def _always_ends(node: Node) -> bool:
    """Whether every path through an instruction sets the result or fails."""
    if node.kind in SEQUENCES:
        return any(map(_always_ends, node.children))
    if node.kind == "if":
        return all(map(_always_ends, node.children[1:]))
    if node.kind == "match":
        return all(_always_ends(branch.children[-1]) for branch in node.children[2:])
    return node.kind == "return" or is_failure(node)


def counting_loops(uses: Uses) -> Iterator[Diagnostic]:
    for token, first, last, _ in (loop.children for loop in uses.of_kind("iter")):
        if first:
            continue
        bound = uses.resolved(last)
        if bound.kind == "binary" and bound.children[1].kind == "-" and uses.value_of(bound.children[2]) == 1:
            continue
        yield finding(
            ITER_FROM_ZERO,
            Span(token.start, last.end),
            f"this loop counts from 0, so it runs once more than {uses.quote(last)} times",
            help="write the start out, as in `iter i from 1 to n`",
            fixes=[
                Fix("Count from 1", (Edit(token.end, token.end, " from 1"),)),
                Fix("Count from 0, as now", (Edit(token.end, token.end, " from 0"),)),
            ],
        )


def indentation(uses: Uses) -> Iterator[Diagnostic]:
    if "if" not in uses.by_kind:
        return
    for sequence in uses.of_kind(*SEQUENCES):
        for owner, follower in pairwise(sequence.children):
            if owner.kind != "if":
                continue
            branch = owner
            while branch.kind == "if":
                branch = branch.children[2] or branch.children[1]
            # Nothing could run after a failure in the branch, so what follows is meant for the other case.
            is_plain = branch.kind not in ("parentheses", "return") and not is_failure(bare(branch))
            if is_plain and looks_like_branch(uses.text, owner, branch, follower):
                yield misleading_indentation("if", branch, follower, "`begin` and `end`")
