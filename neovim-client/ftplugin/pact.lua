vim.bo.commentstring = '; %s'
vim.bo.comments = ':;;;,:;;,:;'
-- A name may hold any of Pact's operator characters.
vim.bo.iskeyword = '@,48-57,_,%,#,+,-,&,$,@-@,<,>,=,?,*,!,124,/,~,94'
vim.b.undo_ftplugin = 'setlocal commentstring< comments< iskeyword<'
