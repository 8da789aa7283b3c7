-- :checkhealth abacist
local M = {}

local TIMEOUT_MS = 30000

local function check_server(command)
  if type(command) ~= 'table' then
    return vim.health.info('The server is started by a function of your own')
  end
  if vim.fn.executable(command[1]) == 0 then
    return vim.health.error(('The server `%s` was not found'):format(command[1]), {
      'In the clone, run: python3 -m venv .venv && .venv/bin/pip install .',
      "Or give its path: vim.lsp.config('abacist', { cmd = { '/path/to/abacist', 'serve' } })",
    })
  end
  -- What comes before `serve` is the program, which may be several words, as in `python3 -m abacist`.
  local program = vim.list_slice(command, 1, vim.fn.index(command, 'serve'))
  local result = vim.system(vim.list_extend(#program > 0 and program or { command[1] }, { '--version' })):wait(TIMEOUT_MS)
  if result.code == 0 and vim.startswith(result.stdout, 'abacist ') then
    vim.health.ok(('%s, at %s'):format(vim.trim(result.stdout), vim.fn.exepath(command[1])))
  else
    vim.health.error(('`%s` does not run as Abacist: %s'):format(command[1], vim.trim(result.stderr or '')))
  end
end

function M.check()
  vim.health.start('Abacist')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or later is needed')
  end
  check_server(vim.lsp.config.abacist.cmd)

  -- Before 0.11.2 there is no way to ask.
  if vim.lsp.is_enabled and not vim.lsp.is_enabled('abacist') then
    vim.health.warn('The server is not enabled', "Add vim.lsp.enable('abacist') to your init.lua")
  end
  if vim.filetype.match({ filename = 'contract.pact' }) ~= 'pact' then
    vim.health.warn('File types are not detected', "Add the folder to 'runtimepath' in init.lua, not after start-up")
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = 'abacist' })) do
    local count = vim.tbl_count(client.attached_buffers)
    local roots = vim.tbl_map(function(folder)
      return folder.name
    end, client.workspace_folders or {})
    local place = #roots > 0 and table.concat(roots, ', ') or 'no project'
    vim.health.ok(('Running in %s, with %d buffer(s)'):format(place, count))
  end
  vim.health.info('Log: ' .. vim.lsp.log.get_filename())
end

return M
