import json

import pytest

from tests.support.command import abacist


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["7 div 2"], 0, "3 : nat\n"),
        (["-7%"], 0, ": rational\n"),
        (["a * 2", "--var", "a:tez"], 0, "tez\n"),
        (["1 div 0"], 1, "fails with DIV_BY_ZERO"),
        (["1 + true"], 1, "error[operand-type]"),
        (["a", "--var", "a"], 2, "NAME:TYPE"),
        (["a", "--var", "a:list<"], 2, "list<"),
        (["1", "--dialect", "old"], 2, "no dialect `old`"),
    ],
)
def test_one_expression(arguments, status, words):
    done = abacist("eval", "--language", "archetype", *arguments)
    assert done.returncode == status
    assert words in done.stdout + done.stderr


def test_a_batch_answers_every_line_in_order():
    def request(expression, **more):
        return json.dumps({"language": "archetype", "expression": expression, **more})

    lines = [request("a * 2", variables={"a": "tez"}), "{", request("2 + 3"), "", request(1), request("1 +")]
    done = abacist("eval", "--batch", input="\n".join([*lines, request("1 div 0")]))
    answers = [json.loads(line) for line in done.stdout.splitlines()]
    assert answers[0] == {"type": "tez"}
    assert answers[2] == {"type": "nat", "value": 5, "text": "5"}
    assert [answer.get("error") for answer in answers] == [
        None,
        "request",
        None,
        "request",
        "request",
        "syntax",
        "runtime",
    ]
    assert answers[-1]["failure"] == "DIV_BY_ZERO"


@pytest.mark.parametrize(
    ("topic", "status", "words"),
    [("div", 0, "| left"), ("-", 0, "| left"), ("operand-type", 0, "promotion table"), ("flor", 2, "`floor`")],
)
def test_explain(topic, status, words):
    done = abacist("explain", "--language", "archetype", topic)
    assert done.returncode == status
    assert words in done.stdout + done.stderr


def test_explain_prefers_a_dialect_that_knows_more_than_the_name():
    assert "semantic versions" in abacist("explain", "sem_ver").stdout
