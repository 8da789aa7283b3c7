import pytest

from abacist.project.configuration import Configuration
from abacist.project.settings_file import parse_settings
from abacist.semantics.codes import security_warning
from tests.support.command import write

OVERRIDE = '[[override]]\npaths = ["a"]\n'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("«exlude» = []", "did you mean `exclude`?"),
        ("«error_on_warning» = true", "did you mean `error-on-warning`?"),
        ("[«colours».dark]", "choose `exclude`, "),
        ('exclude = «"old"»', "`exclude` must be a list"),
        ("exclude = [\n  'a]', # b = [\n  «1.5»,\n]", "each item of `exclude` must be a string"),
        ("exclude = ['a', «'b\\'»]", "not a valid pattern"),
        ("error-on-warning = «1979-05-27 07:32:00.5»", "must be `true` or `false`"),
        ('exclude = ["""\n[severity]\n"""]\n[severity]\r\n«"unknown-nmae"» = "off"', "did you mean `unknown-name`?"),
        ('severity = { read-only = "off", unknown-name = «"warn"» }', "did you mean `warning`?"),
        ('severity.internal-error = «"off"»', "always an error"),
        ("severity = «[]»", "must be a table"),
        (f'{OVERRIDE}{OVERRIDE}language = «"archtype"»', "did you mean `archetype`?"),
        (f"{OVERRIDE}{OVERRIDE}[override.severity]\nread-only = «3»", "must be a string"),
        (f'{OVERRIDE}[[«override»]]\nlanguage = "archetype"', "needs `paths`"),
        ("[«override»]", "double brackets"),
        ("override = [«1»]", "must be a table"),
        ('[archetype]\n«dialect» = "old"', "unknown setting `dialect`"),
        ("# Fine.\nexclude = [«»“a”]", "U+201C (left double quotation mark)"),
        ("exclude = [«»\n", "not valid TOML"),
    ],
)
def test_a_fault_has_its_place(tmp_path, text, words):
    (fault,) = parse_settings(tmp_path / "abacist.toml", text.replace("«", "").replace("»", "")).faults
    assert (fault.start, fault.end) == (text.index("«"), text.index("»") - 1)
    assert words in fault.message


def test_a_group_gives_its_severity_to_the_codes_that_its_table_does_not_name(tmp_path):
    first, second = (security_warning(name, "", "") for name in ("read-only", "never-equal"))
    override = '[[override]]\npaths = ["old/"]\nseverity.security = "off"'
    write(tmp_path, {"abacist.toml": f'[severity]\nread-only = "hint"\nsecurity = "error"\n{override}'})
    new, old = (Configuration().severities_for(tmp_path / name, [first, second]) for name in ("a.pact", "old/a.pact"))
    assert (new["read-only"], new["never-equal"]) == ("hint", "error")
    assert (old["read-only"], old["never-equal"]) == (None, None)


def test_the_nearest_file_alone_counts(tmp_path):
    write(tmp_path, {"abacist.toml": 'severity.read-only = "off"', "lib/abacist.toml": ""})
    configuration = Configuration()
    assert configuration.severities_for(tmp_path / "src/a.arl") == {"read-only": None}
    assert configuration.severities_for(tmp_path / "lib/a.arl") == {}
    (tmp_path / "lib/abacist.toml").unlink()
    assert Configuration().severities_for(tmp_path / "lib/a.arl") == {"read-only": None}
