-- Automatic indentation. It needs no server.
local M = {}

local PACT_DEFINITIONS = { 'defun', 'defcap', 'defpact', 'defconst', 'defschema', 'deftable' }
local CLOSING_WORDS = { archetype = { 'end', 'done' } }

local function starts_with_closer(text)
  return text:find('^%s*[%)%]}]') ~= nil
end

local function starts_pact_form(text)
  return text:find('^%(') or vim.list_contains(PACT_DEFINITIONS, text:match('^%s*%((%a+)%s'))
end

--- Each bracket that is open before a line gives one level, counted from the line in which it was opened.
local function pact(line)
  local first, width = math.max(line - 1, 1), vim.fn.shiftwidth()
  while first > 1 and not starts_pact_form(vim.fn.getline(first)) do
    first = first - 1
  end
  local outside, opened, in_string = line > 1 and vim.fn.indent(first) or 0, {}, false
  for number = first, line - 1 do
    local text, margin = vim.fn.getline(number), vim.fn.indent(number)
    local goes_on = text:find('\\%s*$') ~= nil
    if in_string then
      text = '"' .. text:gsub('^%s*\\', '')
    end
    text = text:gsub('\\.', ''):gsub('"[^"]*"', 'x')
    local code, stop = text:match('^([^";]*)(.?)')
    in_string = stop == '"' and goes_on
    for bracket, after in code:gmatch('([%(%)%[%]{}])()') do
      local outer = opened[#opened]
      if bracket:find('[%(%[{]') then
        local ends_line = stop ~= '"' and not code:find('%S', after)
        local from = outer and outer.line == number and not ends_line and outer.inside or margin
        table.insert(opened, { line = number, margin = margin, inside = from + width })
      elseif not table.remove(opened) then
        outside = outside - width
      end
    end
  end
  local innermost, closes = opened[#opened], starts_with_closer(vim.fn.getline(line))
  if in_string then
    return -1
  elseif innermost then
    return closes and innermost.margin or innermost.inside
  end
  return math.max(closes and outside - width or outside, 0)
end

local function code_of(line)
  return (vim.fn.getline(line):gsub('\\.', ''):gsub('"[^"]*"', '""'):gsub('//.*', ''):gsub('%s+$', ''))
end

local function code_before(line)
  repeat
    line = vim.fn.prevnonblank(line - 1)
  until line == 0 or code_of(line) ~= ''
  return line
end

--- Whether a line opens a block, and whether it waits for one statement. The VS Code client has the same rules.
local function openings(line)
  local code = code_of(line)
  local word = vim.bo.filetype == 'archetype' and (code:match('[%w_%%]+$') or code:match('%->$'))
  local is_match = word == 'with' and code:find('%f[%w_]match%f[%W]')
  local opens = code:find('[%(%[{]$') or word == 'do' or word == 'begin' or is_match
  return opens, word == 'then' or word == 'else' or word == '->'
end

local function blocks(line)
  local above = code_before(line)
  if above == 0 then
    return 0
  end
  local opens, waits = openings(above)
  if not opens and not waits then
    while select(2, openings(code_before(above))) do
      above = code_before(above)
    end
  end
  local text = vim.fn.getline(line)
  local closes = starts_with_closer(text)
    or vim.list_contains(CLOSING_WORDS[vim.bo.filetype] or {}, text:match('^%s*([%w_]+)'))
  local levels = ((opens or waits) and 1 or 0) - (closes and 1 or 0)
  return math.max(vim.fn.indent(above) + levels * vim.fn.shiftwidth(), 0)
end

--- For 'indentexpr'.
function M.of_line()
  return (vim.bo.filetype == 'pact' and pact or blocks)(vim.v.lnum)
end

--- Turns it on in the current buffer.
function M.enable()
  if vim.b.did_indent then
    return
  end
  local keys = { 'o', 'O', '!^F', '0)', '0]', '0}' }
  for _, word in ipairs(CLOSING_WORDS[vim.bo.filetype] or {}) do
    table.insert(keys, '0=' .. word)
    -- One more character makes it a name, such as `end_date`, and the line moves back.
    for character in ('abcdefghijklmnopqrstuvwxyz0123456789_'):gmatch('.') do
      table.insert(keys, '0=~' .. word .. character)
    end
  end
  vim.bo.indentexpr, vim.bo.indentkeys = "v:lua.require'abacist.indent'.of_line()", table.concat(keys, ',')
  vim.bo.expandtab, vim.bo.shiftwidth = true, 2
  vim.b.did_indent, vim.b.undo_indent = 1, 'setlocal indentexpr< indentkeys< expandtab< shiftwidth<'
end

return M
