"""Calls whose arguments fit, but which cannot work where they stand or with the capability that they are given."""

from collections.abc import Sequence

from abacist.languages.pact.check.checker import UNKNOWN_VALUE, Argument, Checker, Typed
from abacist.languages.pact.codes import NEVER_RUNS
from abacist.languages.pact.data.types import CAPABILITY
from abacist.languages.pact.library.builtins import MAY_SKIP_CODE
from abacist.languages.pact.library.natives import Native
from abacist.languages.pact.names.modules import Doubt
from abacist.languages.pact.syntax.definitions import CALLABLES
from abacist.semantics import codes
from abacist.semantics.diagnostics import Code, Severity
from abacist.syntax.tree import Node
from abacist.text.spans import replacement
from abacist.text.wording import quoted

# The annotations of a capability that is not managed.
_PLAIN: tuple[str, ...] = ()
_EVENT = ("@event",)


def check_native(checker: Checker, native: Native, node: Node, arguments: Sequence[Argument]) -> None:
    """Report a call that fails whenever it runs. It is only a warning if the module still loads."""
    tree, name, traits = checker.unit.tree, native.name, native.traits
    if tree.kind == "defconst" and traits.uses_table and not any(map(_may_skip, tree.walk())):
        message = "a constant is evaluated as the module loads, when no table can be used"
        checker.report(codes.MISPLACED_CONSTRUCT, node, message, help="make it a `defun`")
    elif traits.top_level_only and tree.kind in CALLABLES:
        message = f"{quoted(name)} works only at the top level, so this always fails"
        _warn(checker, codes.MISPLACED_CONSTRUCT, node, message, "move it out of the module")
    elif traits.defcap_only and tree.kind in ("defun", "defpact"):
        message = f"{quoted(name)} works only directly inside a `defcap`, so this always fails"
        _warn(checker, codes.MISPLACED_CONSTRUCT, node, message, "use `with-capability`")
    elif traits.needs_event and _management(checker, arguments[0].node) == _PLAIN:
        message = "this capability is neither `@event` nor `@managed`, so emitting it always fails"
        _warn(checker, codes.ARGUMENT_TYPE, arguments[0].node, message, "add `@event` to its `defcap`")
    elif traits.needs_managed:
        managed = _management(checker, arguments[0].node)
        if managed in (_PLAIN, _EVENT):
            message = "this capability is not `@managed`, so installing it always fails"
            _warn(checker, codes.ARGUMENT_TYPE, arguments[0].node, message, "use `with-capability`")


def check_function_form(checker: Checker, native: Native, argument: Argument) -> None:
    """Report a function argument that is written neither as a call nor, where the native allows it, as a lambda."""
    name, node, function = native.name, argument.node, argument.typed.function
    if (
        function is None
        or node.kind in ("call", "binding")
        or (function.written and not native.traits.needs_written_call)
    ):
        return
    if node.text:
        message = f"in Pact 4, {quoted(name)} takes this function only as a call"
        advice, fixes = f"write {quoted(f'({node.text})')}", [replacement(node, f"({node.text})")]
    else:
        message = f"in Pact 4, {quoted(name)} cannot take this function as it is written"
        advice, fixes = "name a lambda in a `let`, and pass `(name)`", []
    checker.report(codes.ARGUMENT_TYPE, node, message, help=advice, fixes=fixes)


def check_discarded(checker: Checker, node: Node, typed: Typed) -> None:
    """Report a capability that is applied as if that ran it."""
    if typed.type != CAPABILITY or _management(checker, node) is None:
        return
    native = "compose-capability" if checker.unit.tree.kind == "defcap" else "require-capability"
    advice = f"acquire it with `with-capability`, or pass it to `{native}`"
    fixes = [replacement(node, f"({native} {checker.source(node)})", f"Pass it to `{native}`")]
    if not checker.dialect.capability_call_fails:
        message = "this only names a capability: none of its checks run"
        checker.report(NEVER_RUNS, node, message, help=advice, fixes=fixes)
    else:
        message = "in Pact 4, a capability cannot be called, so this always fails"
        checker.report(codes.NOT_CALLABLE, node, message, help=advice, fixes=fixes)


def _may_skip(node: Node) -> bool:
    """Whether this token starts a form that may leave some of its parts unevaluated."""
    return node.text in MAY_SKIP_CODE or node.text == "lambda"


def _management(checker: Checker, node: Node) -> tuple[str, ...] | None:
    """How the capability that this call applies is annotated. None if that is not certain."""
    function = checker.known.get(node.children[0], UNKNOWN_VALUE).function if node.kind == "call" else None
    if not (function and function.signature and function.signature.kind == "defcap" and function.symbol):
        return None
    is_certain = function.doubt is Doubt.NONE and function.signature.is_whole
    return function.signature.management if is_certain else None


def _warn(checker: Checker, code: Code, at: Node, message: str, advice: str) -> None:
    if not checker.is_dead:
        checker.facts.report(code, at, message, help=advice, severity=Severity.WARNING)
