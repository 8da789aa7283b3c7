"""What to write where a value has the wrong type."""

import re

from abacist.languages.adama.data import types
from abacist.languages.adama.data.types import Type
from abacist.languages.adama.syntax.nodes import bare
from abacist.syntax.tree import Node
from abacist.text.spans import Fix, replacement
from abacist.text.wording import quoted

_LOOSE_KINDS = frozenset(
    {"binary", "compound", "ternary", "range", "prefix", "postfix", "pair", "lambda", "INT", "LONG", "DOUBLE"}
    | {"date", "time", "timespan", "iterate", "where", "order", "order_dyn", "limit", "offset", "shuffle", "map"}
    | {"materialize", "reduce", "unique", "rank", "traverse"}
)
AWAITING = "a future has no value until it is awaited: write `.await()` after it"
_DEFAULTS = {"bool": "false", "int": "0", "long": "0L", "double": "0.0", "string": '""', "principal": "@no_one"}


def default_source(type_: Type) -> str | None:
    """A literal for the value that a variable of this type starts with."""
    return f"@maybe<{type_.arguments[0]}>" if type_.kind == "maybe" else _DEFAULTS.get(type_.kind)


def rewritten(text: str, node: Node, form: str, *, preferred: bool = False) -> Fix:
    """Put an expression into a form such as `{}.has()`."""
    source = text[node.start : node.end]
    written = form.replace("{}", f"({source})" if node.kind in _LOOSE_KINDS and "({})" not in form else source, 1)
    return replacement(node, written, f"Write {quoted(written)}", preferred=preferred)


def conversion_advice(text: str, node: Node, found: Type, wanted: Type) -> tuple[str, list[Fix]]:
    """A line of help and the fixes for a value of type `found` where `wanted` is required."""
    if found.kind == "future" and _is_like(found.arguments[0], wanted):
        return AWAITING, [rewritten(text, node, "{}.await()")]
    if literal := _literal_as(node, wanted):
        keeps_number = "string" not in (found.kind, wanted.kind)
        return f"write {quoted(literal)}", [replacement(node, literal, preferred=keeps_number)]
    if wanted.kind in ("int", "long") and _is_quotient(node):
        left, _, right = (text[part.start : part.end] for part in bare(node).children)
        written = f"Math.floorDiv({left}, {right})"
        advice = "`/` gives a `maybe<double>`; `Math.floorDiv` divides whole numbers, and rounds down"
        return advice, [replacement(node, written, f"Write {quoted(written)}")]
    if found.kind == "maybe" and types.can_store(wanted, found.arguments[0]):
        default = default_source(found.arguments[0])
        advice = "it may be empty: unwrap it with `if (... as x)`, or give a default with `getOrDefaultTo`"
        return advice, [rewritten(text, node, f"{{}}.getOrDefaultTo({default})")] if default else []
    form = ""
    if wanted.kind == "string" and found.kind in ("bool", "int", "long", "double", "complex"):
        form = '"" + {}'
    elif wanted.kind == "double" and found.kind == "long":
        form = "{} * 1.0"
    elif wanted.kind == "int" and found.kind == "double":
        form = "Math.intOf({}).getOrDefaultTo(0)"
    elif found.kind == "enum" and wanted.kind in ("int", "string"):
        form = f"{{}}.to_{wanted.kind}()"
    elif wanted.kind == "enum" and found.kind == "int":
        form = f"@convert<{wanted}>({{}})"
    elif wanted.kind == "bool" and found.kind == "maybe":
        form = "{}.has()"
    elif wanted.kind == "array" and types.is_plain_list(found) and types.same(wanted.arguments[0], found.arguments[0]):
        form = "{}.toArray()"
    elif wanted.kind == "list" and found.kind == "table" and types.same(wanted.arguments[0], found.arguments[0]):
        form = "iterate {}"
    if not form:
        return "", []
    return f"convert it: {quoted(form.replace('{}', '...'))}", [rewritten(text, node, form)]


def _is_like(found: Type, wanted: Type) -> bool:
    """`wanted` may be a bare kind, such as any maybe."""
    return found.kind == wanted.kind if wanted == Type(wanted.kind) else types.can_store(wanted, found)


def _is_quotient(node: Node) -> bool:
    inner = bare(node)
    return inner.kind == "binary" and inner.children[1].kind == "/"


def _literal_as(node: Node, wanted: Type) -> str | None:
    """The same literal in another type, where nothing is lost."""
    if node.kind not in ("INT", "LONG", "DOUBLE", "STRING"):
        return None
    digits = node.text.strip('"').removesuffix("L").removesuffix(".0")
    if not re.fullmatch("0|[1-9][0-9]{0,8}", digits):  # After a leading zero, Java would read an octal number.
        return None
    return {"int": digits, "long": f"{digits}L", "double": f"{digits}.0", "string": f'"{digits}"'}.get(wanted.kind)
