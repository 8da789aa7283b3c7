"""Checks a rule that is kept in a string, as a database or a settings form would keep it."""

import re

from abacist.languages.jsonlogic.check.context import Context
from abacist.languages.jsonlogic.check.inference import Inference
from abacist.languages.jsonlogic.hosts.vocabulary import VOCABULARY
from abacist.languages.jsonlogic.syntax.document import evidence
from abacist.languages.jsonlogic.syntax.document.extents import Layout, object_extent
from abacist.languages.jsonlogic.syntax.document.pieces import Member
from abacist.languages.jsonlogic.syntax.document.scanner import VALUE
from abacist.languages.jsonlogic.syntax.nodes import inside, string_of
from abacist.languages.jsonlogic.syntax.parsing import PARSER
from abacist.semantics.diagnostics import Severity
from abacist.semantics.facts import Facts
from abacist.syntax.tree import Node
from abacist.text.spans import Span

_CHARACTER = re.compile(r"\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u....|\\.|.", re.DOTALL)


def rule_in_string(member: Member) -> Node | None:
    """Its offsets are those of the string's value."""
    if "{" not in member.value.text[1:]:
        return None
    text = string_of(member.value) or ""
    start = len(text) - len(text.lstrip())
    if not (member.key and text.startswith("{", start) and evidence.is_likely_place(member.path)):
        return None
    members, head = (
        object_extent(text, start, Layout(), 0).members,
        evidence.head_of(text, start, member.path, VOCABULARY),
    )
    if (
        members is None
        or not evidence.reads_data(text)
        or not evidence.has_one_key(text, members, member.path, VOCABULARY)
    ):
        return None
    if evidence.weigh(text, members, head, member.path, VOCABULARY) is not evidence.Evidence.STRONG:
        return None
    parse = PARSER.parse(text, VALUE)
    return None if parse.problems else parse.tree


def check_string(facts: Facts, string: Node, rule: Node, context: Context) -> None:
    """Nothing is an error, since it is not sure that an engine is given the string."""
    inner = Facts(facts.unit)
    Inference(inner, rule, context).run()
    at = inside(string)
    places = [at.start + found.start() for found in _CHARACTER.finditer(string.text[1:-1])] + [at.end]
    is_mapped = len(places) == len(string_of(string) or "") + 1
    for item in inner.diagnostics:
        if item.severity is not Severity.HINT:
            span = Span(places[item.start], places[item.end]) if is_mapped else at
            facts.report(item.code, span, item.message, help=item.help, severity=Severity.WARNING)
