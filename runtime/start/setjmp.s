$setjmp:                                ; ( index -- 0 ) saves where it returns to, and both stack pointers
    DUP 2 LDX $ST
    0 LDAX 2 LDX 1 ADD $ST
    $STACK_POINTER LD 2 LDX 2 ADD $ST
    0 1 STX JUMP
