; stack: 11
    ; al ah bl bh return
    3 LDX DUP ADD 5 LDX ZERO 1 ADD OR                       ; ... a: the magnitudes, as far as they tell 0 and NaN
    2 LDX DUP ADD 4 LDX ZERO 1 ADD OR                       ; ... a b
    5 LDX 4 LDX SUB @.near FJP
    5 LDX 4 LDX SLESS
.compared:                                                  ; ... a b below
    6 LDX 5 LDX AND SIGN XOR ZERO @.ordered FJP             ; of two negative numbers, the larger bits are less
    OR ZERO 1 AND 4 STX 2 STX 2 POPN JUMP                   ; only -0 and 0 are equal all the same
.near:                                                      ; ... a b
    6 LDX 5 LDX SUB @.ordered FJP
    6 LDX 5 LDX ULESS @.compared UJP
.ordered:                                                   ; ... a b
    -1 0 21 LEFT                                            ; ... a b infinite
    DUP 3 LDX ULESS EXCH 2 LDX ULESS OR 1 ADD 6 STX 2 LDX 5 STX 5 POPN JUMP
