"""Formats a file or a part of it, and indents a line that is being typed."""

from collections.abc import Sequence

from abacist.semantics.analysis import unit_diagnostics
from abacist.semantics.crashes import OUR_BUG
from abacist.semantics.files import File, Unit
from abacist.semantics.indentation import TAB_WIDTH
from abacist.syntax.layout import Declaration, Layout, declaration_of, turns_off, words_of
from abacist.syntax.lexer import Lexed
from abacist.syntax.scanning import start_of_line
from abacist.syntax.style import MARGIN, Indent, Plan, Style
from abacist.text.interruption import checkpoint
from abacist.text.spans import Edit, Span, apply_edits

# Formatting would remove the indentation that draws these warnings, and so hide the mistake.
INDENTATION_CODES = frozenset({"misleading-indentation", "empty-branch"})
_BRANCHES = frozenset({"if", "for", "foreach", "while"})


class NotFormatted(Exception):
    """The file is left as it is. The text says why, and `detail` may add words that quote the file."""

    def __init__(self, reason: str, detail: str = "") -> None:
        super().__init__(reason)
        self.detail = detail


def format_edits(file: File, width: int, within: Span | None = None) -> list[Edit]:
    """Edits of white space, in order, which are verified to leave every token and comment as it is."""
    style, lex, text = file.language.style(), file.language.parser.lex, file.text
    if style is None:
        return []
    _require_valid_syntax(file)
    layout = Layout(text, width, lex, within or Span(0, len(text)))
    declarations = []
    for unit in file.units:
        checkpoint()
        declaration = declaration_of(unit.start, lex(unit.text))
        plan = style.plan(unit.piece, unit.tree, declaration.lexed.tokens, declaration.starts_line)
        layout.add(declaration, plan, is_kept=_has_indentation_warning(unit, declaration, plan))
        declarations.append(declaration)
    layout.finish(file.lines.line_end)
    _verify(file, declarations, layout.edits)
    return layout.edits


def _require_valid_syntax(file: File) -> None:
    for unit in file.units:
        if unit.broken or not (unit.tree or unit.text.isspace() or not unit.text):
            problem = min(unit.parse.problems, key=lambda problem: problem.start, default=None)
            line = file.lines.position(unit.start + (problem.start if problem else 0)).line + 1
            if problem and problem.code != "syntax-error":
                raise NotFormatted(f"in line {line}, {problem.message}")
            raise NotFormatted(f"line {line} has a syntax error", problem.message if problem else "")


def _has_indentation_warning(unit: Unit, declaration: Declaration, plan: Plan) -> bool:
    """Checking is slow, so it is asked for only if a statement stands deeper than those that it belongs with."""
    text, tokens = declaration.lexed.text, declaration.lexed.tokens
    if _BRANCHES.isdisjoint(token.kind for token in tokens):
        return False
    least: dict[Indent, int] = {}
    for index, indent in plan.indents.items():
        start = tokens[index].start
        follows_statement = index > 0 and tokens[index - 1].kind in (";", "}") and index not in plan.comment_indents
        written = len(text[start_of_line(text, start) : start].expandtabs(TAB_WIDTH))
        if follows_statement and written > least.get(indent, -1):
            return any(item.code.name in INDENTATION_CODES for item in unit_diagnostics(unit))
        least[indent] = min(written, least.get(indent, written))
    return False


def _verify(file: File, declarations: Sequence[Declaration], edits: Sequence[Edit]) -> None:
    """Read each changed declaration again, from its first word to the first word of the next."""
    text, lex = file.text, file.language.parser.lex
    filled = [item for item in declarations if item.lexed.tokens or item.lexed.comments]
    ends = [item.start + _first_word(item.lexed) for item in filled[1:]] + [len(text)]
    start = done = 0
    for declaration, end in zip(filled, ends, strict=False):
        own = []
        while done < len(edits) and edits[done].end <= end:
            own.append(Edit(edits[done].start - start, edits[done].end - start, edits[done].text))
            done += 1
        if own:
            checkpoint()
            before, after = declaration.lexed, lex(apply_edits(text[start:end], own))
            if _spelled(before) != _spelled(after) or len(before.problems) != len(after.problems):
                line = file.lines.position(start).line + 1
                raise NotFormatted(f"formatting would change the declaration in line {line}; {OUR_BUG}")
        start = end


def _first_word(lexed: Lexed) -> int:
    return min([token.start for token in lexed.tokens[:1]] + [comment.start for comment in lexed.comments[:1]])


def _spelled(lexed: Lexed) -> list[tuple[str, str]]:
    return [(word.kind, word.text) for word in words_of(lexed)]


def typed_indent(file: File, offset: int, width: int) -> Edit | None:
    """The indentation for the line at `offset`, from the lines above it as they stand. The code may be unfinished."""
    style, text = file.language.style(), file.text
    line = file.lines.line_span(file.lines.position(offset).line)
    first = line.end - len(text[line.start : line.end].lstrip(" \t"))
    is_empty = first == line.end
    if style is None or _is_off(file, line.start):
        return None
    unit = file.unit_at(_previous_word_end(text, line.start) - 1 if is_empty else first)
    declaration = declaration_of(unit.start, file.language.parser.lex(unit.text))
    lexed, at = declaration.lexed, first - unit.start
    if any(word.start < line.start - unit.start < word.end for word in words_of(lexed)):
        return None  # The line starts inside a string or a comment.
    indent = _indent_of(style, unit, declaration, at)
    if indent is None:
        return None
    base = ""
    if indent.anchor != MARGIN:
        anchor = file.lines.position(unit.start + lexed.tokens[indent.anchor].start)
        before = file.lines.line_text(anchor.line)[: anchor.column]
        base = before[: len(before) - len(before.lstrip(" \t"))]
        base += " " * (len(before) - len(base)) if indent.from_token else ""
    edit = Edit(line.start, first, base + " " * (indent.levels * width))
    return edit if edit.text != text[line.start : first] else None


def _indent_of(style: Style, unit: Unit, declaration: Declaration, at: int) -> Indent | None:
    """For a line that starts at `at` in the unit. None if it must stay as it is."""
    tokens, starts_line = declaration.lexed.tokens, declaration.starts_line
    count = sum(token.start < at for token in tokens)
    following = tokens[count].kind if count < len(tokens) and tokens[count].start == at else ""
    if following and not unit.broken:
        plan = style.plan(unit.piece, unit.tree, tokens, starts_line)
        return None if _has_indentation_warning(unit, declaration, plan) else plan.indents.get(count, Indent())
    return style.guess(unit.piece, tokens[:count], starts_line[:count], following)


def _previous_word_end(text: str, offset: int) -> int:
    while offset > 1 and text[offset - 1].isspace():
        offset -= 1
    return offset


def _is_off(file: File, offset: int) -> bool:
    switches = [
        (unit.start + comment.start, turns_off(unit.text[comment.start : comment.end]))
        for unit in file.marked
        for comment in unit.parse.comments
    ]
    earlier = [(start, is_off) for start, is_off in switches if start < offset and is_off is not None]
    return max(earlier, default=(0, False))[1]
