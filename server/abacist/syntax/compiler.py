"""Has lark compile a grammar to LALR(1), and turns the result into plain tables."""

import logging
import sys
from collections.abc import Callable, Iterable
from typing import Any

from lark import logger
from lark.common import ParserConf
from lark.grammar import Rule as LarkRule
from lark.load_grammar import load_grammar
from lark.parsers.lalr_analysis import LALR_Analyzer, Shift

from abacist.syntax.tables import PLACEHOLDER, Ending, Rule, Tables


def compile_grammar(source: str, starts: tuple[str, ...]) -> Tables:
    grammar, _ = load_grammar(source, "<grammar>", [], False)  # type: ignore[no-untyped-call]
    terminals, rules, _ = grammar.compile(list(starts), set())
    rules = [rule for rule in rules if all(symbol.name != "NOTHING" for symbol in rule.expansion)]
    spellings = {terminal.name: terminal.pattern.value for terminal in terminals}
    goals = {rule.origin.name for rule in rules}

    def name_of(name: str) -> str:
        return _goal(name) if name in goals else sys.intern(str(spellings.get(name, name)))

    # `debug` makes lark keep each state's items, which recovery needs. It would also log the conflicts, which a test
    # checks instead.
    logger.setLevel(logging.CRITICAL)
    analyzer: Any = LALR_Analyzer(ParserConf(rules, {}, list(starts)), debug=True)
    analyzer.compute_lalr()
    table = analyzer.parse_table
    states = {state: number for number, state in enumerate(table.states)}
    numbers = {rule: number for number, rule in enumerate(rules)}
    shortest = _shortest_texts(rules, name_of)
    symbols = {symbol.name for rule in rules for symbol in rule.expansion if symbol.is_term}
    return Tables(
        actions=[
            {name_of(name): states[to] if action is Shift else ~numbers[to] for name, (action, to) in row.items()}
            for row in table.states.values()
        ],
        rules=[_rule(rule) for rule in rules],
        endings=[_endings(state, shortest, first=state in table.start_states.values()) for state in states],
        starts={start: (states[table.start_states[start]], states[table.end_states[start]]) for start in starts},
        literals=sorted(name_of(name) for name in symbols if name in spellings),
        declared=sorted(name_of(name) for name in symbols if name not in spellings),
        conflicts=sorted(
            {
                _written_name(rule)
                for items in analyzer.lr0_itemsets
                for symbol, reducible in items.lookaheads.items()
                if symbol in items.transitions
                for rule in reducible
            }
        ),
    )


def _goal(name: str) -> str:
    """A rule's key in the tables, which must differ from the keyword that the rule may be named after."""
    return sys.intern(str(name) if name.startswith("$") else f"rule {name}")


def _written_name(rule: LarkRule) -> str:
    """The rule as the grammar's author knows it: lark makes helpers such as `__block_star_3` for repetitions."""
    name = str(rule.origin.name)
    return name[2:].rsplit("_", 2)[0] if name.startswith("__") else name


def _rule(rule: LarkRule) -> Rule:
    options = rule.options
    symbols = iter(enumerate(rule.expansion))
    plan = []
    for is_placeholder in options.empty_indices or [False] * len(rule.expansion):
        if is_placeholder:
            plan.append((PLACEHOLDER, False))
            continue
        place, symbol = next(symbols)
        if options.keep_all_tokens or not getattr(symbol, "filter_out", False):
            plan.append((place, not symbol.is_term and symbol.name.startswith("_")))
    name = rule.origin.name
    kind = sys.intern(str(rule.alias or options.template_source or name))
    return _goal(name), len(rule.expansion), kind, bool(options.expand1 and not rule.alias), tuple(plan)


def _shortest_texts(rules: list[LarkRule], name_of: Callable[[str], str]) -> dict[str, tuple[str, ...]]:
    """For each symbol, the fewest tokens that it can stand for."""
    shortest: dict[str, tuple[str, ...]] = {
        symbol.name: (name_of(symbol.name),) for rule in rules for symbol in rule.expansion if symbol.is_term
    }
    changed = True
    while changed:
        changed = False
        for rule in rules:
            if all(symbol.name in shortest for symbol in rule.expansion):
                text = tuple(token for symbol in rule.expansion for token in shortest[symbol.name])
                known = shortest.get(rule.origin.name)
                if known is None or _cost(text) < _cost(known):
                    shortest[rule.origin.name] = text
                    changed = True
    return shortest


def _cost(tokens: tuple[str, ...]) -> tuple[int, int, tuple[str, ...]]:
    # A missing name is the best stand-in for a missing operand, since checkers already know to pass over it.
    return len(tokens), -tokens.count("NAME"), tokens


def _endings(items: Iterable[Any], shortest: dict[str, tuple[str, ...]], *, first: bool) -> list[Ending]:
    best: dict[tuple[str, int], tuple[str, ...]] = {}
    for item in items:
        name = str(item.rule.origin.name)
        if item.index or (first and name.startswith("$")):
            rest = tuple(token for symbol in item.rule.expansion[item.index :] for token in shortest[symbol.name])
            best[name, item.index] = min(rest, best.get((name, item.index), rest), key=_cost)
    return sorted((_goal(name), read, rest) for (name, read), rest in best.items())
