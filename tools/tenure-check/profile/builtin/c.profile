# The C library and the compiler's built-ins, as far as they change a path or end an object.
abort exit _exit _Exit quick_exit longjmp _longjmp siglongjmp: noreturn
__builtin_abort __builtin_exit __builtin_trap __builtin_unreachable: noreturn
setjmp _setjmp sigsetjmp __sigsetjmp: returns-twice
__builtin_expect __builtin_expect_with_probability: yields 1, pure
malloc calloc realloc reallocarray aligned_alloc __builtin_alloca: allocates
__builtin_constant_p: peeks 1, returns 0
free: frees 1
memset memcpy memmove: borrows 1
