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
from abacist.semantics import codes, messages
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.files import Unit
from abacist.semantics.symbols import Candidate, Symbol, SymbolKind
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Fix, Span
from abacist.text.wording import counted, listed, quoted

_EMPTY, _HEAD_AND_TAIL = "[]", "::"


class _Choice(NamedTuple):
    """Which branch runs."""

    branch: int | None = None  # Its index, or None if that is not known.
    outcome: Outcome = NO_VALUE  # The outcome of the whole if no branch is known: the condition may fail.

    def rules_out(self, branch: int) -> bool:
        return self.branch is not None and self.branch != branch


_THEN, _ELSE = 0, 1
_Branches = Sequence[tuple[Node, Typed]]


def _choice(condition: Outcome) -> _Choice:
    if not isinstance(condition, Constant):
        return _Choice(outcome=condition)
    return _Choice(_ELSE if evaluation.is_false(condition) or evaluation.is_none(condition) else _THEN)


def _join(checker: Checker, node: Node, expected: Type | None, branches: _Branches, choice: _Choice) -> Typed:
    """Cast all the branches to one type, and give the type and the outcome of the whole."""
    found = [typed.type for _, typed in branches if not typed.untyped]
    type_ = expected or types.join(found)
    if type_ is None:
        return _without_common_type(checker, node, branches, found)
    are_alike = len({typed.type for _, typed in branches}) == 1
    outcomes = []
    for branch, typed in branches:
        outcomes.append(checker.cast(branch, typed, type_).outcome)
        if are_alike and typed.type != type_ and not checker.can_cast(typed.type, type_):
            return Typed(type_)  # All are wrong in the same way, which is one mistake.
    if choice.branch is None:
        return Typed(type_, choice.outcome)
    return Typed(type_, evaluation.through_branch(outcomes[choice.branch]))


def _without_common_type(checker: Checker, node: Node, branches: _Branches, found: list[Type]) -> Typed:
    for _, typed in branches:
        if typed.untyped:  # The whole is reported in its place.
            checker.untyped.pop(typed.untyped, None)
    spelled = listed([checker.spell(item) for item in dict.fromkeys(found)], "and")
    return checker.without_type(node, f"its branches have the types {spelled}" if found else "no branch has one")


def _ternary(checker: Checker, node: Node, expected: Type | None) -> Typed:
    test, first_node, second_node = node.children
    mark = checker.text.find("?", test.end, first_node.start)
    if mark >= 0 and (entry := FORMS.get("?")):
        checker.facts.call(Span(mark, mark + 1), entry, node, node.children)
    condition = checker.infer(test)
    place, choice = checker.place, _choice(condition.outcome)
    if condition.type.kind == "option":
        place = place._replace(the=Typed(condition.type.arguments[0], evaluation.content_of(condition.outcome)))
    elif condition.type == UNKNOWN:
        place = place._replace(the=UNKNOWN_VALUE)
    elif condition.type != BOOL:
        checker.report_crash(
            test, f"{checker.spell(condition.type)} before `?`", "the condition must be a bool or an option"
        )
        choice = _Choice()
    with checker.at(place), checker.dead_if(choice.rules_out(_THEN)):
        first = checker.infer(first_node)
    with checker.dead_if(choice.rules_out(_ELSE)):
        second = checker.infer(second_node, None if first.untyped else first.type)
    if expected and not first.untyped and not types.fits(first.type, expected):
        return Typed(first.type)  # The caller reports the whole expression, once.
    return _join(checker, node, expected, [(first_node, first), (second_node, second)], choice)


def _if_expression(checker: Checker, node: Node, expected: Type | None) -> Typed:
    test, *nodes = node.children
    choice = _choice(checker.infer(test, BOOL).outcome)
    if not nodes[1]:
        checker.report(codes.INVALID_EXPRESSION, node, "an `if` that gives a value needs an `else`")
        return checker.check_parts(nodes[:1])
    branches = []
    for index, branch in enumerate(nodes):
        with checker.dead_if(choice.rules_out(index)):
            branches.append((branch, checker.infer(branch)))
    return _join(checker, node, expected, branches, choice)


def _if_instruction(checker: Checker, node: Node) -> None:
    test, *branches = node.children
    choice = _choice(checker.infer(test, BOOL).outcome)
    for index, branch in enumerate(branches):
        if branch:
            checker.check_block(branch, is_dead=choice.rules_out(index))


def _fail_expression(checker: Checker, node: Node, expected: Type | None) -> Typed:
    keyword, value = node.children
    if keyword.kind != "fail_expr":
        fixes = [Fix("Write `fail_expr`", (Edit(keyword.start, keyword.end, "fail_expr"),), preferred=True)]
        message = f"`{keyword.kind}` is an instruction, but a value is wanted here"
        checker.report(codes.MISPLACED_CONSTRUCT, node, message, help="to fail here, write `fail_expr`", fixes=fixes)
        return checker.check_parts([value])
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
        checker.report_operand(node, "match", "an enum, an option, an `or` or a list", type_)
    return _Cases(UNKNOWN, {}, is_complete=False)


def _constructor_of(outcome: Outcome) -> tuple[str, Sequence[Outcome]]:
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
        self._unmatched = dict.fromkeys(self._cases.constructors)
        self._knows_unmatched = self._cases.is_complete  # False after an error in a pattern or the enum.
        self._constructor, self._arguments = _constructor_of(self.subject.outcome)
        self.choice = _Choice() if isinstance(self.subject.outcome, Constant) else _Choice(outcome=self.subject.outcome)

    def each_branch(self, check: Callable[[Node], object]) -> None:
        checker = self._checker
        for index, branch in enumerate(self._node.children[2:]):
            *patterns, body = branch.children
            was_unmatched = self._constructor in self._unmatched
            bindings, others = self._branch(patterns)
            if was_unmatched and self._constructor not in self._unmatched:
                self.choice = _Choice(index)
            names = {name_of(token) for token, _ in bindings}
            place = checker.place._replace(reachable=checker.place.reachable | names)
            is_dead = bool(self._constructor) and self.choice.branch != index
            with checker.scopes.block(branch), checker.at(place), checker.dead_if(is_dead):
                bound = {name_of(token): checker.bind(token, typed, "pattern variable") for token, typed in bindings}
                for token in others:
                    checker.facts.refer(name_span(token), bound[name_of(token)].symbol)
                check(body)
            if self._is_instruction:
                for variable in bound.values():
                    checker.forget(variable)
        if self._unmatched and self._knows_unmatched:
            self._report_missing()

    def _branch(self, patterns: Sequence[Node]) -> tuple[_Bindings, list[Node]]:
        """The variables that the patterns of a branch bind, and the tokens that name them again in later patterns."""
        first, *others = [self._pattern(pattern) for pattern in patterns]
        if not others:
            return first, []
        wanted = {name_of(token): typed.type for token, typed in first}
        # It is not known which of the patterns matches, so the variables have no values.
        bindings = [(token, Typed(typed.type)) for token, typed in first]
        repeats = []
        for other in others:
            mistyped = self._compare_variables(wanted, bindings, other)
            bindings = [(token, UNKNOWN_VALUE if name_of(token) in mistyped else typed) for token, typed in bindings]
            bindings += [(token, UNKNOWN_VALUE) for token, _ in other if name_of(token) not in wanted]
            repeats += [token for token, _ in other if name_of(token) in wanted]
        return bindings, repeats

    def _compare_variables(self, wanted: dict[str, Type], earlier: _Bindings, later: _Bindings) -> set[str]:
        """Report where a later pattern does not bind what the first one does. Give the names whose types differ."""
        checker, mistyped = self._checker, set()
        found = {name_of(token) for token, _ in later}
        left_out = [(token, typed) for token, typed in earlier if name_of(token) not in found]
        for token, typed in later + left_out:
            name = name_of(token)
            if name not in wanted or name not in found:
                checker.report(INVALID_PATTERN, token, f"every pattern of this branch must bind {quoted(name)}")
            elif not types.same(typed.type, wanted[name]):
                both = f"{checker.spell(typed.type)} here, but {checker.spell(wanted[name])} in the first pattern"
                checker.report(codes.TYPE_MISMATCH, token, f"{quoted(name)} has type {both}")
                mistyped.add(name)
        return mistyped

    def _pattern(self, pattern: Node) -> _Bindings:
        checker, cases = self._checker, self._cases
        if pattern.kind == "wildcard":
            if not self._unmatched and self._knows_unmatched:
                checker.report(INVALID_PATTERN, pattern, "this `_` is never reached: every case is already matched")
            self._unmatched.clear()
            return []
        if pattern.kind == "constructor_pattern":
            constructor, *tokens = pattern.children
            name, at = name_of(constructor), name_span(constructor)
            checker.facts.offer(at, cases.candidates)
        else:
            name = _EMPTY if pattern.kind == "empty_list_pattern" else _HEAD_AND_TAIL
            at, tokens = Span(pattern.start, pattern.end), list(pattern.children)
        if name not in cases.constructors:
            self._report_unknown_case(at, name)
            return [(token, UNKNOWN_VALUE) for token in tokens]
        if symbol := cases.symbol(name):
            checker.facts.refer(at, symbol)
        self._mark_matched(pattern, name)
        return self._variables(pattern, name, tokens)

    def _report_unknown_case(self, at: Span, name: str) -> None:
        checker, cases = self._checker, self._cases
        if cases.is_complete:
            message = messages.unknown_member(checker.spell(cases.type), name, "case")
            checker.facts.report_unknown(INVALID_PATTERN, at, name, message, cases.constructors)
        self._knows_unmatched = False

    def _mark_matched(self, pattern: Node, name: str) -> None:
        if name in self._unmatched:
            del self._unmatched[name]
        else:
            message = f"this pattern is never reached: {quoted(name)} is already matched"
            self._checker.report(INVALID_PATTERN, pattern, message)
            self._knows_unmatched = False

    def _variables(self, pattern: Node, name: str, tokens: Sequence[Node]) -> _Bindings:
        """Pair the names in a pattern with the arguments of its constructor, or with the parts of a lone tuple."""
        checker, cases = self._checker, self._cases
        wanted = cases.constructors[name]
        outcomes = self._arguments if name == self._constructor else [NO_VALUE] * len(wanted)
        if len(wanted) == 1 and wanted[0].kind == "tuple" and len(wanted[0].arguments) == len(tokens):
            wanted = wanted[0].arguments
            outcomes = [evaluation.component_of(outcomes[0], index) for index in range(len(wanted))]
        if len(wanted) != len(tokens) or len(outcomes) != len(tokens):
            may_be_tuple = wanted == (UNKNOWN,) and len(tokens) > 0
            if cases.is_complete and not may_be_tuple:
                message = f"{quoted(name)} holds {counted(len(wanted), 'value')}, but the pattern names {len(tokens)}"
                checker.report(INVALID_PATTERN, pattern, message)
            return [(token, UNKNOWN_VALUE) for token in tokens]
        return list(zip(tokens, map(Typed, wanted, outcomes), strict=True))

    def _report_missing(self) -> None:
        checker, node = self._checker, self._node
        last = node.children[-1]
        before = checker.text[checker.text.rfind("\n", 0, last.start) + 1 : last.start]
        gap = f"\n{before}" if before.isspace() or not before else " "
        body = "()" if self._is_instruction else 'fail_expr("TODO")'
        patterns = [self._cases.pattern(name) for name in self._unmatched]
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
    return _join(checker, node, expected, branches, match.choice)


def _match_instruction(checker: Checker, node: Node) -> None:
    match = _Match(checker, node, is_instruction=True)
    if node.children[0].kind == "match_detach" and match.subject.type.kind in ("option", "or", "list", "enum"):
        detached(checker, node.children[1], match.subject)
    match.each_branch(checker.check_instruction)


def detached(checker: Checker, source: Node, typed: Typed) -> Type:
    """The type of what `detach` or `match_detach` takes out of a variable."""
    inner = bare(source)
    if local := checker.scopes.get(name_of(root_name(inner))):
        local.is_assigned = True
    elif (declared := checker.names.find(name_of(root_name(inner)))) and declared.is_constant:
        checker.report_crash(source, f"a change to the constant {quoted(declared.name)}", "declare it as a `variable`")
    checker.mark_changed(inner)
    checker.require_type(source, typed)
    if typed.type == UNKNOWN:
        return UNKNOWN
    if typed.type.kind == "option" and (inner.kind == "name" or _is_map_entry(checker, inner)):
        return typed.type.arguments[0]
    message = (
        "only a variable that is an option, or an entry of a variable that is a `map` or a `big_map`, can be detached"
    )
    checker.report(codes.INVALID_EXPRESSION, source, message, label=f"this has type {checker.spell(typed.type)}")
    return UNKNOWN


def _is_map_entry(checker: Checker, node: Node) -> bool:
    """Whether it is `m[key]`, where `m` is the name of a `map` or a `big_map`."""
    if node.kind != "index" or bare(node.children[0]).kind != "name":
        return False
    return checker.type_at(node.children[0]).kind in ("map", "big_map")


EXPRESSIONS: dict[str, ExpressionRule] = {
    "ternary": _ternary,
    "if": _if_expression,
    "match": _match_expression,
    "fail": _fail_expression,
}
INSTRUCTIONS: dict[str, InstructionRule] = {"if": _if_instruction, "match": _match_instruction}
