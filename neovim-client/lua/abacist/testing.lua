-- Runs tests: with the server for :AbacistTest, and with Pact itself for :AbacistPact.
local M = {}

local stop_last = function() end

--- Asks about the current buffer's scripts, or about those of the whole workspace.
local function request(name, is_about_all, show)
  local client = vim.lsp.get_clients({ name = 'abacist', bufnr = not is_about_all and 0 or nil })[1]
  if not client then
    vim.notify('Abacist is not attached to this buffer; see :checkhealth abacist', vim.log.levels.WARN)
    return
  end
  stop_last()
  local argument = is_about_all and vim.empty_dict() or { textDocument = vim.lsp.util.make_text_document_params(0) }
  local params = { command = 'abacist.server.' .. name, arguments = { argument } }
  local is_awaited = true
  local _, number = client:request('workspace/executeCommand', params, function(failure, answer)
    if not is_awaited then
      return
    end
    is_awaited = false
    if failure then
      vim.notify('Abacist: ' .. failure.message, vim.log.levels.ERROR)
    elseif #answer.scripts == 0 then
      vim.notify(is_about_all and 'The workspace has no tests.' or 'No tests rest on this file.', vim.log.levels.WARN)
    else
      show(answer, client.offset_encoding)
    end
  end, 0)
  stop_last = function()
    if is_awaited and number then
      is_awaited = false
      client:cancel_request(number)
    end
  end
end

--- An entry of the quickfix list for each test that did not pass, and for each early end.
local function entries(scripts, encoding)
  local found = {}
  local function add(place, is_failure, text)
    local entry = { filename = vim.uri_to_fname(place.uri) }
    if place.range then
      entry = vim.lsp.util.locations_to_items({ { uri = place.uri, range = place.range } }, encoding)[1]
    end
    table.insert(found, vim.tbl_extend('force', entry, { type = is_failure and 'E' or 'W', text = text }))
  end
  for _, script in ipairs(scripts) do
    for _, test in ipairs(script.tests) do
      if test.outcome ~= 'passed' then
        local values = (test.wanted and '; wanted: ' .. test.wanted or '') .. (test.got and '; got: ' .. test.got or '')
        add(test, test.outcome == 'failed', ('%s: %s: %s%s'):format(test.outcome, test.name, test.message, values))
      end
    end
    if script.message then
      add(script.stop or script, script.stop and script['end'] == 'stopped', script['end'] .. ': ' .. script.message)
    end
  end
  return found
end

local function show_results(answer, encoding)
  local items, title = entries(answer.scripts, encoding), 'Abacist tests'
  local is_ours = vim.fn.getqflist({ title = true }).title == title
  if #items > 0 or is_ours then
    vim.fn.setqflist({}, is_ours and 'r' or ' ', { title = title, items = items })
    local window = vim.api.nvim_get_current_win()
    vim.cmd(#items > 0 and 'botright copen' or 'cclose')
    if vim.api.nvim_win_is_valid(window) then
      vim.api.nvim_set_current_win(window)
    end
  end
  vim.cmd.redraw()
  vim.notify(answer.text)
end

--- :AbacistTest
function M.test(word)
  if word == 'stop' then
    stop_last()
    vim.notify('Stopped.')
  elseif word == '' or word == 'all' then
    request('test', word == 'all', show_results)
  else
    vim.notify(':AbacistTest takes `all`, `stop` or nothing.', vim.log.levels.WARN)
  end
end

local output

--- Empties and shows the buffer for Pact's output. Gives a function that adds text to it.
local function open_output()
  if not (output and vim.api.nvim_buf_is_loaded(output)) then
    output = vim.api.nvim_create_buf(false, true)
    vim.bo[output].modeline = false
  end
  local buffer, first = output, 0
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, {})
  if vim.fn.bufwinid(buffer) == -1 then
    vim.api.nvim_open_win(buffer, false, { split = 'below', win = -1, height = 12 })
  end
  return function(text)
    if text ~= '' and vim.api.nvim_buf_is_loaded(buffer) then
      vim.api.nvim_buf_set_lines(buffer, first, -1, false, vim.split((text:gsub('\n$', '')), '\n'))
      first = -1
    end
  end
end

local function has_unsaved_pact()
  return vim.iter(vim.fn.getbufinfo({ bufmodified = 1 })):any(function(info)
    return vim.bo[info.bufnr].filetype == 'pact'
  end)
end

local function run_with_pact(program, scripts)
  local add, is_stopped = open_output(), false
  add(has_unsaved_pact() and 'Pact reads the saved files, and some have unsaved edits.' or '')
  local function run(index)
    local path = vim.uri_to_fname(scripts[index].uri)
    local function ended(result)
      if not is_stopped then
        add(result.stdout .. result.stderr)
        local ending = result.signal ~= 0 and 'was stopped' or 'ended with status ' .. result.code
        add(('%s: Pact %s'):format(vim.fn.fnamemodify(path, ':.'), ending))
        if scripts[index + 1] then
          run(index + 1)
        end
      end
    end
    local has_started, process = pcall(vim.system, { program, path }, { text = true }, vim.schedule_wrap(ended))
    if not has_started then
      add(('%s cannot be run: %s'):format(program, process))
      return
    end
    stop_last = function()
      is_stopped = true
      if not process:is_closing() then
        process:kill('sigterm')
      end
    end
  end
  run(1)
end

--- :AbacistPact
function M.test_with_pact()
  local program = vim.fn.exepath(vim.fs.normalize(vim.g.abacist_pact or 'pact'))
  if vim.bo.filetype ~= 'pact' then
    vim.notify('Open a Pact script or contract first.', vim.log.levels.WARN)
  elseif program == '' then
    vim.notify('No program was found. Install Pact, or give its path in vim.g.abacist_pact.', vim.log.levels.WARN)
  else
    request('listTests', false, function(answer)
      run_with_pact(program, answer.scripts)
    end)
  end
end

return M
