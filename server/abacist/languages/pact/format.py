"""How Pact is laid out. The style is that of the coin contract and of the other contracts in Pact's repository.

Brackets alone give the structure, so the same rules serve finished and unfinished code.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from abacist.languages.pact.syntax.scanner import CLOSER, HEADER, MEMBER, UNCLOSED
from abacist.syntax.cutting import Piece
from abacist.syntax.style import AS_WRITTEN, MARGIN, NO_SPACE, SPACE, Indent, Plan, Space, Style
from abacist.syntax.tree import ABSENT, Node

_OPENERS = frozenset("([{")
_CLOSERS = frozenset(")]}")
_KEYS = frozenset({"STRING", "SYMBOL"})
_NAMES = frozenset({"NAME", "QUALIFIED", "DYNAMIC"})
_NUMBERS = frozenset({"INTEGER", "DECIMAL"})
_TAKE_A_SCHEMA = frozenset({"object", "table", "module"})
_TAKE_PARAMETERS = frozenset({"defun", "defcap", "defpact", "defproperty", "lambda", "let", "let*"})
_WANT_A_VALUE = frozenset({":", ":=", "@model"})


@dataclass(slots=True)
class _Bracket:
    index: int
    is_call: bool = False  # Its first item is a head. In any other bracket, all items line up.
    hangs: bool = False  # Nothing follows the opener in its line.
    is_parameters: bool = False  # It holds parameters, or the bindings of a `let`.
    wants_parameters: bool = False
    is_padded: bool = False  # There is a space inside the opener and the closer.


class _PactStyle(Style):
    def plan(self, piece: Piece, tree: Node, tokens: Sequence[Node], starts_line: Sequence[bool]) -> Plan:
        plan = Plan([], {}, {})
        in_module = piece.kind in (MEMBER, UNCLOSED[MEMBER], CLOSER)
        outside = Indent(MARGIN, 1 if in_module else 0)
        opened: list[_Bracket] = []
        previous = ABSENT
        for index, token in enumerate(tokens):
            kind, bracket = token.kind, opened[-1] if opened else None
            plan.spaces.append(_space(tokens, index, bracket))
            if starts_line[index]:
                item = _item_indent(bracket, starts_line) if bracket else outside
                if kind in _CLOSERS:
                    plan.indents[index] = _closer_indent(bracket, starts_line) if bracket else Indent()
                    plan.comment_indents[index] = item
                elif kind == "," and bracket and not bracket.hangs:
                    plan.indents[index] = Indent(bracket.index, 0, from_token=True)
                else:
                    plan.indents[index] = item._replace(levels=item.levels + (previous.kind in _WANT_A_VALUE))
                if bracket and index > bracket.index + 1 and _is_laid_out_as_block(bracket, tokens, kind):
                    bracket.is_padded, plan.spaces[bracket.index + 1] = True, SPACE
            if kind in _OPENERS:
                opened.append(_open(tokens, starts_line, index, bracket))
            elif kind in _CLOSERS and opened:
                opened.pop()
            previous = token
        if piece.kind in (MEMBER, HEADER):
            plan.comment_indents[len(tokens)] = Indent(MARGIN, 1)
        return plan

    def guess(self, piece: Piece, tokens: Sequence[Node], starts_line: Sequence[bool], following: str) -> Indent:
        if piece.kind == CLOSER and tokens:
            return Indent()
        plan = self.plan(piece, ABSENT, [*tokens, Node(following or "NAME", 0, 0)], [*starts_line, True])
        return plan.indents[len(tokens)]


def _open(tokens: Sequence[Node], starts_line: Sequence[bool], index: int, outer: _Bracket | None) -> _Bracket:
    bracket, kind = _Bracket(index), tokens[index].kind
    first = tokens[index + 1] if index + 1 < len(tokens) else ABSENT
    bracket.hangs = bool(first) and starts_line[index + 1]
    if kind == "{":
        bracket.is_padded = first.kind in _KEYS
    elif kind == "[":
        bracket.is_padded = index > 0 and tokens[index - 1].kind == "@model" and first.kind != "]"
    else:
        if outer and outer.wants_parameters:
            bracket.is_parameters, outer.wants_parameters = True, False
        bracket.is_call = not bracket.is_parameters and first.kind not in _OPENERS
        bracket.wants_parameters = first.text in _TAKE_PARAMETERS
    return bracket


def _is_laid_out_as_block(bracket: _Bracket, tokens: Sequence[Node], kind: str) -> bool:
    """Whether a line in a bracket that starts with a token of this kind calls for a space after the opener."""
    if bracket.is_call:
        return False
    return kind in _CLOSERS or kind == "," or (bracket.is_parameters and tokens[bracket.index + 1].kind != "(")


def _item_indent(bracket: _Bracket, starts_line: Sequence[bool]) -> Indent:
    if bracket.hangs:  # Parameters stand deeper than the body that follows them.
        return Indent(bracket.index, 2 if bracket.is_parameters and not starts_line[bracket.index] else 1)
    if bracket.is_call:
        return Indent(bracket.index, 1, from_token=True)
    return Indent(bracket.index + 1, 0, from_token=True)


def _closer_indent(bracket: _Bracket, starts_line: Sequence[bool]) -> Indent:
    if bracket.hangs:
        return Indent(bracket.index, 1 if bracket.is_parameters and not starts_line[bracket.index] else 0)
    return Indent(bracket.index, 0, from_token=True)


def _space(tokens: Sequence[Node], index: int, bracket: _Bracket | None) -> Space:
    after = tokens[index].kind
    before = tokens[index - 1].kind if index else ""
    if before in _OPENERS or after in _CLOSERS:
        return SPACE if bracket and bracket.is_padded else NO_SPACE
    if after in (",", ":"):
        return NO_SPACE
    if before == ":":  # The colon after a key has a space, and that of a type has none.
        return SPACE if index > 1 and tokens[index - 2].kind in _KEYS else NO_SPACE
    if after == "{" and before and tokens[index - 1].text in _TAKE_A_SCHEMA:
        is_object = index + 1 < len(tokens) and tokens[index + 1].kind in (*_KEYS, "}")
        return SPACE if is_object else NO_SPACE
    if after == "(" and before in _NAMES and not (bracket and (bracket.wants_parameters or bracket.index == index - 2)):
        return AS_WRITTEN  # `f(x)` is reported as another language's call, which a space would hide.
    # In `1-1` the author may not have meant two numbers, so the space is not made up.
    return AS_WRITTEN if before in _NUMBERS and after not in _OPENERS and after != ":=" else SPACE


STYLE = _PactStyle()
