"""How Adama is laid out. The style is that of the programs in the compiler's repository."""

from types import MappingProxyType

from abacist.syntax.style import AS_WRITTEN, NO_SPACE, SPACE, Space
from abacist.syntax.tree import Node
from abacist.syntax.tree_style import Construct, TreeStyle

_TIGHT_BEFORE = frozenset({",", ";", ")", "]", ".", "::"})
_TIGHT_AFTER = frozenset({"(", "[", ".", "::"})
_COMPARISONS = frozenset({"binary", "range"})
_CALL_BRACKETS = frozenset({"arguments", "parameters", "annotation"})
_SPACED_BRACKET = frozenset(
    {"if", "while", "do", "for", "foreach", "switch", "event", "static", "vector", "matrix", "endpoint"}
)
# A URI, a path and a date are read as one word, and a space is not put inside it.
_ONE_WORD = frozenset({"uri_segment", "uri_variable", "uri_rest", "path", "date"})
_TIGHT_COLON = frozenset({"entry", "variant", "time", "schedule", "replication"})
_SIGNS = frozenset({"-", "!", "++", "--"})
_LABELS = frozenset({"case", "default"})


class _AdamaStyle(TreeStyle):
    brackets = MappingProxyType({"(": ")", "[": "]", "{": "}"})
    bodies = frozenset({"block", "members", "client_group"})
    joints = frozenset({"else", "while", "{"})
    unfinished_after = frozenset({"=", "<-", "&&", "||", "+", "?", ":", "else"})

    def space(self, left: Node, left_owner: Construct, right: Node, owner: Construct, is_first: bool) -> Space:
        before, after, left_kind, kind = left.kind, right.kind, left_owner.kind, owner.kind
        if after in _TIGHT_BEFORE or before in _TIGHT_AFTER:
            return NO_SPACE
        if kind in _ONE_WORD or (before == ":" and left_kind in _ONE_WORD):
            return AS_WRITTEN
        if (before == "{" and (after == "}" or left_kind == "object")) or (after == "}" and kind == "object"):
            return NO_SPACE
        if before in _SIGNS and left_kind in ("prefix", "minus"):
            return NO_SPACE
        if (before in ("<", "|") and left_kind not in _COMPARISONS) or (before == ":" and left_kind in _TIGHT_COLON):
            return NO_SPACE
        if after in ("<", ">", "|"):
            return SPACE if kind in _COMPARISONS or (is_first and kind == "request_types") else NO_SPACE
        if after == ":":
            return SPACE if kind == "ternary" else NO_SPACE
        if after in ("(", "["):
            is_call = kind in _CALL_BRACKETS or not (is_first or kind in _SPACED_BRACKET)
            return NO_SPACE if is_call else SPACE
        is_suffix = kind in ("array", "star", "postfix") or (kind == "enum_values" and after == "*")
        return NO_SPACE if is_suffix and after in ("[]", "*", "++", "--") else SPACE

    def levels(self, around: Construct, token: Node, owner: Construct, previous: Node) -> int | None:
        if around.kind == "block" and around.parent.kind == "switch" and owner is not around:
            return 1 if owner.kind in _LABELS else 2
        return 0 if owner.kind in self.bodies and around.kind not in self.bodies else None


STYLE = _AdamaStyle()
