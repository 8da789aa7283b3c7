if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,%,#,+,-,&,$,@-@,<,>,=,?,*,!,124,/,~,94
syntax keyword pactKeyword module interface use implements bless defun defcap defpact defconst defschema deftable
syntax keyword pactKeyword let let* lambda step step-with-rollback if cond do try enforce enforce-one with-capability
syntax keyword pactMeta @doc @model @managed @event
syntax keyword pactBoolean true false
syntax match pactType /\v(:\s*\[*)@8<=(integer|decimal|string|bool|time|guard|keyset|unit|list|object|table)>/
syntax match pactNumber /\v<-?\d+(\.\d+)?>/
syntax match pactString /'\a[[:alnum:]_-]*/
syntax region pactString start=/"/ skip=/\\\_s\+\\\|\\./ end=/"/ end=/$/
syntax match pactComment /;.*/ contains=@Spell
syntax sync minlines=200

highlight default link pactKeyword Keyword
highlight default link pactMeta PreProc
highlight default link pactBoolean Boolean
highlight default link pactType Type
highlight default link pactNumber Number
highlight default link pactString String
highlight default link pactComment Comment

let b:current_syntax = 'pact'
