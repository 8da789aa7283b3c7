if exists('b:current_syntax')
  finish
endif

syntax keyword archetypeKeyword archetype import constant variable enum states record event asset function view entry
syntax keyword archetypeKeyword getter transition var const identified sorted initialized initial by onchain offchain
syntax keyword archetypeKeyword if then else match match_detach with end begin for in do done iter from to while return
syntax keyword archetypeKeyword otherwise when transfer call emit detach fail fail_some do_require do_fail_if require
syntax keyword archetypeKeyword effect called sourced as is and or xor not div
syntax keyword archetypeType unit bool nat int rational tez date duration string bytes address key key_hash signature
syntax keyword archetypeType option list set map big_map iterable_big_map contract ticket lambda aggregate partition
syntax keyword archetypeConstant true false none Unit
syntax match archetypeEscapedName /%\a\w*/
syntax match archetypeNumber /\v<\d\w*(\.\d\w*)?\%?|<(tz[1-4]|KT1)\w{33}>/
syntax region archetypeString start=/"/ skip=/\\./ end=/"/
syntax region archetypeString start=/`/ end=/`/
syntax match archetypeComment +//.*+ contains=@Spell
syntax region archetypeRoundComment start=/(\*/ end=/\*)/ contains=archetypeRoundComment,@Spell
syntax region archetypeSlashComment start=+/\*+ end=+\*/+ contains=archetypeSlashComment,@Spell
syntax sync minlines=200

highlight default link archetypeKeyword Keyword
highlight default link archetypeType Type
highlight default link archetypeConstant Constant
highlight default link archetypeNumber Number
highlight default link archetypeString String
highlight default link archetypeComment Comment
highlight default link archetypeRoundComment Comment
highlight default link archetypeSlashComment Comment

let b:current_syntax = 'archetype'
