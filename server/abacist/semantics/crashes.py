"""What the user is told when Abacist's own code raises an exception."""

from pathlib import Path

from abacist.syntax.tree import Problem

OUR_BUG = "this is a bug in Abacist, not in your code"


def crash_problem(error: Exception, subject: str = "this declaration") -> Problem:
    """`subject` is the text that could not be checked."""
    if isinstance(error, RecursionError | MemoryError):
        return Problem(0, 0, "this is too deeply nested or too large to check", code="limit-exceeded")
    message = f"Abacist failed on {subject}: {type(error).__name__}{_where_raised(error)}: {str(error)[:200]}"
    advice = f"{OUR_BUG}; {subject} was not checked, and writing it in another way may avoid the bug"
    return Problem(0, 0, message, advice, code="internal-error")


def _where_raised(error: Exception) -> str:
    trace = error.__traceback__
    if trace is None:
        return ""
    while trace.tb_next:
        trace = trace.tb_next
    return f" in {Path(trace.tb_frame.f_code.co_filename).name}:{trace.tb_lineno}"
