import os

from tests.lsp.test_runs import ENDLESS, SCRIPT, TILL


def quickfix(neovim):
    return [(item["lnum"], item["type"], item["text"]) for item in neovim.lua("return vim.fn.getqflist()")]


def test_marks_follow_a_contract_and_the_command_lists_what_did_not_pass(start_neovim):
    neovim = start_neovim()
    neovim.open("till.pact", TILL)
    neovim.lua("vim.cmd.split()")
    neovim.open("main.repl", SCRIPT)
    neovim.wait_for_text("(till.fee)) ✓ passed")
    neovim.wait_for_text("(till.fee) = 4")
    neovim.lua("vim.cmd.wincmd('j')")
    neovim.go_to(2, "2")
    neovim.type("r3")
    neovim.wait_for_text("(till.fee)) ✗ got 6")
    neovim.type(":AbacistTest<CR>")
    neovim.wait_for_text("Ran 1 file: 0 passed, 1 failed, 1 skipped")
    assert quickfix(neovim) == [
        (3, "E", "failed: doubles: the values differ; wanted: 4; got: 6"),
        (4, "W", "skipped: gas: gas is not counted"),
    ]
    neovim.type("u:AbacistTest all<CR>")
    neovim.wait_for_text("Ran 1 file: 1 passed, 0 failed, 1 skipped")
    neovim.wait_for_text("(till.fee)) ✓ passed")


def test_a_run_can_be_stopped(start_neovim):
    neovim = start_neovim("vim.lsp.config('abacist', { settings = { tests = { runAutomatically = false } } })")
    neovim.open("main.repl", ENDLESS)
    neovim.type(":AbacistTest<CR>:AbacistTest stop<CR>")
    neovim.wait_for_text("Stopped.")
    neovim.wait_until(lambda: neovim.lua("return next(vim.lsp.get_clients()[1].requests) == nil"))
    assert quickfix(neovim) == []


def test_pact_itself_gets_the_scripts_of_a_contract_with_no_shell(start_neovim, tmp_path):
    program = tmp_path / "mock pact"
    neovim = start_neovim(f"vim.g.abacist_pact = '{program}'")
    (neovim.folder / "a b; $HOME.repl").write_text(SCRIPT)
    neovim.open("till.pact", TILL)
    neovim.type(":AbacistPact<CR>")
    neovim.wait_for_text("Install Pact")
    program.write_text('#!/bin/sh\necho "given $# ${1##*/}"\nexit 1\n')
    os.chmod(program, 0o755)
    neovim.type(":AbacistPact<CR>")
    neovim.wait_for_text("given 1 a b; $HOME.repl")
    neovim.wait_for_text("a b; $HOME.repl: Pact ended with status 1")
