"""PL/I: the compiler, its run time, and the subroutines that programs call.

    source --syntax--> tree --code--> object segment --loader--> closures

`syntax` reads tokens into a tree. `code` resolves the declarations, and turns
the tree into the code that `object_format` describes. `loader` checks that code
and makes it into the closures of `runtime`, once.
"""
