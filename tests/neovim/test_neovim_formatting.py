"""Formatting with Neovim's own keys and functions."""

TEXT = "#s {\nint  a=1;\n      int b = a ;\n}\n"


def test_a_line_and_then_the_whole_buffer(start_neovim):
    neovim = start_neovim()
    neovim.open("a.adama", TEXT)

    def lines():
        return neovim.lua("return vim.api.nvim_buf_get_lines(0, 0, -1, true)")

    neovim.wait_until(lambda: neovim.lua("return #vim.diagnostic.get(0) > 0"))
    neovim.type("2Ggqq")
    neovim.wait_until(lambda: lines() == ["#s {", "  int a = 1;", "      int b = a ;", "}"])
    neovim.lua("vim.lsp.buf.format({ timeout_ms = 60000 })")
    assert lines() == ["#s {", "  int a = 1;", "  int b = a;", "}"]
