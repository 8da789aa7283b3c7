"""Holds generated expressions against the real engines that npm has.

    npm install --prefix FOLDER @completium/archetype@1.0.6 json-logic-js@2
    python -m benchmarks.compare archetype FOLDER [--seed N] [--count N]
    python -m benchmarks.compare jsonlogic FOLDER [--seed N] [--count N]

Archetype's compiler gives a verdict and an exact type; json-logic-js gives a value, or throws.
"""

import argparse
import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path
from random import Random
from typing import Any

from abacist.cli.memory import collect_seldom
from abacist.languages import get_language
from abacist.project.evaluation import Evaluation, evaluate
from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.language import Language, Options
from benchmarks.fuzzing.constants import DATA, MATERIAL
from benchmarks.fuzzing.generation import Expressions

Json = dict[str, Any]

_DIALECTS = {"archetype": None, "jsonlogic": "json-logic-js"}


def generated(language: Language, seed: int, count: int) -> list[tuple[Json, Json]]:
    """Different questions, each with Abacist's answer."""
    random, variables = Random(seed), MATERIAL[language.id].variables
    options = Options(_DIALECTS[language.id], variables=variables)
    expressions = Expressions(language, options, random)
    found: dict[str, tuple[Json, Json]] = {}
    while len(found) < count:
        text = expressions.make()
        if text in found:
            continue
        used = {name: variables[name] for name in re.findall(r"\w+", text) if name in variables}
        data = random.choice(DATA)
        result = evaluate(language, text, options._replace(variables=used, data=json.loads(json.dumps(data))))
        found[text] = {"text": text, "variables": used, "data": data}, _answer(result)
        if not result.error:
            expressions.learn(text, result.type)
    # A syntax error spoils the compiler's other answers about a contract, so those go together.
    return sorted(found.values(), key=lambda pair: "syntax" in pair[1])


def _answer(result: Evaluation) -> Json:
    language, facts = result.file.language, facts_of(result.file.units[0])
    if result.error == "internal":
        return {"crash": result.message}
    if language.id == "archetype" and facts.result and result.error in (None, "runtime"):
        return {"type": str(facts.result.type)}
    if result.error:
        return {"error": result.message, result.error: True} if result.error != "type" else {"error": result.message}
    return {} if result.value is NO_VALUE else {"value": language.encode(result.value, result.type)}


def agree(ours: Json, theirs: Json) -> bool:
    if "type" in theirs:
        return _plain_type(ours.get("type", "")) == _plain_type(theirs["type"])
    if "value" in theirs:
        return "value" in ours and _plain_value(ours["value"]) == _plain_value(theirs["value"])
    return "error" in ours


def _plain_type(text: str) -> str:
    """The compiler puts every tuple in parentheses."""
    text = re.sub(r"\s+", "", text)
    while match := re.search(r"\(([^()]*)\)", text):
        is_operand = "*" in (text[match.start() - 1 : match.start()], text[match.end() : match.end() + 1])
        text = text[: match.start()] + (f"[{match[1]}]" if is_operand else match[1]) + text[match.end() :]
    return text


def _plain_value(value: object) -> str:
    """JavaScript has one kind of number, and to Python `true` equals 1."""
    return json.dumps(json.loads(json.dumps(value), parse_int=float), sort_keys=True)


def main() -> int:
    parser = argparse.ArgumentParser(description="Compares Abacist with a real engine on generated expressions.")
    parser.add_argument("language", choices=_DIALECTS)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="the one that holds node_modules")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--count", type=int, default=10_000, metavar="N", help="expressions (default: 10,000)")
    options = parser.parse_args()
    if not (options.folder / "node_modules").is_dir():
        parser.error(f"{options.folder} has no node_modules")
    sys.set_int_max_str_digits(0)
    collect_seldom()
    pairs = generated(get_language(options.language), options.seed, options.count)
    command = ["node", str(Path(__file__).with_suffix(".js")), options.language, str(options.folder)]
    questions = json.dumps([question for question, _ in pairs]).encode()
    answers = json.loads(subprocess.run(command, input=questions, stdout=subprocess.PIPE, check=True).stdout)
    counts: Counter[str] = Counter()
    for (question, ours), theirs in zip(pairs, answers, strict=True):
        if "crash" in theirs:
            counts["crash the engine"] += 1
        elif not ours:
            counts["get no value from Abacist"] += 1
        elif agree(ours, theirs):
            counts["agree on a refusal" if "error" in theirs else "agree on a result"] += 1
        else:
            counts["disagree"] += 1
            print(json.dumps({**question, "ours": ours, "theirs": theirs}))
    print(f"{len(pairs):,} expressions:", ", ".join(f"{count:,} {name}" for name, count in sorted(counts.items())))
    return int(counts["disagree"] > 0)


if __name__ == "__main__":
    sys.exit(main())
