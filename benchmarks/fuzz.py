"""Edits small programs at random, and holds each result against a fresh analysis of the same text.

    python -m benchmarks.fuzz LANGUAGE FOLDER... [--seed N] [--count N] [--findings FOLDER]

Programs are cut from the files of the folders, and grown from the language's grammar and table. A fault is an
exception, an `internal-error`, a hang, a span outside the text, or a difference between incremental and fresh results.
Each kind of fault is shrunk and saved once. It needs a system with `setitimer`.
"""

import argparse
import json
import re
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from random import Random

from abacist.cli.memory import collect_seldom
from abacist.languages import ENDINGS, get_language, language_of
from abacist.project.reading import Unreadable, read_file
from abacist.semantics.analysis import facts_of
from abacist.semantics.codes import SYNTAX_ERROR
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.files import File
from abacist.semantics.language import Language, Options
from abacist.text.spans import Edit, difference
from benchmarks.fuzzing.constants import DATA
from benchmarks.fuzzing.faults import Case, Fault, Known, edited, fault_of, guarded, shrunk
from benchmarks.fuzzing.generation import Expressions, variables_of
from benchmarks.fuzzing.mutation import Mutator
from benchmarks.fuzzing.seeds import Seeds

_EDITS = 25  # To one program.
_MAX_LENGTH = 1_200
_MAX_CALLS = 3_000  # No input here is nested deeply, so more than this is recursion without end.


class Fuzzer:
    def __init__(self, language: Language, texts: list[str], seed: int) -> None:
        self.counts: Counter[str] = Counter()
        self.faults: Counter[str] = Counter()
        self._language = language
        self._random = Random(seed)
        self._seeds = Seeds(language, texts, self._random)
        self._mutator = Mutator(language, self._random)
        self._expressions: dict[str | None, Expressions] = {}
        self._seen: set[int] = set()

    def run(self, count: int) -> Iterator[tuple[Fault, Case]]:
        """Gives each new kind of fault, until `count` different inputs have been checked and compared."""
        while self.counts["inputs"] < count:
            fault, case = self._session(self._new_case())
            if fault:
                self.faults[fault.kind] += 1
                if self.faults[fault.kind] == 1:
                    yield fault, shrunk(case, fault)

    def _new_case(self) -> Case:
        language, random = self._language, self._random
        options = Options(is_stated=True, enabled_codes=frozenset(code.name for code in language.codes))
        if random.random() < 0.55:
            options = options._replace(dialect=random.choice((None, *language.dialects)))
            return Case(language, options, None, self._seeds.window())
        options = options._replace(
            dialect=random.choice((*language.dialects, *language.expression_dialects) or (None,)),
            is_expression=True,
            variables=variables_of(language, random),
            data=random.choice((NO_VALUE, *DATA)) if language.id == "jsonlogic" else NO_VALUE,
        )
        return Case(language, options, None, "1")

    def _session(self, case: Case) -> tuple[Fault | None, Case]:
        if case.options.dialect not in self._expressions:
            plain = Options(case.options.dialect)
            self._expressions[plain.dialect] = Expressions(self._language, plain, self._random)
        expressions = self._expressions[case.options.dialect]
        file, known = case.open(case.text), Known()
        if fault := guarded(lambda: fault_of(case, file, known)):
            return fault, case
        self._mutator.learn(file)
        sound, edits = case.text, []
        for _ in range(_EDITS):
            edits.append(self._next_edit(file, sound, expressions))
            if fault := guarded(lambda: fault_of(case, edited(file, edits[-1]), known)):
                return fault, case._replace(edits=tuple(edits))
            self._count(file, expressions)
            if len(file.text) < len(case.text) + 100 and _parses(file):
                sound = file.text
        return None, case

    def _next_edit(self, file: File, sound: str, expressions: Expressions) -> Edit:
        """`sound` is the last text that parsed."""
        random = self._random
        if file.options.is_expression and random.random() < 0.8:
            return Edit(0, len(file.text), expressions.make(list(file.options.variables) * (random.random() < 0.3)))
        if file.text != sound and (random.random() < 0.7 or len(file.text) > _MAX_LENGTH):
            return difference(file.text, sound)
        return self._mutator.edit(file, expressions)

    def _count(self, file: File, expressions: Expressions) -> None:
        key = hash((file.text, file.dialect, file.options.is_expression))
        if key in self._seen:
            self.counts["repeats"] += 1
            return
        self._seen.add(key)
        self.counts["inputs"] += 1
        if self.counts["inputs"] % 10_000 == 0:
            print(f"{self.counts['inputs']:,} inputs in {time.process_time():.0f} s", file=sys.stderr, flush=True)
        self.counts["that parse"] += _parses(file)
        if file.options.is_expression:
            self.counts["lone expressions"] += 1
            facts = facts_of(file.units[0])
            if facts.result and not facts.diagnostics:
                self.counts["with a value"] += facts.result.value is not NO_VALUE
                if not file.options.variables.keys() & re.findall(r"\w+", file.text):
                    expressions.learn(file.text, facts.result.type)


def _parses(file: File) -> bool:
    return all(item.code is not SYNTAX_ERROR for unit in file.units for item in facts_of(unit).diagnostics)


def seed_texts(language: str, folders: list[Path]) -> list[str]:
    texts = []
    for path in sorted(path for folder in folders for path in folder.rglob("*") if language_of(path) == language):
        with suppress(Unreadable):
            texts.append(read_file(path).text)
    return texts


def described(fault: Fault, case: Case) -> str:
    options = case.options
    record: dict[str, object] = {"dialect": options.dialect, "text": case.text, "edits": case.edits}
    if options.is_expression:
        record |= {"variables": options.variables} if options.data is NO_VALUE else {"data": options.data}
    return f"{fault.kind}\n{json.dumps(record)}\n{fault.detail}\n"


def main() -> int:
    parser = argparse.ArgumentParser(description="Looks for inputs that break a language's analysis.")
    parser.add_argument("language", choices=ENDINGS)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER", help="where the seed files are")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--count", type=int, default=10_000, metavar="N", help="different inputs (default: 10,000)")
    parser.add_argument("--findings", type=Path, metavar="FOLDER", help="also save each finding there")
    options = parser.parse_args()
    if not (texts := seed_texts(options.language, options.folders)):
        parser.error(f"these folders hold no {options.language} file")
    sys.setrecursionlimit(_MAX_CALLS)
    sys.set_int_max_str_digits(0)  # As in the command and the server.
    fuzzer = Fuzzer(get_language(options.language), texts, options.seed)
    collect_seldom()
    with suppress(KeyboardInterrupt):
        for fault, case in fuzzer.run(options.count):
            print(described(fault, case), flush=True)
            if options.findings:
                options.findings.mkdir(parents=True, exist_ok=True)
                name = re.sub(r"\W+", "-", f"{options.language} {fault.kind}")
                (options.findings / f"{name}.txt").write_text(described(fault, case), "utf-8", "backslashreplace")
    counts = ", ".join(f"{count:,} {name}" for name, count in fuzzer.counts.items())
    print(f"{options.language}, seed {options.seed}: {counts}; {time.process_time():.0f} s of processor time")
    print(
        f"{fuzzer.faults.total():,} faults",
        *(f"{count:,} of {kind}" for kind, count in fuzzer.faults.items()),
        sep="; ",
    )
    return int(bool(fuzzer.faults))


if __name__ == "__main__":
    sys.exit(main())
