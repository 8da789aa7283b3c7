"""The claims of `claims.pact` get their verdicts, the scripts pass, and no random call breaks a proved claim."""

import json
import random
import re
from pathlib import Path

import pytest

from abacist.languages import get_language
from abacist.languages.pact.data.decimals import Fixed
from abacist.languages.pact.data.values import ListValue, ObjectValue
from abacist.languages.pact.library.dialects import PACT5
from abacist.languages.pact.prove.breaches import Goal, breaks, invariants_of, is_about, meets
from abacist.languages.pact.prove.claims import Reach, duties_of
from abacist.languages.pact.prove.program import Program
from abacist.languages.pact.prove.replay import RealScene, RealWorld, real_natives
from abacist.languages.pact.run.chain_values import Capability, Keyset, ModuleReference
from abacist.project.workspace import Workspace
from abacist.semantics.constants import Undecided
from tests.support.command import abacist, write

SOURCE = (Path(__file__).parent / "claims.pact").read_text("utf-8")
NAMES = ["a", "b", "abc"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write(tmp_path_factory.mktemp("claims"), {"abacist.toml": "", "claims.pact": SOURCE})


@pytest.fixture(scope="module")
def claims(folder):
    return json.loads(abacist("prove", "--no-cache", "--format", "json", "claims.pact", cwd=folder).stdout)["claims"]


def test_each_claim_gets_the_verdict_on_its_line(claims):
    marks = (re.search(r"; (proved|refuted|unknown)$", line) for line in SOURCE.splitlines())
    wanted = {(number, mark[1]) for number, mark in enumerate(marks, 1) if mark}
    assert {(claim["line"], claim["verdict"]) for claim in claims} == wanted
    assert not [claim for claim in claims if "Abacist failed" in claim.get("reason", "")]


def test_the_script_of_each_refuted_function_passes(claims, folder):
    refuted = [claim for claim in claims if claim["verdict"] == "refuted" and claim["function"] != "slowly"]
    scripts = {f"{number}.repl": claim["counterexample"]["script"] for number, claim in enumerate(refuted)}
    done = abacist("test", "--format", "json", *scripts, cwd=write(folder, scripts))
    outcomes = [test["outcome"] for script in json.loads(done.stdout)["scripts"] for test in script["tests"]]
    assert (done.returncode, outcomes) == (0, ["passed"] * len(refuted))


def random_value(chance, annotation):
    if annotation.schema:
        return ObjectValue({name: random_value(chance, field) for name, field in annotation.schema.fields.items()})
    if annotation.item:
        return ListValue([random_value(chance, annotation.item) for _ in range(chance.randrange(4))])
    return {
        "integer": chance.choice([-2, -1, 0, 1, 7, 9]),
        "decimal": Fixed(chance.choice([-5, 0, 5, 10, 25, 49]), 1),
        "string": chance.choice(NAMES),
        "module": ModuleReference("bank", annotation.interfaces),
        "guard": Keyset([chance.choice(NAMES)]),
    }[annotation.kind]


def random_scene(chance, program, module, step):
    scene = RealScene(step, keysets={"admin": Keyset(["a"])}, data=chance.choice([{}, {"fee": -1}]))
    scene.signers = {name: frozenset() for name in NAMES if chance.random() < 0.7}
    scene.signers["spender"] = frozenset(Capability("claims.SPEND", [name, Fixed(30, 1)]) for name in NAMES)
    for table in program.tables_of(module):
        for key in NAMES:
            row = ObjectValue({name: random_value(chance, field) for name, field in table.schema.fields.items()})
            rules = invariants_of(program, table)
            if chance.random() < 0.8 and all(meets(RealWorld(program, ()), program, table, row, x) for x in rules):
                scene.rows[table.stored_name, key] = row
    return scene


def test_random_calls_break_refuted_claims_and_no_proved_one(claims, folder):
    file = Workspace().open(folder / "claims.pact", get_language("pact"), SOURCE)
    program, chance = Program(PACT5, *real_natives(PACT5)), random.Random(1)
    verdicts = {(claim["function"], claim["claim"]): claim["verdict"] for claim in claims}
    broken, judged = [], 0
    for duty in duties_of(file, Reach()):
        definition = program.definition(duty.unit)
        for _ in range(60):
            scenes = [random_scene(chance, program, definition.module, step) for step in range(2)]
            world = RealWorld(program, scenes)
            run = world.run(definition, [random_value(chance, wanted) for _, wanted in definition.parameters])
            for goal in (Goal(statement, duty.unit) for statement in duty.statements):
                try:
                    if is_about(goal, run) and breaks(world, program, goal, run):
                        broken.append(verdicts[definition.name, goal.statement.text])
                    judged += is_about(goal, run)
                except Undecided:
                    continue
    assert judged > 500
    assert "refuted" in broken
    assert "proved" not in broken
