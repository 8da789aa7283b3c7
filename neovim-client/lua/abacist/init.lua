-- Finds the server, and runs the commands that ask it something.
local M = {}

local checkout = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h:h:h')

--- The `abacist` on the PATH, or else the one installed in the clone that this plugin is part of.
function M.executable()
  for _, candidate in ipairs({ 'abacist', checkout .. '/.venv/bin/abacist', checkout .. '/.venv/Scripts/abacist.exe' }) do
    if vim.fn.executable(candidate) == 1 then
      return candidate
    end
  end
  return 'abacist'
end

--- Tells a server of one more root folder, as soon as it has started.
function M.add_root(client, root)
  if not root or client:is_stopped() then
    return
  elseif not client.initialized then
    vim.defer_fn(function()
      M.add_root(client, root)
    end, 50)
    return
  end
  local added = { uri = vim.uri_from_fname(root), name = root }
  client.workspace_folders = client.workspace_folders or {}
  for _, folder in ipairs(client.workspace_folders) do
    if folder.uri == added.uri then
      return
    end
  end
  table.insert(client.workspace_folders, added)
  client:notify('workspace/didChangeWorkspaceFolders', { event = { added = { added }, removed = {} } })
end

local function attached_client()
  local client = vim.lsp.get_clients({ name = 'abacist', bufnr = 0 })[1]
  if not client then
    vim.notify('Abacist is not attached to this buffer; see :checkhealth abacist', vim.log.levels.WARN)
  end
  return client
end

local function execute(client, name, argument, show)
  local params = { command = 'abacist.server.' .. name, arguments = { argument } }
  client:request('workspace/executeCommand', params, function(failure, answer)
    if failure then
      vim.notify('Abacist: ' .. failure.message, vim.log.levels.ERROR)
    elseif type(answer.error) == 'string' then
      vim.notify(answer.text, vim.log.levels.WARN)
    else
      show(answer)
    end
  end, 0)
end

--- The selection if the command was given one, its lines if it was given others, or else the cursor.
local function range_params(command, encoding)
  if command.range == 0 then
    return vim.lsp.util.make_range_params(0, encoding)
  end
  local function position(line, byte)
    local text = vim.fn.getline(line)
    return { line = line - 1, character = vim.str_utfindex(text, encoding, math.min(byte, #text), false) }
  end
  local first, last = vim.fn.getpos("'<"), vim.fn.getpos("'>")
  local from, to = 0, math.huge
  if command.range == 2 and vim.fn.visualmode() ~= 'V' and first[2] == command.line1 and last[2] == command.line2 then
    local parts = vim.fn.getregionpos(first, last)
    from, to = math.max(parts[1][1][3] - 1, 0), parts[#parts][2][3]
  end
  return {
    textDocument = vim.lsp.util.make_text_document_params(0),
    range = { start = position(command.line1, from), ['end'] = position(command.line2, to) },
  }
end

local function show_evaluation(answer)
  if answer.steps then
    vim.lsp.util.open_floating_preview(vim.split(answer.text, '\n'), 'text', { focus_id = 'abacist' })
  else
    vim.notify(answer.text)
  end
end

--- Asks the user for one value at a time, until the expression needs no more or the user cancels.
local function evaluate_with_values(client, argument)
  execute(client, 'evaluate', argument, function(answer)
    local need = answer.needs and answer.needs[1]
    if not need then
      show_evaluation(answer)
      return
    end
    argument.values = argument.values or {}
    local prompt = need.problem and need.problem .. '. Try again: ' or need.prompt .. ': '
    vim.ui.input({ prompt = prompt, default = argument.values[need.name] }, function(value)
      if value then
        argument.values[need.name] = value
        evaluate_with_values(client, argument)
      else
        show_evaluation(answer)
      end
    end)
  end)
end

--- :AbacistEval
function M.evaluate(command)
  local client = attached_client()
  if client then
    local argument = range_params(command, client.offset_encoding)
    argument.expression = command.args ~= '' and command.args or nil
    evaluate_with_values(client, argument)
  end
end

--- :AbacistExplain
function M.explain(topic)
  local client = attached_client()
  if client then
    local argument = vim.lsp.util.make_position_params(0, client.offset_encoding)
    argument.topic = topic ~= '' and topic or nil
    execute(client, 'explain', argument, function(answer)
      vim.lsp.util.open_floating_preview(vim.split(answer.markdown, '\n'), 'markdown', { focus_id = 'abacist' })
    end)
  end
end

--- Puts the places that a rename was not sure of in the quickfix list. A message would be gone at the next redraw.
function M.list_places(_, params, context)
  local encoding = vim.lsp.get_client_by_id(context.client_id).offset_encoding
  local items = vim.tbl_map(function(place)
    local start = place.range.start
    local column = vim.str_byteindex(place.text, encoding, start.character, false) + 1
    return { filename = vim.uri_to_fname(place.uri), lnum = start.line + 1, col = column, text = place.text }
  end, params.places)
  local window = vim.api.nvim_get_current_win()
  vim.fn.setqflist({}, ' ', { title = params.title, items = items })
  vim.cmd('botright copen')
  vim.api.nvim_set_current_win(window)
end

--- Neovim 0.11's own handler skips hidden buffers, and keeps the old hints if it redraws before the new ones come.
--- To enable the hints again makes it ask for them and draw them afresh.
function M.refresh_hints(failure, params, context)
  for buffer in pairs(vim.lsp.get_client_by_id(context.client_id).attached_buffers) do
    if vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
      vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    end
  end
  if vim.fn.has('nvim-0.12') == 1 then
    return vim.lsp.handlers['workspace/inlayHint/refresh'](failure, params, context)
  end
  return vim.NIL
end

--- How a buffer is read, for a status line: its language, its dialect, and the script that it is read through.
function M.status(buffer)
  return vim.b[buffer or 0].abacist_status or ''
end

local function ask_for_status(buffer)
  local client = vim.api.nvim_buf_is_loaded(buffer) and vim.lsp.get_clients({ name = 'abacist', bufnr = buffer })[1]
  if not client then
    return
  end
  local argument = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  local params = { command = 'abacist.server.describe', arguments = { argument } }
  client:request('workspace/executeCommand', params, function(failure, answer)
    local text = not failure and type(answer) == 'table' and answer.text or ''
    if vim.api.nvim_buf_is_loaded(buffer) and text ~= M.status(buffer) then
      vim.b[buffer].abacist_status = text
      vim.cmd.redrawstatus({ bang = true })
    end
  end, buffer)
end

local STATUS_PAUSE_MS = 300
local awaits_status = {}

--- Brings `status` up to date soon. Calls that come in the meantime share one request.
function M.refresh_status(buffer)
  if not awaits_status[buffer] then
    awaits_status[buffer] = true
    vim.defer_fn(function()
      awaits_status[buffer] = nil
      ask_for_status(buffer)
    end, STATUS_PAUSE_MS)
  end
end

return M
