"""Finds a statement that looks like part of a branch without brackets, but follows it."""

from abacist.semantics import codes
from abacist.semantics.diagnostics import Diagnostic, Related, finding
from abacist.text.spans import Span, Spanned

TAB_WIDTH = 4
_MAX_INDENT = 400  # The start of a line is not looked for further back than this.


def _before(text: str, at: Spanned) -> str:
    """What stands before a span on its line."""
    return text[max(at.start - _MAX_INDENT, 0) : at.start].rpartition("\n")[2].expandtabs(TAB_WIDTH)


def looks_like_branch(text: str, owner: Spanned, branch: Spanned, follower: Spanned) -> bool:
    """`owner` is the whole `if` or loop, `branch` the statement that ends it, and `follower` the next one."""
    before_owner, before_branch = _before(text, owner), _before(text, branch)
    if "\n" not in text[branch.end : follower.start]:
        return not before_owner.strip() and "\n" not in text[branch.start : branch.end]
    before_follower = _before(text, follower)
    if before_follower.strip() or len(before_follower) <= len(before_owner):
        return False
    # A line is indented under a branch on the line of its `if` only if it is clearly deeper.
    least = len(before_owner) + 2 if before_branch.strip() else len(before_branch)
    return len(before_follower) >= least


def misleading_indentation(keyword: str, branch: Spanned, follower: Spanned, brackets: str) -> Diagnostic:
    return finding(
        codes.MISLEADING_INDENTATION,
        follower,
        f"this looks like part of the `{keyword}` before it, but runs whatever its condition gives",
        help=f"put both between {brackets}, or start this on a line of its own at the depth of the `{keyword}`",
        related=[Related(Span(branch.start, branch.end), f"only this belongs to the `{keyword}`")],
    )
