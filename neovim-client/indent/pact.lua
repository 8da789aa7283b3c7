require('abacist.indent').enable()
