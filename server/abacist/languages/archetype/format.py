"""How Archetype is laid out. The style is that of the example contracts in the compiler's repository."""

from collections.abc import Sequence
from types import MappingProxyType

from abacist.syntax.style import AS_WRITTEN, NO_SPACE, SPACE, Indent, Space
from abacist.syntax.tree import Node
from abacist.syntax.tree_style import Construct, TreeStyle

_TIGHT_BEFORE = frozenset({",", ";", ")", "]", ".", "?."})
_TIGHT_AFTER = frozenset({"(", "[", ".", "?.", "::"})
_COMPARISONS = frozenset({"binary", "chain", "stray_operation"})
_CALL_BRACKETS = frozenset({"arguments", "parameters", "header_parameters"})
_MICHELSON = frozenset({"michelson_primitive", "michelson_code"})
_AT_HEAD_LEVEL = frozenset({"metadata", "variant", "initialized_by"})  # Parts of a declaration that are not indented.


class _ArchetypeStyle(TreeStyle):
    brackets = MappingProxyType(
        {"(": ")", "[": "]", "{": "}", "begin": "end", "match": "end", "match_detach": "end", "do": "done"}
    )
    bodies = frozenset({"block", "sections", "fields", "parentheses"})
    joints = frozenset({"then", "else", "in", "when", "with"})
    lists = frozenset({"sequence"})
    unfinished_after = frozenset({"then", "else", "->", ":=", "+=", "-=", "return", "otherwise"})

    def space(self, left: Node, left_owner: Construct, right: Node, owner: Construct, is_first: bool) -> Space:
        before, after = left.kind, right.kind
        if after in _TIGHT_BEFORE or before in _TIGHT_AFTER or (before == "{" and after == "}"):
            return NO_SPACE
        if owner.kind in _MICHELSON and left_owner.kind in _MICHELSON:
            return AS_WRITTEN  # Michelson's annotations have rules of their own.
        if before == "<" and after == "ESCAPED_NAME":
            return SPACE  # `<%name>` is a placeholder.
        if (before == "-" and left_owner.kind == "unary") or (before == "<" and left_owner.kind not in _COMPARISONS):
            return NO_SPACE
        if after in ("<", ">"):
            return SPACE if owner.kind in _COMPARISONS else NO_SPACE
        if after == "(":
            is_call = owner.kind in _CALL_BRACKETS or not (is_first or owner.kind == "shape")
            return NO_SPACE if is_call else SPACE
        if (after == "[" and owner.kind == "index") or (after == "::" and not is_first):
            return NO_SPACE
        return SPACE

    def levels(self, around: Construct, token: Node, owner: Construct, previous: Node) -> int | None:
        if owner is around:
            if token.kind == "with" and around.kind == "labelled_condition":
                return 1
            return 0 if token.kind == "otherwise" and around.kind == "let_some" else None
        if around.kind in ("let", "let_some") and previous.kind in ("in", ";"):
            return 0
        is_body = owner.kind in self.bodies and owner.kind != "parentheses"
        return 0 if is_body or owner.kind == "branch" or owner.kind in _AT_HEAD_LEVEL else None

    def inline_levels(self, construct: Construct, previous: Node, levels: int) -> int:
        if construct.kind == "parentheses" and construct.parent.kind == "branch":
            return levels + 1  # Its `end` must not look like that of the `match`.
        is_value = construct.kind == "match" or (construct.kind == "if" and previous.kind != "else")
        return max(levels, 1) if is_value else levels

    def guess_inside(self, closer: str, line: int, tokens: Sequence[Node], following: str) -> Indent:
        starts_branch = following == "|" or tokens[-1].kind == "with"
        return Indent(line, 0 if closer == "end" and starts_branch else 1)


STYLE = _ArchetypeStyle()
