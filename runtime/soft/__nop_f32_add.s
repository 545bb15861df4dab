; stack: 12
; As for doubles, the smaller operand is added to the larger one's bits as they stand.
    ; a b return
    2 LDX DUP ADD 2 LDX DUP ADD ULESS @.ordered FJP
    2 LDX 2 LDX 3 STX 1 STX
.ordered:                                                   ; |a| >= |b|
    2 LDX DUP ADD 0 24 RIGHT                                ; ... e: the exponent field
    DUP 1 SUB 254 ULESS @.extreme FJP
    2 LDX DUP ADD 0 24 RIGHT DUP @.subnormal FJP
    1 LDX EXCH SUB 1                                        ; ... e d hidden
.unpack:                                                    ; ... e d hidden
    1 LDX 26 ULESS @.negligible FJP
    4 LDX 0 9 LEFT 23 LEFT                                  ; ... e d y
    0 1 LDX 3 LDX RIGHT EXCH 0 3 LDX RIGHT                  ; ... e d rest r: `rest` lies below the last place
    6 LDX 6 LDX XOR SIGN @.add FJP
    6 LDX EXCH SUB 1 LDX ZERO ZERO ADD                      ; ... e d rest r
    0 2 LDX SUB 1 STX
    DUP 7 LDX XOR 0 23 RIGHT @.round FJP
    6 LDX 0 23 RIGHT 1 SUB 0 23 LEFT DUP 7 STX SUB          ; ... e d rest r: the significand, and in a the rest of the result
    DUP 2 LDX OR @.rounded FJP
    23 1 LDX LOG2 SUB DUP 5 LDX ULESS ZERO @.shift FJP
    POP 3 LDX 1 SUB
.shift:                                                     ; ... e d rest r n: by the least of 23 - log2(r) and e - 1
    2 STX 1 LDX 3 LDX LEFT 6 LDX ADD 2 LDX 0 23 LEFT SUB    ; ... e d rest r
    1 LDX 0 4 LDX LEFT 1 STX @.round UJP

.add:                                                       ; ... e d rest r
    6 LDX ADD                                               ; ... e d rest r
    DUP 7 LDX XOR 0 23 RIGHT @.round FJP
    6 LDX 0 23 RIGHT 1 ADD 0 23 LEFT                        ; ... e d rest r next: a carry: halve what lies above the next power of two
    4 LDX 254 SUB @.overflow FJP
    2 LDX 2 LDX 1 RIGHT 2 STX
    EXCH 1 LDX SUB 0 1 RIGHT ADD                            ; ... e d rest r
.round:                                                     ; ... e d rest r: to nearest, and a tie to even
    1 31 SWAP 2 LDX 2 LDX 1 AND OR ULESS SUB
.rounded:                                                   ; ... e d rest _
    5 STX 3 LDX 4 STX 4 POPN JUMP
.overflow:                                                  ; ... e d rest r next
    6 STX 4 LDX 5 STX 5 POPN JUMP

.negligible:                                                ; ... e d hidden
    2 POPN
.unchanged:                                                 ; ... e
    3 LDX 3 STX 1 LDX 2 STX 2 POPN JUMP

.subnormal:                                                 ; ... e _
    POP 2 LDX DUP ADD @.unchanged FJP
    DUP 1 SUB 0 @.unpack UJP

.extreme:                                                   ; ... e: the field is 0 or 255
    3 LDX 3 LDX XOR 31 SWAP 1 XOR                           ; ... e differ: 0 if b is -a
    1 LDX @.tiny FJP
    ZERO 4 LDX 0 9 LEFT OR @.unchanged FJP
    511 0 22 LEFT 3 STX 1 LDX 2 STX 2 POPN JUMP             ; not a number
.tiny:                                                      ; ... e differ: both are whole multiples of the least number
    DUP @.zero FJP
    POP 3 LDX 3 LDX XOR SIGN 1 OR 3 LDX DUP ADD 0 1 RIGHT MUL 4 LDX ADD
.zero:                                                      ; ... e _
    3 STX 1 LDX 2 STX 2 POPN JUMP
