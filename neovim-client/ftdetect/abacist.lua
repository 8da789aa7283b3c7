vim.filetype.add({
  extension = { pact = 'pact', repl = 'pact', arl = 'archetype', adama = 'adama', jsonlogic = 'jsonlogic' },
})
