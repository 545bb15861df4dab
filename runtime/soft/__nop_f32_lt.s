; stack: 7
    ; a b return
    2 LDX 2 LDX SUB @.no FJP
    2 LDX 2 LDX SLESS 3 LDX 3 LDX AND SIGN XOR @.no FJP     ; of two negative numbers, the larger bits are less
    2 LDX 2 LDX OR DUP ADD @.no FJP
    -1 0 24 LEFT                                            ; ... infinite
    DUP 4 LDX DUP ADD ULESS EXCH 3 LDX DUP ADD ULESS OR 1 ADD 2 STX 0 STX JUMP
.no:
    0 2 STX 0 STX JUMP
