"""Our driver and lark's own LALR parser accept the same runs of tokens, for every grammar."""

import random
from importlib import import_module

import pytest
from lark import Lark, Token
from lark.exceptions import UnexpectedToken
from lark.lexer import Lexer

from abacist.syntax.automaton import Automaton
from abacist.syntax.driver import Driver
from abacist.syntax.tables import END
from abacist.syntax.tree import Node

RUNS_PER_START = 60


class GivenTokens(Lexer):
    def __init__(self, configuration):
        pass

    def lex(self, tokens):
        return iter(tokens)


def random_sentence(automaton, chance):
    """Some tokens that can each come next, and then the fewest that finish them."""
    stack, kinds = automaton.start, []
    for _ in range(chance.randrange(30)):
        choices = [kind for kind in automaton.expected(stack) if kind != END]
        if not choices:
            break
        kinds.append(chance.choice(choices))
        stack = automaton.feed(stack, kinds[-1])
    return [*kinds, *automaton.completion(stack)]


def with_one_change(kinds, terminals, chance):
    place = chance.randrange(len(kinds) + 1)
    return [*kinds[:place], *chance.sample(terminals, chance.randrange(2)), *kinds[place + chance.randrange(2) :]]


def driver_accepts(driver, kinds, start):
    tokens = [Node(kind, place, place + 1, kind) for place, kind in enumerate([*kinds, END])]
    return driver.build(tokens, start) is not None


def lark_accepts(lark, names, start):
    parser = lark.parse_interactive(start=start)
    try:
        for name in names:
            parser.feed_token(Token(name, name))
        parser.feed_eof()
    except UnexpectedToken:
        return False
    return True


@pytest.mark.parametrize("language", ["pact", "archetype", "adama", "jsonlogic"])
def test_the_driver_accepts_what_lark_accepts(language):
    parser = import_module(f"abacist.languages.{language}.syntax.parsing").PARSER
    tables = parser.tables
    lark = Lark(parser.grammar.read_text("utf-8"), parser="lalr", lexer=GivenTokens, start=list(tables.starts))
    lark_names = {terminal.pattern.value: terminal.name for terminal in lark.terminals}
    # lark has no contextual keywords, so the driver is given no fallbacks.
    driver, chance = Driver(tables, {}), random.Random(0)
    for start in tables.starts:
        automaton, verdicts = Automaton(tables, start, {}), set()
        for _ in range(RUNS_PER_START):
            sentence = random_sentence(automaton, chance)
            changed = [with_one_change(sentence, [*tables.literals, *tables.declared], chance) for _ in range(3)]
            for kinds in (sentence, *changed):
                verdict = lark_accepts(lark, [lark_names.get(kind, kind) for kind in kinds], start)
                assert driver_accepts(driver, kinds, start) == verdict, (start, kinds)
                verdicts.add(verdict)
        assert verdicts == {True, False}, start
