import pytest

from abacist.ide.settings_completion import complete_setting
from abacist.project.settings_file import parse_settings


def offered(marked):
    _, choices = complete_setting(marked.replace("$0", ""), marked.index("$0"))
    return [choice.text for choice in choices]


@pytest.mark.parametrize(
    ("marked", "wanted", "unwanted"),
    [
        ("ex$0", "exclude", "paths"),
        ('exclude = [\n  "a", # ]\n]\r\n$0', "error-on-warning", "override"),
        ("[$0]", "severity", "exclude"),
        ("[[$0", "override", "pact"),
        ("[pact.$0]", "modules", "dialect"),
        ("[pact]\nd$0", "dialect", "exclude"),
        ("[pact\n[adama]\n$0", "root", "entries"),
        ("[severity]\n$0", "constant-failure", "internal-error"),
        ("[[override]]\n$0", "paths", "exclude"),
        ("[[override]]\npaths = ['a']\npact.$0", "dialect", "paths"),
        ("[[override]]\n[override.severity]\nunused-name = $0", '"off"', "off"),
        ("override = [{ paths = ['a'] }, { paths = [], $0", "language", "exclude"),
        ('jsonlogic = { dialect = "json-eval-rs+$0" }', "json-eval-rs+safe-nan", "pact4"),
        ("[[override]]\nlanguage = '$0", "adama", '"adama"'),
        ("respect-gitignore = $0", "false", '"false"'),
    ],
)
def test_what_is_offered(marked, wanted, unwanted):
    assert wanted in offered(marked)
    assert unwanted not in offered(marked)


@pytest.mark.parametrize(
    "marked", ["# see $0", 'exclude = ["$0', "exclude = [\n$0", 'a = """\n$0', "[nobody]\n$0", "[pact] $0", "]]}=$0"]
)
def test_nothing_is_offered(marked):
    assert offered(marked) == []


@pytest.mark.parametrize("table", ["", "[[override]]", "[severity]", "[pact]", "[adama]", "[jsonlogic]"])
def test_every_key_that_is_offered_is_known(table, tmp_path):
    text = table + "".join(f"\n{key} = 0" for key in offered(f"{table}\n$0"))
    faults = parse_settings(tmp_path / "abacist.toml", text).faults
    assert faults
    assert all("must be" in fault.message for fault in faults)
