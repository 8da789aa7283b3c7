"""The limits that docs/command.md states, in every language and under a cap on memory."""

import json
import resource
import sys

import pytest

from tests.cli.samples import SAMPLES
from tests.support.command import abacist, found, write


def cap_memory():
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))


@pytest.fixture(params=SAMPLES)
def language(request):
    return request.param


def codes(folder, language, text):
    name = f"a{SAMPLES[language].ending}"
    return [finding.split()[1] for finding in found(write(folder, {name: text}), name, preexec_fn=cap_memory)]


def test_deep_nesting_works(tmp_path, language):
    sample = SAMPLES[language]
    assert codes(tmp_path, language, sample.holding(sample.nesting(900))) == []


def test_a_long_chain_works(tmp_path, language):
    sample = SAMPLES[language]
    assert codes(tmp_path, language, sample.holding(sample.chain(9_000))) == []


def test_absurd_nesting_is_refused(tmp_path, language):
    sample = SAMPLES[language]
    assert codes(tmp_path, language, sample.holding(sample.nesting(100_000))) == ["limit-exceeded"]


def test_an_absurd_size_is_refused(tmp_path, language):
    assert codes(tmp_path, language, SAMPLES[language].holding("1").ljust(40 << 20)) == ["limit-exceeded"]


@pytest.mark.parametrize(
    ("language", "expression"), [(language, huge) for language, sample in SAMPLES.items() for huge in sample.huge]
)
def test_a_huge_constant_has_a_type_and_no_value(language, expression):
    request = json.dumps({"language": language, "expression": expression})
    assert list(json.loads(abacist("eval", "--batch", input=request, preexec_fn=cap_memory).stdout)) == ["type"]


def test_an_import_cycle_ends(tmp_path):
    files = {"a.arl": 'archetype a\nimport "b.arl"', "b.arl": 'archetype b\nimport "a.arl"'}
    assert found(write(tmp_path, files)) == ["a.arl:2 circular-definition", "b.arl:2 circular-definition"]
