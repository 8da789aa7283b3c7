"""Literals that the compiler passes on unread, and that Michelson refuses."""

import re
from collections.abc import Iterator

from abacist.languages.archetype.codes import ADDRESS_CHECKSUM, ENTRYPOINT_NAME
from abacist.languages.archetype.data.addresses import has_valid_checksum
from abacist.languages.archetype.data.literals import string_content
from abacist.languages.archetype.lint.uses import Uses
from abacist.languages.archetype.syntax.nodes import literal_token
from abacist.semantics.diagnostics import Diagnostic, finding
from abacist.text.spans import Edit, Fix
from abacist.text.wording import quoted

_ADDRESS = re.compile(r"@?((?:tz[1-4]|KT1)\w{33})")


def addresses(uses: Uses) -> Iterator[Diagnostic]:
    if "tz" not in uses.text and "KT1" not in uses.text:
        return
    for token in (literal.children[0] for literal in uses.of_kind("literal")):
        address = _ADDRESS.fullmatch(token.text) if token.kind == "ADDRESS" else None
        if address and not has_valid_checksum(address[1]):
            message = "the checksum of this address does not hold, so Michelson refuses it"
            yield finding(ADDRESS_CHECKSUM, token, message, help="a character is mistyped: copy the address again")


def entrypoint_names(uses: Uses) -> Iterator[Diagnostic]:
    for node in uses.of_kind("get_entrypoint", "require_entrypoint"):
        token = literal_token(node.children[1], "STRING")
        name = string_content(token.text)
        if name not in ("", "default") and not name.startswith("%"):
            yield finding(
                ENTRYPOINT_NAME,
                token,
                f"the name {quoted(name)} has no `%`, so the compiler emits invalid Michelson",
                help=f"write {quoted(token.text[0] + '%' + token.text[1:])}",
                fixes=[Fix("Add `%`", (Edit(token.start + 1, token.start + 1, "%"),), preferred=True)],
            )
