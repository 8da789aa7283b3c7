"""Runs a script, form by form, with the files that it loads."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from abacist.languages.pact.data.values import UNIT_VALUE, Value, is_known
from abacist.languages.pact.library.dialects import PACT5, dialect_named
from abacist.languages.pact.names.modules import is_contract, load_file
from abacist.languages.pact.run.compiler import Compiler
from abacist.languages.pact.run.definitions import compile_definition, declaration_of
from abacist.languages.pact.run.installation import evaluate_constant, install, name_place, use
from abacist.languages.pact.run.linking import ScriptLinker, script_natives_for
from abacist.languages.pact.run.machine import Context, Function
from abacist.languages.pact.run.observers import Observer
from abacist.languages.pact.run.session import IsWellTyped, Session
from abacist.languages.pact.run.state import SCRIPT_MODULE, Database, Definition, Environment, Module, Transaction
from abacist.languages.pact.runtime.faults import GAP, Fault
from abacist.languages.pact.syntax.definitions import SCRIPT, Declaration
from abacist.languages.pact.syntax.reader import Only
from abacist.languages.pact.syntax.scanner import CLOSER, MEMBER
from abacist.semantics import codes, messages
from abacist.semantics.constants import Budget, Failure, OverBudget, Undecided, Unsupported
from abacist.semantics.files import File, Unit
from abacist.semantics.runs import End, Observation, RunRequest, ScriptResult
from abacist.semantics.symbols import Location, UnitSpan
from abacist.syntax.tree import Node
from abacist.text.interruption import checkpoint
from abacist.text.spans import Spanned
from abacist.text.wording import quoted

_MAX_LOAD_DEPTH = 100
_CHARACTERS_PER_STEP = 4  # What reading and compiling a file costs.


def run_script(file: File, request: RunRequest, is_well_typed: IsWellTyped) -> ScriptResult:
    run = ScriptRun(file, request, is_well_typed)
    end, message = End.FINISHED, ""
    try:
        run.run_file(file)
    except Failure as failure:
        end, message = End.STOPPED, failure.message
    except Undecided as undecided:
        end, message = End.UNSUPPORTED, undecided.reason
    except RecursionError:
        end, message = End.UNSUPPORTED, OverBudget.reason
    stop = None if end is End.FINISHED else run.stop(message)
    observer = run.observer
    return ScriptResult(
        run.tests,
        end,
        stop,
        run.last_load,
        list(run.files),
        run.printed,
        run.results,
        observer.values,
        observer.coverage(),
    )


class ScriptRun(Session):
    """Python code can use one too: run a file, set `database` and `environment`, and `apply` a `member`."""

    def __init__(self, script: File, request: RunRequest, is_well_typed: IsWellTyped) -> None:
        super().__init__(Budget(request.steps), is_well_typed)
        self.files = {script: None}
        self.results: list[Observation] = []
        self.observer = Observer(request)
        self.place = UnitSpan(script.units[0], 0, 0) if script.units else None
        self.last_load: Location | None = None
        self._wants_results = request.wants_results
        self._depth = 0  # Of files that are loading.
        # If a file fails to load and a test catches that, Pact leaves these two as that file had them.
        self._current = script
        self._has_repl_natives = True

    def load(self, path: str, resets: bool) -> None:
        file, place = load_file(self._current, path), self.place
        if file is None:
            raise Failure(messages.unreadable_import(path))
        if self._depth >= _MAX_LOAD_DEPTH:
            raise Unsupported(f"files load each other more than {_MAX_LOAD_DEPTH} deep")
        if resets:
            self.database, self.environment, self.transaction = Database(), Environment(), Transaction()
            self.saved, self.transaction_count = None, 0
        if self._depth == 1:
            self.last_load = self.location()
        self.files[file] = None
        self.run_file(file)
        self.place = place

    def run_file(self, file: File) -> None:
        if dialect_named(file.dialect) is not PACT5:
            raise Unsupported("scripts are run only as Pact 5 runs them, and the dialect is `pact4`")
        self.budget.spend(len(file.text) // _CHARACTERS_PER_STEP)
        outer = self._current, self._has_repl_natives
        self._current = file
        if is_contract(file):
            self.transaction.names = {}
        self._require_syntax(file)
        self._has_repl_natives = not is_contract(file)
        self._refuse_hidden_natives(file)
        self._depth += 1
        try:
            for units in _forms_of(file):
                self._run_form(units)
        finally:
            self._depth -= 1
        self._current, self._has_repl_natives = outer

    def _refuse(self, unit: Unit, at: Spanned, message: str) -> Fault:
        self.place = UnitSpan(unit, at.start, at.end)
        return Fault(GAP, message=message)

    def _require_syntax(self, file: File) -> None:
        """Pact reads a whole file before it runs any of it."""
        for unit in file.units:
            checkpoint()
            tree = unit.tree
            for problem in unit.parse.problems:
                fault = self._refuse(unit, problem, problem.message)
                raise fault if problem.code == codes.SYNTAX_ERROR.name else Unsupported(problem.message)
            for remark in tree.remarks if isinstance(tree, Declaration) else ():
                if remark.only is not Only.PACT5:
                    raise self._refuse(unit, remark, f"{remark.message}; only Pact 4 takes this")
            if tree.kind in ("defun", "defconst") and not unit.context and is_contract(file):
                raise self._refuse(unit, name_place(unit), f"in a `.pact` file, `{tree.kind}` belongs inside a module")

    def _refuse_hidden_natives(self, file: File) -> None:
        builtins, _ = script_natives_for(self._has_repl_natives, frozenset())
        for unit in file.units:
            checkpoint()
            for token in _declared_names(unit.tree):
                if (token.text in builtins and token.text != "constantly") or token.text == "cond":
                    raise self._refuse(unit, token, f"{quoted(token.text)} is the name of a native")

    def _linker(self, own: Module | None = None) -> ScriptLinker:
        linker = ScriptLinker(self, self._has_repl_natives, own)
        linker.observe = self.observer.wrap if self.observer.is_needed else None
        return linker

    def _run_form(self, units: Sequence[Unit]) -> None:
        checkpoint()
        unit = units[0]
        tree = declaration_of(unit)
        if tree.kind == SCRIPT:
            for node in tree.body:
                self._note_result(unit, node, self._evaluate(unit, node))
        elif tree.kind == "use":
            use(self, unit)
        elif tree.kind in ("defun", "defconst"):
            self._define(unit, tree)
        else:
            module = install(self, units, self._linker)
            self._note_result(unit, tree.name, f"Loaded {tree.kind} {module.name}")

    def _evaluate(self, unit: Unit, node: Node) -> Value:
        linker = self._linker()
        if node.kind == "NAME" and node.text in linker.forms:
            return UNIT_VALUE  # A name alone asks for its documentation.
        compiler = Compiler(unit, linker)
        code = compiler.expression(node)
        self.place = compiler.place(node)
        result = code(compiler.new_frame(Context(self)))
        if not isinstance(result, Function):
            value: Value = result
            return value
        if node.kind in ("NAME", "QUALIFIED"):
            return UNIT_VALUE
        wording = "Program encountered an unhandled raised error: Evaluation did not reduce to a value"
        raise compiler.fault(node, wording, "this gives a function, and no value: some arguments may be missing")

    def _define(self, unit: Unit, tree: Declaration) -> None:
        name, module = tree.name.text, Module(SCRIPT_MODULE)
        definition = Definition(tree.kind, name, module, unit)
        self.budget.spend(len(self.transaction.names) // 16)
        linker = self._linker(module)
        self.transaction.names = {**self.transaction.names, name: definition}
        linker.names = {name: definition, **linker.names}
        compile_definition(definition, linker)
        if tree.kind == "defconst":
            evaluate_constant(self, definition)
        self.transaction.script_definitions = {**self.transaction.script_definitions, name: definition}

    def _note_result(self, unit: Unit, node: Node, result: Value) -> None:
        if self._wants_results and self._depth == 1 and result is not UNIT_VALUE and is_known(result):
            text = self.observer.text_of(result)
            self.results.append(Observation(UnitSpan(unit, node.start, node.end).location(), text))


def _forms_of(file: File) -> Iterator[list[Unit]]:
    """The units of each top-level form. A module has one for its header and one for each member."""
    count = 0

    def form_number(unit: Unit) -> int:
        nonlocal count
        count += unit.kind != MEMBER
        return count

    readable = (unit for unit in file.units if unit.kind != CLOSER and isinstance(unit.tree, Declaration))
    return (list(units) for _, units in groupby(readable, form_number))


def _declared_names(tree: Node) -> Iterator[Node]:
    """The names that may not be those of natives. A schema's fields and the names after `:=` may."""
    if not isinstance(tree, Declaration) or tree.kind in ("use", "implements", "bless"):
        return
    yield from filter(None, [tree.name])
    pending = [tree.parameters, *tree.body]
    while pending:
        node = pending.pop()
        if node.kind in ("parameters", "binders"):
            yield from (item.children[0] for item in node.children)
        pending += [child for child in node.children if child.children]
