import json
import re
from pathlib import Path

import pytest

from abacist import __version__
from abacist.languages import ENDINGS

SCENARIOS = json.loads((Path(__file__).parents[1] / "support/editor_scenarios.json").read_text(encoding="utf-8"))
PRICES = "archetype prices\nconstant price : tez = 3tz\nconstant fee : tez = /* é😀 */ 2 * price + 1tz\n"
COMPLETION = """
vim.o.completeopt = 'menuone,noinsert,popup'
vim.api.nvim_create_autocmd('LspAttach', {
  callback = function(event) vim.lsp.completion.enable(true, event.data.client_id, event.buf) end,
})
"""


def test_every_language_has_a_scenario():
    assert {scenario["language"] for scenario in SCENARIOS} == set(ENDINGS)


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda scenario: scenario["file"])
def test_error_value_hover_and_completion(start_neovim, scenario):
    neovim = start_neovim(COMPLETION)
    neovim.open(scenario["file"], "\n".join(scenario["lines"]) + "\n")
    mistake, hint, hover, completion = (scenario[step] for step in ("mistake", "hint", "hover", "completion"))

    neovim.wait_until(lambda: neovim.errors() == [(mistake["line"], mistake["code"])])
    assert neovim.screen()[mistake["line"] - 1].startswith("E")
    neovim.go_to(mistake["line"], mistake["wrong"])
    neovim.type(f"{len(mistake['wrong'])}s{mistake['right']}<Esc>")
    neovim.wait_until(lambda: not neovim.errors())

    neovim.wait_until(lambda: hint["shows"] in neovim.screen()[hint["line"] - 1])

    neovim.go_to(hover["line"], hover["at"])
    neovim.type("K")
    neovim.wait_for_text(hover["shows"])
    shown = "\n".join(neovim.screen())
    assert re.search(r"\|.*\|.*◀", shown), "the table marks the row that applied"
    assert not re.search(r"```|\\[^\w\s]|&\w+;", shown), "no raw Markdown shows"

    neovim.go_to(completion["line"], completion["over"])
    neovim.type(f"{len(completion['over'])}s{completion['typed']}<C-x><C-o>")
    neovim.wait_for_text(completion["documentation"])
    assert neovim.lua("return vim.fn.complete_info().items[1].abbr") == completion["label"]
    assert "```" not in "\n".join(neovim.screen())


def test_file_types_comments_and_colours(start_neovim):
    neovim = start_neovim("vim.lsp.enable('abacist', false)")
    for scenario in SCENARIOS:
        language, comment = scenario["language"], scenario["comment"]
        for ending in set(ENDINGS[language]) - {".json", ".yaml", ".yml"}:
            neovim.open(f"a{ending}", "[12]\n", attaches=False)
            assert neovim.lua("return { vim.bo.filetype, vim.b.current_syntax }") == [language, language]
            assert neovim.lua("return vim.fn.synIDattr(vim.fn.synID(1, 2, 1), 'name')").endswith("Number")
            if comment:
                neovim.lua("vim.cmd.normal('gcc'); vim.cmd.write()")
                assert neovim.lua("return vim.fn.getline(1)") == f"{comment} [12]"


def test_evaluate_and_explain(start_neovim):
    neovim = start_neovim()
    neovim.open("prices.arl", PRICES)
    neovim.go_to(3, "2 *")
    neovim.type("v8l:AbacistEval<CR>")
    neovim.wait_for_text("2 * price = 6tz : tez")
    neovim.type(":AbacistEval price * 5<CR>")
    neovim.wait_for_text("price * 5 = 15tz : tez")
    neovim.go_to(3, "+")
    neovim.type(":AbacistEval<CR>")
    neovim.wait_for_text("2 * price + 1tz = 7tz : tez")
    neovim.type("oconstant lines : nat =<CR>6 *<CR>7<Esc>Vk:AbacistEval<CR>")
    neovim.wait_for_text("7 = 42 : nat")
    neovim.type(":AbacistExplain div<CR>")
    neovim.wait_for_text("| left")


def test_evaluate_asks_for_the_values_that_it_needs(start_neovim):
    neovim = start_neovim()
    neovim.open("a.arl", "archetype a\nfunction cost(price : tez, count : nat) : tez { return (count * price) }\n")
    neovim.go_to(2, "*")
    neovim.type(":AbacistEval<CR>")
    neovim.wait_for_text("Value of `count`, of type `nat`")
    neovim.type("2<CR>")
    neovim.wait_for_text("Value of `price`, of type `tez`")
    neovim.type("3<CR>")
    neovim.wait_for_text("cannot take `3`")
    neovim.type("tz<CR>")
    neovim.wait_for_text("count * price = 6tz : tez")
    neovim.wait_for_text("price → 3tz")


def test_a_rename_lists_the_places_that_it_is_not_sure_of(start_neovim):
    neovim = start_neovim()
    neovim.open("a.arl", 'archetype a\nentry pay() {\n  const e = get_entrypoint<unit>("%pay", self_address)\n}\n')
    neovim.go_to(2, "pay")
    neovim.type(":lua vim.lsp.buf.rename('buy')<CR>")
    neovim.wait_for_text("a.arl|3 col 36|")
    assert any("Not renamed: 1 place that may also mean `pay`" in row for row in neovim.screen())
    neovim.wait_until(lambda: neovim.lua("return vim.fn.getline(2)") == "entry buy() {")
    assert "%pay" in neovim.lua("return vim.fn.getline(3)")


def test_settings(start_neovim):
    neovim = start_neovim("""
        vim.g.abacist_inlay_hints = false
        vim.lsp.config('abacist', { settings = { abacist = { inlayHints = { promotions = true } } } })
    """)
    neovim.open("prices.arl", "archetype prices\nconstant sum : int = 1 + 2i\n")
    assert not neovim.lua("return vim.lsp.inlay_hint.is_enabled({ bufnr = 0 })")
    neovim.lua("vim.lsp.inlay_hint.enable()")
    neovim.wait_for_text("→ int")


def test_of_toml_files_only_the_settings_are_checked(start_neovim):
    neovim = start_neovim()
    neovim.open("Cargo.toml", "exclud = []\n", attaches=False)
    neovim.open("abacist.toml", "exclud = []\n")
    neovim.wait_until(lambda: neovim.errors() == [(1, "invalid-setting")])
    assert neovim.lua("return vim.lsp.get_clients()[1].root_dir") == str(neovim.folder)
    neovim.lua("vim.cmd.buffer('Cargo.toml')")
    assert not neovim.is_attached()
    neovim.type(":AbacistEval<CR>")
    neovim.wait_for_text("not attached")


def test_settings_are_checked_and_completed_before_they_are_saved(start_neovim):
    neovim = start_neovim(COMPLETION)
    neovim.open("abacist.toml", "[pact]\n")
    neovim.type("odial")
    neovim.wait_until(lambda: neovim.errors() or neovim.type("<Esc>"))
    neovim.type("A<C-x><C-o>")
    neovim.wait_for_text("The dialect of Pact")
    neovim.type('<C-y> = "pact4"<Esc>')
    neovim.wait_until(lambda: not neovim.errors())
    assert neovim.lua("return vim.fn.getline(2)") == 'dialect = "pact4"'


INDENTED = {
    "a.pact": """
(module shop "admin"
  (defschema person
    name:string)
  (defun twice (n) ; (
    @doc "One ( \\
    \\two"
    (let ((a ")")
        (b 2))
      (insert people a {
        "name": a
      })
      (* n b)))
  (defconst ONE 1)
)
(twice 1)""",
    "a.arl": """
entry close() {
  if end_date > 1 then // {
    end_date := 1
  else begin
    endTime := 2;
    for n in all do
      done_count += 1
    done
  end;
  match found with
    | none ->
      fail("{")
    | some(n) -> ()
  end
}""",
    "a.adama": """
#start {
  if (n > 1) {
    end = 1;
  } else {
    n = 2;
  }
}""",
}


def test_lines_are_indented_as_they_are_typed(start_neovim):
    neovim = start_neovim("vim.lsp.enable('abacist', false)")
    for name, text in INDENTED.items():
        lines = text.strip().split("\n")
        neovim.open(name, "", attaches=False)
        keys = "\r".join(line.strip() for line in lines)
        neovim.lua("vim.api.nvim_feedkeys('i' .. ..., 'tx', false); vim.cmd.write()", keys)
        assert neovim.lua("return vim.fn.getline(1, '$')") == lines


@pytest.mark.parametrize("marker", [".git", "abacist.toml"])
def test_nested_settings_start_no_second_server(start_neovim, marker):
    neovim = start_neovim()
    (neovim.folder / "inner").mkdir()
    (neovim.folder / "inner" / "abacist.toml").touch()
    (neovim.folder / marker).mkdir() if marker == ".git" else (neovim.folder / marker).touch()
    (neovim.folder / "unopened.arl").write_text("archetype unopened\nconstant c : nat = nobody\n")
    neovim.open("inner/a.arl", "archetype a\nconstant c : nat = nobody\n")
    first_root = neovim.lua("return vim.lsp.get_clients()[1].root_dir")
    assert first_root == str(neovim.folder if marker == ".git" else neovim.folder / "inner")
    neovim.open("b.arl", "archetype b\n")
    neovim.wait_until(lambda: neovim.lua("return #vim.diagnostic.get(nil, { severity = 'ERROR' })") == 2)
    assert neovim.lua("return #vim.lsp.get_clients()") == 1


def test_health_and_help(start_neovim):
    neovim = start_neovim()
    neovim.lua("vim.cmd.checkhealth('abacist')")
    neovim.wait_for_text(f"OK abacist {__version__}")
    assert not re.search("ERROR|WARNING", "\n".join(neovim.screen()))

    neovim.lua("vim.lsp.config('abacist', { cmd = { 'no-such-server' } }); vim.cmd.checkhealth('abacist')")
    neovim.wait_for_text("no-such-server was not found")

    neovim.lua("vim.cmd.help(':AbacistEval')")
    neovim.wait_for_text("Show the type and value")


def test_the_status_line_names_the_script_that_a_contract_is_read_through(start_neovim):
    neovim = start_neovim("""vim.o.statusline = "%f %m%=%{v:lua.require'abacist'.status()} %l:%c" """)
    (neovim.folder / "100%s.repl").write_text('(load "shop.pact")')
    neovim.open("shop.pact", '(module shop "admin" (defun price () 1))\n')
    neovim.wait_for_text("Pact (pact5) through 100%s.repl")
