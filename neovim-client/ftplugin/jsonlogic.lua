vim.cmd.runtime({ 'ftplugin/json.vim', bang = true })
