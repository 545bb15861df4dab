$longjmp:                               ; ( index value -- ) returns from that setjmp again
    2 LDX 2 ADD $LD $STACK_POINTER ST
    2 LDX $LD 3 LDX 1 ADD LD            ; ... address top
    DUP 2 LDAX SLESS 0 20 LEFT .note "longjmp to a function that has returned" POPN
    3 LDX 1 LDX 1 ADD $ST 1 LDX 1 LDX ST
    1 LDAX SUB POPN JUMP
