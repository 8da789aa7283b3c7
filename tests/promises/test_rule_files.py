"""`eval` keeps taking files, standard input and `--trace`, and the setting `schema` keeps working."""

from tests.support.command import abacist, write


def test_eval_of_a_file_with_a_schema(tmp_path):
    files = {
        "abacist.toml": '[jsonlogic]\nschema = "order.json"\n',
        "order.json": '{"properties": {"total": {}}}',
        "a.json": '{"or": [{"var": "total"}, {"var": "totl"}]}',
    }
    done = abacist("eval", "a.json", "--data", "-", "--trace", cwd=write(tmp_path, files), input='{"total": 3}')
    assert done.stdout.startswith("3 : number\n")
    assert "not run" in done.stdout
    assert "[unknown-path]" in done.stderr
