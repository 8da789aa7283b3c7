-- Starts the Neovim under test, and relays API calls to it: one JSON array a line in, one JSON answer a line out.
local editor = vim.fn.jobstart({ vim.v.progpath, '--embed', '--headless', unpack(arg) }, { rpc = true })

for line in io.lines() do
  local ok, result = pcall(vim.rpcrequest, editor, unpack(vim.json.decode(line)))
  io.stdout:write(vim.json.encode({ ok = ok, result = result }), '\n')
  io.stdout:flush()
end

pcall(vim.rpcrequest, editor, 'nvim_command', 'quitall!')
