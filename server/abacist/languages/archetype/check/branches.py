"""Conditionals and matches, as expressions and as instructions."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from abacist.languages.archetype.check.checker import UNKNOWN_VALUE, Checker, ExpressionRule, InstructionRule, Typed
from abacist.languages.archetype.codes import INVALID_PATTERN
from abacist.languages.archetype.data import types
from abacist.languages.archetype.data.literals import string_content
from abacist.languages.archetype.data.types import BOOL, UNKNOWN, Type
from abacist.languages.archetype.data.values import Constant, Outcome
from abacist.languages.archetype.library import evaluation
from abacist.languages.archetype.library.table import FORMS
from abacist.languages.archetype.names.declarations import enumeration_of
from abacist.languages.archetype.names.lookup import symbol_of
from abacist.languages.archetype.syntax.lexer import name_of
from abacist.languages.archetype.syntax.nodes import bare, joined, literal_token, name_span, root_name
from abacist.semantics import codes
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.files import Unit
from abacist.semantics.symbols import Candidate, Symbol, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix, Span
from abacist.text.wording import counted, listed, quoted

_EMPTY, _HEAD_AND_TAIL = "[]", "::"


def _join(
    checker: Checker, node: Node, expected: Type | None, branches: Sequence[tuple[Node, Typed]], taken: int | Outcome
) -> Typed:
    """`taken` is the index of the branch that is known to run, or else the outcome of the whole."""
    type_ = expected
    if type_ is None:
        found = [typed.type for _, typed in branches if not typed.untyped]
        type_ = types.join(found)
        if type_ is None:
            for _, typed in branches:
                checker.untyped.pop(typed.untyped or node, None)
            spelled = listed([checker.spell(item) for item in dict.fromkeys(found)], "and")
            return checker.without_type(
                node, f"its branches have the types {spelled}" if found else "no branch has one"
            )
    outcomes = []
    for branch, typed in branches:
        reported = len(checker.facts.diagnostics)
        outcomes.append(checker.cast(branch, typed, type_).outcome)
        if len(checker.facts.diagnostics) > reported and len({typed.type for _, typed in branches}) == 1:
            return Typed(type_)  # All are wrong in the same way, which is one mistake.
    return Typed(type_, evaluation.through_branch(outcomes[taken]) if isinstance(taken, int) else taken)


def _choice(condition: Outcome) -> int | Outcome:
    if not isinstance(condition, Constant):
        return condition
    return 1 if evaluation.is_false(condition) or evaluation.is_none(condition) else 0


def _ternary(checker: Checker, node: Node, expected: Type | None) -> Typed:
    test, first_node, second_node = node.children
    mark = checker.text.find("?", test.end, first_node.start)
    if mark >= 0 and (entry := FORMS.get("?")):
        checker.facts.call(Span(mark, mark + 1), entry, node, node.children)
    condition = checker.infer(test)
    place, taken = checker.place, _choice(condition.outcome)
    if condition.type.kind == "option":
        place = place._replace(the=Typed(condition.type.arguments[0], evaluation.content_of(condition.outcome)))
    elif condition.type == UNKNOWN:
        place = place._replace(the=UNKNOWN_VALUE)
    elif condition.type != BOOL:
        checker.defect(test, f"{checker.spell(condition.type)} before `?`", "the condition must be a bool or an option")
        taken = NO_VALUE
    with checker.at(place), checker.dead_if(taken == 1):
        first = checker.infer(first_node)
    with checker.dead_if(taken == 0):
        second = checker.infer(second_node, None if first.untyped else first.type)
    if expected and not first.untyped and not types.fits(first.type, expected):
        return Typed(first.type)  # The whole is blamed, once.
    return _join(checker, node, expected, [(first_node, first), (second_node, second)], taken)


def _if_expression(checker: Checker, node: Node, expected: Type | None) -> Typed:
    test, *nodes = node.children
    taken = _choice(checker.infer(test, BOOL).outcome)
    if not nodes[1]:
        checker.report(codes.INVALID_EXPRESSION, node, "an `if` that gives a value needs an `else`")
        return checker.skip(nodes[:1])
    branches = []
    for index, branch in enumerate(nodes):
        with checker.dead_if(taken == 1 - index):
            branches.append((branch, checker.infer(branch)))
    return _join(checker, node, expected, branches, taken)


def _if_instruction(checker: Checker, node: Node) -> None:
    test, *branches = node.children
    taken = _choice(checker.infer(test, BOOL).outcome)
    for index, branch in enumerate(branches):
        if branch:
            checker.run_block(branch, is_dead=taken == 1 - index)


def _fail_expression(checker: Checker, node: Node, expected: Type | None) -> Typed:
    keyword, value = node.children
    if keyword.kind != "fail_expr":
        fixes = [Fix("Write `fail_expr`", (Edit(keyword.start, keyword.end, "fail_expr"),))]
        message = f"`{keyword.kind}` is an instruction, but a value is wanted here"
        checker.report(codes.MISPLACED_CONSTRUCT, node, message, help="to fail here, write `fail_expr`", fixes=fixes)
        return checker.skip([value])
    checker.infer(value)
    failure = Failure("`fail_expr` is reached", string_content(literal_token(value, "STRING").text))
    return checker.without_type(node, "`fail_expr` takes its type from another branch", failure)


class _Cases(NamedTuple):
    """The constructors of a type that can be matched."""

    type: Type
    constructors: dict[str, tuple[Type, ...]]
    is_complete: bool = True
    unit: Unit | None = None

    def symbol(self, name: str) -> Symbol | None:
        return symbol_of(self.unit, "constructor", name) if self.unit else None

    def pattern(self, name: str) -> str:
        if name == _HEAD_AND_TAIL:
            return "first :: rest"
        count = len(self.constructors[name])
        names = ["value"] if count == 1 else [f"value{index + 1}" for index in range(count)]
        return f"{name}({', '.join(names)})" if names else name

    def candidates(self) -> Iterator[Candidate]:
        for name in self.constructors:
            if name.isidentifier():
                yield Candidate(name, self.symbol(name), SymbolKind.CONSTRUCTOR, str(self.type))


def _cases(checker: Checker, node: Node, type_: Type) -> _Cases:
    arguments = type_.arguments
    if type_.kind == "option":
        return _Cases(type_, {"some": arguments, "none": ()})
    if type_.kind == "or":
        return _Cases(type_, {"left": arguments[:1], "right": arguments[1:]})
    if type_.kind == "list":
        return _Cases(type_, {_HEAD_AND_TAIL: (arguments[0], type_), _EMPTY: ()})
    if type_.kind == "enum" and (unit := checker.names.unit_of(type_)):
        enumeration = enumeration_of(unit)
        return _Cases(type_, enumeration.constructors, enumeration.is_complete, unit)
    if type_.kind not in ("unknown", "enum"):
        message = f"`match` takes an enum, an option, an `or` or a list, but this has type {checker.spell(type_)}"
        checker.report(codes.TYPE_MISMATCH, node, message)
    return _Cases(UNKNOWN, {}, is_complete=False)


def _taken_apart(outcome: Outcome) -> tuple[str, Sequence[Outcome]]:
    """The constructor of a constant, and its arguments."""
    if not isinstance(outcome, Constant):
        return "", ()
    type_, value = outcome.type, outcome.value
    if type_.kind == "option":
        return ("none", ()) if value is None else ("some", [evaluation.content_of(outcome)])
    if type_.kind == "list" and value:
        return _HEAD_AND_TAIL, [Constant(type_.arguments[0], value[0]), Constant(type_, value[1:])]
    if type_.kind == "list":
        return _EMPTY, ()
    return (value.name, value.arguments) if type_.kind in ("enum", "or") else ("", ())


_Bindings = list[tuple[Node, Typed]]


class _Match:
    """Goes through the branches of one match, keeping track of the cases that are left."""

    def __init__(self, checker: Checker, node: Node, is_instruction: bool) -> None:
        self._checker = checker
        self._is_instruction = is_instruction
        self._node = node
        self.subject = checker.infer(node.children[1])
        self._cases = _cases(checker, node.children[1], self.subject.type)
        self._left = dict.fromkeys(self._cases.constructors)
        self._is_sure = self._cases.is_complete  # Otherwise nothing is said of the cases that are left.
        self._constructor, self._arguments = _taken_apart(self.subject.outcome)
        self.taken: int | Outcome = NO_VALUE if isinstance(self.subject.outcome, Constant) else self.subject.outcome

    def each_branch(self, check: Callable[[Node], object]) -> None:
        checker = self._checker
        for index, branch in enumerate(self._node.children[2:]):
            *patterns, body = branch.children
            was_left = self._constructor in self._left
            bindings, others = self._branch(patterns)
            if was_left and self._constructor not in self._left:
                self.taken = index
            names = {name_of(token) for token, _ in bindings}
            place = checker.place._replace(reachable=checker.place.reachable | names)
            is_dead = bool(self._constructor) and self.taken != index
            with checker.scopes.block(branch), checker.at(place), checker.dead_if(is_dead):
                bound = {name_of(token): checker.bind(token, typed, "pattern variable") for token, typed in bindings}
                for token in others:
                    checker.facts.refer(name_span(token), bound[name_of(token)].symbol)
                check(body)
            for variable in bound.values() if self._is_instruction else ():
                checker.forget(variable)
        if self._left and self._is_sure:
            self._report_missing()

    def _branch(self, patterns: Sequence[Node]) -> tuple[_Bindings, list[Node]]:
        """The variables that the patterns bind, and the further tokens that name them."""
        checker = self._checker
        bindings, *others = [self._pattern(pattern) for pattern in patterns]
        wanted = {name_of(token): typed.type for token, typed in bindings}
        repeats = []
        for other in others:
            found = {name_of(token) for token, _ in other}
            for token, typed in [*other, *(item for item in bindings if name_of(item[0]) not in found)]:
                name = name_of(token)
                if name not in wanted or name not in found:
                    checker.report(INVALID_PATTERN, token, f"every pattern of this branch must bind {quoted(name)}")
                elif not types.same(typed.type, wanted[name]):
                    both = f"{checker.spell(typed.type)} here, but {checker.spell(wanted[name])} in the first pattern"
                    checker.report(codes.TYPE_MISMATCH, token, f"{quoted(name)} has type {both}")
                    bindings = [(first, UNKNOWN_VALUE if name_of(first) == name else old) for first, old in bindings]
            repeats += [token for token, _ in other if name_of(token) in wanted]
            bindings = bindings + [(token, UNKNOWN_VALUE) for token, _ in other if name_of(token) not in wanted]
        return [(token, Typed(typed.type) if others else typed) for token, typed in bindings], repeats

    def _pattern(self, pattern: Node) -> _Bindings:
        checker, cases = self._checker, self._cases
        if pattern.kind == "wildcard":
            if not self._left and self._is_sure:
                checker.report(INVALID_PATTERN, pattern, "this `_` is never reached: every case is already matched")
            self._left.clear()
            return []
        name, tokens = _EMPTY if pattern.kind == "empty_list_pattern" else _HEAD_AND_TAIL, pattern.children
        at = Span(pattern.start, pattern.end)
        if pattern.kind == "constructor_pattern":
            name, at, tokens = name_of(tokens[0]), name_span(tokens[0]), tokens[1:]
            checker.facts.offer(at, cases.candidates)
        unknown = [(token, UNKNOWN_VALUE) for token in tokens]
        if name not in cases.constructors:
            if cases.is_complete:
                message = f"{quoted(name)} is not a case of {checker.spell(cases.type)}"
                checker.facts.report_unknown(INVALID_PATTERN, at, name, message, cases.constructors)
            self._is_sure = False
            return unknown
        if symbol := cases.symbol(name):
            checker.facts.refer(at, symbol)
        if name not in self._left:
            checker.report(
                INVALID_PATTERN, pattern, f"this pattern is never reached: {quoted(name)} is already matched"
            )
            self._is_sure = False
        self._left.pop(name, None)
        wanted = cases.constructors[name]
        outcomes = self._arguments if name == self._constructor else [NO_VALUE] * len(wanted)
        if len(wanted) == 1 and wanted[0].kind == "tuple" and len(wanted[0].arguments) == len(tokens):
            wanted = wanted[0].arguments
            outcomes = [evaluation.component_of(outcomes[0], index) for index in range(len(wanted))]
        if len(wanted) != len(tokens) or len(outcomes) != len(tokens):
            if cases.is_complete and not (wanted == (UNKNOWN,) and tokens):
                message = f"{quoted(name)} holds {counted(len(wanted), 'value')}, but the pattern names {len(tokens)}"
                checker.report(INVALID_PATTERN, pattern, message)
            return unknown
        return list(zip(tokens, map(Typed, wanted, outcomes), strict=True))

    def _report_missing(self) -> None:
        checker, node = self._checker, self._node
        last = node.children[-1]
        before = checker.text[checker.text.rfind("\n", 0, last.start) + 1 : last.start]
        gap = f"\n{before}" if before.isspace() or not before else " "
        body = "()" if self._is_instruction else 'fail_expr("TODO")'
        patterns = [self._cases.pattern(name) for name in self._left]
        added = "".join(f"{gap}| {pattern} -> {body}" for pattern in patterns)
        checker.report(
            codes.NON_EXHAUSTIVE,
            joined(node.children[0], node.children[1]),
            f"this match has no branch for {listed([quoted(pattern) for pattern in patterns])}",
            help="add the missing branches, or end with `| _ ->`",
            fixes=[Fix("Add the missing branches", (Edit(last.end, last.end, added),))],
        )


def _match_expression(checker: Checker, node: Node, expected: Type | None) -> Typed:
    if node.children[0].kind == "match_detach":
        checker.report(codes.MISPLACED_CONSTRUCT, node, "`match_detach` is an instruction, but a value is wanted here")
        return UNKNOWN_VALUE
    branches: list[tuple[Node, Typed]] = []
    match = _Match(checker, node, is_instruction=False)
    match.each_branch(lambda body: branches.append((body, checker.infer(body))))
    return _join(checker, node, expected, branches, match.taken)


def _match_instruction(checker: Checker, node: Node) -> None:
    match = _Match(checker, node, is_instruction=True)
    if node.children[0].kind == "match_detach" and match.subject.type.kind in ("option", "or", "list", "enum"):
        detached(checker, node.children[1], match.subject)
    match.each_branch(checker.run)


def detached(checker: Checker, source: Node, typed: Typed) -> Type:
    """The type of what `detach` or `match_detach` takes out of a variable."""
    inner = bare(source)
    if local := checker.scopes.get(name_of(root_name(inner))):
        local.is_assigned = True
    checker.require_type(source, typed)
    if typed.type == UNKNOWN:
        return UNKNOWN
    is_entry = inner.kind == "index" and bare(inner.children[0]).kind == "name"
    is_entry = is_entry and checker.type_at(inner.children[0]).kind in ("map", "big_map")
    if typed.type.kind == "option" and (inner.kind == "name" or is_entry):
        return typed.type.arguments[0]
    message = (
        "only a variable that is an option, or an entry of a variable that is a `map` or a `big_map`, can be detached"
    )
    checker.report(codes.INVALID_EXPRESSION, source, message, label=f"this has type {checker.spell(typed.type)}")
    return UNKNOWN


EXPRESSIONS: dict[str, ExpressionRule] = {
    "ternary": _ternary,
    "if": _if_expression,
    "match": _match_expression,
    "fail": _fail_expression,
}
INSTRUCTIONS: dict[str, InstructionRule] = {"if": _if_instruction, "match": _match_instruction}
