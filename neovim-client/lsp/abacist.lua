return {
  cmd = { require('abacist').executable(), 'serve', '--stdio' },
  filetypes = { 'pact', 'archetype', 'adama', 'jsonlogic', 'json', 'jsonc', 'yaml', 'toml' },
  root_markers = { '.git', 'abacist.toml' },
  -- One server takes every root. With a root inside another, two servers would both report on the same files.
  reuse_client = function(client, config)
    if client.name ~= config.name or client:is_stopped() then
      return false
    end
    require('abacist').add_root(client, config.root_dir)
    return true
  end,
  -- Neovim's own completion pop-up would show Markdown raw, fences and all.
  capabilities = { textDocument = { completion = { completionItem = { documentationFormat = { 'plaintext' } } } } },
  -- Neovim cannot be told to pull diagnostics again, and would miss a change in an imported file. So have them pushed.
  before_init = function(params)
    params.capabilities.textDocument.diagnostic = nil
    params.capabilities.experimental = { abacistListPlaces = true }
  end,
  handlers = {
    ['abacist/listPlaces'] = require('abacist').list_places,
    ['workspace/inlayHint/refresh'] = require('abacist').refresh_hints,
  },
  -- Of TOML files, only the settings are ours. With no folder given, the root comes from `root_markers`.
  root_dir = function(buffer, attach)
    if vim.bo[buffer].filetype ~= 'toml' or vim.fs.basename(vim.api.nvim_buf_get_name(buffer)) == 'abacist.toml' then
      attach(nil)
    end
  end,
}
