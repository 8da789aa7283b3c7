"""Recognises a call that is written as in C, `name(arguments)`, which Pact reads as two expressions.

Such text can be valid, so it is reported only if it causes a fault. It is then reported once, in place of its faults.
"""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from abacist.languages.pact.check.checker import UNKNOWN_VALUE, Checker
from abacist.languages.pact.library.builtins import HEAD_ONLY
from abacist.semantics import codes
from abacist.semantics.diagnostics import Code, Severity
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix, Spanned
from abacist.text.wording import quoted

_WRONG_COUNT = (codes.ARGUMENT_COUNT, codes.SYNTAX_ERROR)


class _Candidate(NamedTuple):
    """A token that is directly followed by `(`."""

    parent: Node
    position: int  # Of the name, among the children of the parent.
    name: Node
    group: Node


class CStyleCalls:
    def __init__(self, checker: Checker) -> None:
        self._checker = checker
        self._blamed: dict[_Candidate, Severity] = {}

    def blame(self, code: Code, at: Spanned, severity: Severity) -> bool:
        """Whether such a call is the cause of a fault that is about to be reported."""
        for candidate, node in self._candidates.get((at.start, at.end), ()):
            if node is candidate.parent and code not in _WRONG_COUNT:
                continue
            if self._is_function(candidate.name) and not self._is_function_expected(candidate):
                if self._blamed.get(candidate) is not Severity.ERROR:
                    self._blamed[candidate] = severity
                return True
        return False

    def report(self) -> None:
        for (_, _, name, group), severity in self._blamed.items():
            opening, rest = (f"({name.text} ", "...)") if group.children else (f"({name.text}", ")")
            self._checker.facts.report(
                codes.INVALID_EXPRESSION,
                name,
                f"to call {quoted(name.text)}, put its name inside the parentheses",
                help=f"write {quoted(opening + rest)}",
                fixes=[Fix("Move the `(` before the name", (Edit(name.start, group.start + 1, opening),))],
                severity=severity,
            )

    @cached_property
    def _candidates(self) -> dict[tuple[int, int], list[tuple[_Candidate, Node]]]:
        """Each candidate, under the span of each node at which it may cause a fault."""
        found: dict[tuple[int, int], list[tuple[_Candidate, Node]]] = {}
        for parent in self._checker.unit.tree.walk():
            for position, (name, group) in enumerate(pairwise(parent.children)):
                if name.end == group.start and name.text and group.kind in ("call", "unit"):
                    nodes = [name, group, *group.children[:1]]
                    if parent.kind == "call":
                        nodes.append(parent)  # It has one argument too many.
                    for node in nodes:
                        candidate = _Candidate(parent, position, name, group)
                        found.setdefault((node.start, node.end), []).append((candidate, node))
        return found

    def _is_function(self, name: Node) -> bool:
        checker = self._checker
        if name.text in HEAD_ONLY or name in checker.uncalled:
            return True
        return checker.known.get(name, UNKNOWN_VALUE).function is not None

    def _is_function_expected(self, candidate: _Candidate) -> bool:
        if candidate.parent.kind != "call":
            return False
        if candidate.position == 0:
            return True
        function = self._checker.known.get(candidate.parent.children[0], UNKNOWN_VALUE).function
        native = function.native if function else None
        return native is not None and any(candidate.position - 1 in native.functions(count) for count in native.counts)
