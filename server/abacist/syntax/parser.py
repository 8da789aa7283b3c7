"""Parses one declaration with a lark grammar. It never raises: broken text gives a repaired tree and problems."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from pathlib import Path

from abacist.syntax.automaton import Automaton
from abacist.syntax.driver import Driver
from abacist.syntax.lexer import Lexed
from abacist.syntax.messages import describe
from abacist.syntax.recovery import Mistake, first_mistake, recover
from abacist.syntax.table_cache import load_tables
from abacist.syntax.tables import END, Tables
from abacist.syntax.tree import ABSENT, Node, Parse, Problem
from abacist.text.limits import MAX_NESTING, MAX_TOKENS
from abacist.text.spans import Edit, Span, Spanned, apply_edits

BRACKETS = {"(": ")", "[": "]", "{": "}"}

_FIRST_SAMPLE = 10_000
_MAX_KEPT = 200_000  # Characters of a text whose tokens are kept until the next parse.
_MAX_FOLLOWED_FIXES = 20  # Each costs a pass over the declaration.
_TOKENS_TO_TRUST_FIX = 10  # A fix, or a run of them, is believed once this many tokens after it parse.


class Parser:
    """A language's parser. Its tables load on first use.

    `lexer` makes the lexer, given the grammar's literal tokens.
    `names` puts each declared token in the user's words, as in `{"NAME": "a name"}`.
    `phrases` names larger things by tokens that can all start them, as in `{"an expression": ["NAT", "not"]}`.
    `explain` may give a better problem than the general one, for a trap that the language is known for. If that
    problem has a fix, the parser reads on as though it were applied.
    `fallbacks` gives the kind that a contextual keyword takes where the keyword cannot come.
    """

    def __init__(
        self,
        grammar: Path,
        starts: Iterable[str],
        lexer: Callable[[list[str]], Callable[[str], Lexed]],
        *,
        names: Mapping[str, str],
        phrases: Mapping[str, Iterable[str]] | None = None,
        explain: Callable[[Mistake], Problem | None] = lambda mistake: None,
        brackets: Mapping[str, str] = BRACKETS,
        fallbacks: Mapping[str, str] | None = None,
    ) -> None:
        self.grammar = grammar
        self.names = names
        self._starts = tuple(starts)
        self._make_lexer = lexer
        self._phrases = [(phrase, frozenset(signs)) for phrase, signs in (phrases or {}).items()]
        self._explain = explain
        self._brackets = brackets
        self._fallbacks = fallbacks or {}
        self._latest: tuple[Lexed, list[str]] = Lexed(""), []

    @cached_property
    def tables(self) -> Tables:
        return load_tables(self.grammar, self._starts)

    @cached_property
    def lex(self) -> Callable[[str], Lexed]:
        return self._make_lexer(self.tables.literals)

    @cached_property
    def _driver(self) -> Driver:
        return Driver(self.tables, self._fallbacks)

    def parse(self, text: str, start: str) -> Parse:
        lexed = self._lex_unless_too_deep(text)
        tokens, problems = lexed.tokens, lexed.problems
        if too_deep := self.first_too_deep(tokens):
            return Parse(ABSENT, [nesting_problem(too_deep)])
        if len(tokens) > MAX_TOKENS:
            message = f"this declaration has more than {MAX_TOKENS:,} tokens"
            advice = "split it, or keep its data in a file of its own"
            return Parse(ABSENT, [Problem(tokens[0].start, tokens[0].end, message, advice, code="limit-exceeded")])
        if len(text) <= _MAX_KEPT:
            self._latest = lexed, [token.kind for token in tokens]
        tokens.append(Node(END, len(text), len(text)))
        if tree := self._driver.build(tokens, start):
            return Parse(tree, problems or (), lexed.comments or ())
        automaton = Automaton(self.tables, start, self._fallbacks)
        lexical = [problem for problem in problems if problem.code == "syntax-error"]
        tokens, fixed = self._follow_fixes(automaton, text, tokens, lexical)
        problems += fixed
        recovered = recover(automaton, text, tokens, self._brackets)
        for mistake in recovered.mistakes:
            if not _follows_from(mistake, lexical):
                problem = self._explain(mistake) or describe(mistake, self.names, self._phrases, self._brackets)
                if problem not in problems:
                    problems.append(problem)
        tree = self._driver.build(recovered.tokens, start) or ABSENT
        return Parse(tree, problems, lexed.comments, [*(Span(*problem[:2]) for problem in fixed), *recovered.repairs])

    def lex_with_kinds(self, text: str) -> tuple[Lexed, list[str]]:
        """The tokens of a text, to be read only. Those of the latest parse are used again, as after a keystroke.

        A parse adds END and changes the kinds of contextual keywords, so the lexer's own kinds are given apart.
        """
        if text == self._latest[0].text:
            return self._latest
        lexed = self.lex(text)
        return lexed, [token.kind for token in lexed.tokens]

    def expected(self, before: str, start: str) -> list[str]:
        """The kinds of token that could follow the text `before`, with END if it is complete."""
        automaton = Automaton(self.tables, start, self._fallbacks)
        tokens = self.lex(before).tokens
        stack = automaton.read_all(tokens)
        if stack is None:
            stack, end = automaton.start, Node(END, len(before), len(before))
            for token in recover(automaton, before, [*tokens, end], self._brackets).tokens:
                if token.start < tokens[-1].end:
                    stack = automaton.read(stack, token.kind) or stack
        return automaton.expected(stack)

    def _follow_fixes(
        self, automaton: Automaton, text: str, tokens: list[Node], lexical: list[Problem]
    ) -> tuple[list[Node], list[Problem]]:
        """Mend the tokens with the language's own fixes for as long as they help. Recovery can only guess."""
        fixed: list[Problem] = []
        trusted_tokens, trusted_count = tokens, 0
        mistake = first_mistake(automaton, text, tokens, self._brackets)
        while mistake and len(fixed) < _MAX_FOLLOWED_FIXES and not _follows_from(mistake, lexical):
            problem = self._explain(mistake)
            if not (problem and problem.fix):
                break
            for edit in problem.fix.edits:
                tokens = self._edited(text, tokens, edit)
            following = first_mistake(automaton, text, tokens, self._brackets)
            if following and following.found.start < mistake.found.end:
                break
            fixed.append(problem)
            if not following or following.place >= mistake.place + _TOKENS_TO_TRUST_FIX:
                trusted_tokens, trusted_count = tokens, len(fixed)
            mistake = following
        return trusted_tokens, fixed[:trusted_count]

    def _edited(self, text: str, tokens: list[Node], edit: Edit) -> list[Node]:
        """The tokens after an edit. Those that it makes keep within the stretch of old text that they replace."""
        first = next((place for place, token in enumerate(tokens) if token.end > edit.start), len(tokens) - 1)
        last = next(place for place in range(first, len(tokens)) if tokens[place].start >= edit.end)
        start = min(edit.start, tokens[first].start) if last > first else edit.start
        end = max(edit.end, tokens[last - 1].end) if last > first else edit.end
        made = self.lex(apply_edits(text[start:end], [Edit(edit.start - start, edit.end - start, edit.text)])).tokens
        for token in made:
            token.start, token.end = min(start + token.start, end), min(start + token.end, end)
        return [*tokens[:first], *made, *tokens[last:]]

    def _lex_unless_too_deep(self, text: str) -> Lexed:
        """All tokens of a text; or of its start only, if that is already nested too deeply."""
        length = _FIRST_SAMPLE
        while length * 4 < len(text) and length < MAX_TOKENS:
            lexed = self.lex(text[:length])
            too_deep = self.first_too_deep(lexed.tokens)
            # Where the sample ends inside a string, what follows the quote is not code.
            if too_deep and all(problem.start > too_deep.start for problem in lexed.problems):
                return lexed
            length *= 8
        return self.lex(text)

    def first_too_deep(self, tokens: list[Node]) -> Node | None:
        """The bracket that passes MAX_NESTING, if one does. Override this to count levels in another way."""
        if len(tokens) > MAX_NESTING:
            steps = {**dict.fromkeys(self._brackets, 1), **dict.fromkeys(self._brackets.values(), -1)}
            depth = 0
            for token in tokens:
                if token.kind in steps:
                    depth += steps[token.kind]
                    if depth > MAX_NESTING:
                        return token
        return None


def nesting_problem(at: Spanned) -> Problem:
    return Problem(at.start, at.end, f"this is nested more than {MAX_NESTING:,} levels deep", code="limit-exceeded")


def _follows_from(mistake: Mistake, lexical: list[Problem]) -> bool:
    """Whether the lexer already reported the cause: just before, or anywhere if it may have swallowed a bracket."""
    if mistake.found.kind == END:
        return bool(lexical)
    start = mistake.tokens[max(mistake.place - 2, 0)].start
    return any(problem.end >= start and problem.start <= mistake.found.end for problem in lexical)
