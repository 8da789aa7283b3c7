if exists('b:current_syntax')
  finish
endif

syntax keyword adamaKeyword for foreach while do if else return break continue abort block enum switch case default
syntax keyword adamaKeyword record message function procedure method channel policy bubble formula let var auto test
syntax keyword adamaKeyword public private viewer_is use_policy readonly iterate where transition invoke assert in as
syntax keyword adamaType bool int long double complex string principal secure dynamic date datetime time timespan label
syntax keyword adamaType list maybe future map grid pair tuple table vec2 vec3 vec4 matrix2 matrix3 matrix4 matrixh4
syntax keyword adamaBoolean true false
syntax match adamaDirective /[@#]\w\+/
syntax match adamaNumber /\v<(0x\x+|\d+L|\d+(\.\d*)?([eE]-?\d+)?)/
syntax region adamaString start=/"/ skip=/\\./ end=/"/
syntax region adamaString start=/`\z(\w*\)`/ end=/`\z1`/
syntax match adamaComment +//.*+ contains=@Spell
syntax region adamaComment start=+/\*+ end=+\*/+ contains=@Spell
syntax sync minlines=200

highlight default link adamaKeyword Keyword
highlight default link adamaType Type
highlight default link adamaBoolean Boolean
highlight default link adamaDirective PreProc
highlight default link adamaNumber Number
highlight default link adamaString String
highlight default link adamaComment Comment

let b:current_syntax = 'adama'
