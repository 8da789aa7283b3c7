vim.api.nvim_create_user_command('AbacistEval', function(command)
  require('abacist').evaluate(command)
end, { nargs = '?', range = true, desc = 'Show the type and value of an expression' })

vim.api.nvim_create_user_command('AbacistExplain', function(command)
  require('abacist').explain(command.args)
end, { nargs = '?', desc = 'Explain an operator, a built-in or a diagnostic code' })

vim.api.nvim_create_user_command('AbacistTest', function(command)
  require('abacist.testing').test(command.args)
end, {
  nargs = '?',
  complete = function(typed)
    return vim.tbl_filter(function(word)
      return vim.startswith(word, typed)
    end, { 'all', 'stop' })
  end,
  desc = 'Run the tests that rest on this file, or all',
})

vim.api.nvim_create_user_command('AbacistPact', function()
  require('abacist.testing').test_with_pact()
end, { desc = 'Run the scripts that rest on this file with Pact itself' })

-- An autocommand rather than `on_attach`, which is left for the user to set.
vim.api.nvim_create_autocmd('LspAttach', {
  group = vim.api.nvim_create_augroup('abacist', {}),
  desc = "Turn on Abacist's inlay hints",
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    local wanted = vim.g.abacist_inlay_hints ~= false and vim.g.abacist_inlay_hints ~= 0
    if wanted and client and client.name == 'abacist' then
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    end
  end,
})

vim.api.nvim_create_autocmd({ 'LspAttach', 'BufEnter', 'BufWritePost', 'FocusGained', 'DiagnosticChanged' }, {
  group = 'abacist',
  desc = "Keep Abacist's status of a buffer current",
  callback = function(event)
    if vim.b[event.buf].abacist_status or event.event == 'LspAttach' then
      require('abacist').refresh_status(event.buf)
    end
  end,
})
