"""Checks the dialect that a user names."""

from collections.abc import Iterable

from abacist.cli.terminal import UsageError
from abacist.semantics.language import Language
from abacist.text.wording import listed, quoted


def require_dialect(dialect: str | None, languages: Iterable[Language], *, for_expression: bool = False) -> None:
    if dialect is None:
        return
    known: list[str] = []
    for language in languages:
        known += language.dialects + (language.expression_dialects if for_expression else ())
        if dialect in known:
            return
    choices = f"choose {listed([quoted(name) for name in known])}" if known else "this language has none"
    raise UsageError(f"there is no dialect {quoted(dialect)} here: {choices}")
