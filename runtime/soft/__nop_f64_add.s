; stack: 16
; The smaller operand is shifted to the larger one's scale and added to its bits as they stand. That is right
; unless the exponent field changes. `rest` holds what lies below the last place.
    ; al ah bl bh return
    3 LDX DUP ADD 2 LDX DUP ADD 6 LDX 5 LDX ULESS SUB ULESS
    @.ordered FJP
    4 LDX 3 LDX 5 STX 2 STX 3 LDX 2 LDX 4 STX 1 STX
.ordered:                                                   ; |a| >= |b|
    3 LDX DUP ADD 0 21 RIGHT                                ; ... e: the exponent field
    DUP 1 SUB 2046 ULESS @.extreme FJP
    2 LDX DUP ADD 0 21 RIGHT DUP @.subnormal FJP
    1 LDX EXCH SUB 1                                        ; ... e d hidden
.unpack:                                                    ; ... e d hidden
    4 LDX 0 12 LEFT 20 LEFT                                 ; ... e d yh
    0 2 LDX 32 ULESS @.far FJP
.align:                                                     ; ... e d yh lost
    6 LDX 3 LDX RIGHT                                       ; ... e d yh rest
    6 LDX 2 LDX 4 LDX RIGHT                                 ; ... e d yh rest lo
    2 LDX 0 5 LDX RIGHT                                     ; ... e d yh rest lo hi
    9 LDX 8 LDX XOR SIGN @.add FJP
    9 LDX EXCH SUB 10 LDX 2 LDX ULESS ADD                   ; ... e d yh rest lo hi
    10 LDX 2 LDX SUB 1 STX
    2 LDX @.subtracted FJP
    0 3 LDX SUB 2 STX 1 LDX ZERO ADD                        ; ... e d yh rest lo hi: borrow
    1 LDX 1 SUB 1 STX
.subtracted:                                                ; ... e d yh rest lo hi
    DUP 10 LDX XOR 0 20 RIGHT @.round FJP
    9 LDX 0 20 RIGHT 1 SUB 0 20 LEFT DUP 10 STX SUB         ; ... e d yh rest lo hi: the significand, and in ah the rest of the result
    DUP 2 LDX OR 3 LDX OR @.cancelled FJP
.normalise:                                                 ; ... e d yh rest lo hi: d = the least of 20 - log2(hi) and e - 1
    20 1 LDX LOG2 SUB DUP 7 LDX ULESS ZERO @.shift FJP
    POP 5 LDX 1 SUB
.shift:                                                     ; ... e d yh rest lo hi n
    DUP 5 STX @.normal FJP
    1 LDX 5 LDX LEFT                                        ; ... e d yh rest lo hi
    1 LDX 3 LDX 6 LDX LEFT 1 STX 2 LDX 0 6 LDX LEFT 2 STX
    5 LDX 5 LDX SUB 5 STX 9 LDX 5 LDX 0 20 LEFT SUB 9 STX
    @.normalise UJP
.normal:                                                    ; ... e d yh rest lo hi
    9 LDX ADD @.round UJP
.cancelled:                                                 ; ... e d yh rest lo hi
    $HIGH ST 0 9 STX 5 LDX 8 STX 8 POPN JUMP

.add:                                                       ; ... e d yh rest lo hi
    9 LDX ADD 1 LDX 11 LDX ADD DUP 2 STX 11 LDX ULESS SUB   ; ... e d yh rest lo hi
    DUP 10 LDX XOR 0 20 RIGHT @.round FJP
    9 LDX 0 20 RIGHT 1 ADD 0 20 LEFT                        ; ... e d yh rest lo hi next: a carry: halve what lies above the next power of two
    6 LDX 2046 SUB @.overflow FJP
    3 LDX 3 LDX 1 RIGHT 3 STX 2 LDX 2 LDX 1 RIGHT 2 STX
    EXCH 1 LDX SUB 0 1 RIGHT ADD                            ; ... e d yh rest lo hi
.round:                                                     ; ... e d yh rest lo hi: to nearest, and a tie to even
    1 31 SWAP 3 LDX 3 LDX 1 AND OR ULESS @.rounded FJP
    1 LDX 1 ADD DUP 2 STX ZERO SUB                          ; ... e d yh rest lo hi
.rounded:                                                   ; ... e d yh rest lo hi
    $HIGH ST DUP 9 STX 5 LDX 8 STX 8 POPN JUMP
.overflow:                                                  ; ... e d yh rest lo hi next
    $HIGH ST 0 10 STX 6 LDX 9 STX 9 POPN JUMP

.far:                                                       ; ... e d yh lost: a whole word moves first
    2 LDX 55 ULESS @.negligible FJP
    POP 5 LDX DUP 0 9 LEFT ZERO ZERO 0 8 RIGHT OR           ; ... e d yh lost: with sticky bits that the shift keeps
    1 LDX 6 STX 0 1 STX 2 LDX 32 SUB 2 STX @.align UJP
.negligible:                                                ; ... e d yh lost
    3 POPN
.unchanged:                                                 ; ... e
    4 LDX $HIGH ST 5 LDX 5 STX 1 LDX 4 STX 4 POPN JUMP

.subnormal:                                                 ; ... e _
    POP 2 LDX DUP ADD 4 LDX OR @.unchanged FJP
    DUP 1 SUB 0 @.unpack UJP

.extreme:                                                   ; ... e: the field is 0 or 2047
    4 LDX 3 LDX XOR 31 SWAP 1 XOR 6 LDX 5 LDX XOR OR        ; ... e differ: 0 if b is -a
    1 LDX @.tiny FJP
    ZERO 5 LDX 0 12 LEFT 7 LDX OR OR @.unchanged FJP
    4095 0 19 LEFT $HIGH ST 0 5 STX 1 LDX 4 STX 4 POPN JUMP ; not a number
.tiny:                                                      ; ... e differ: both are whole multiples of the least number
    DUP @.zero FJP
    5 LDX 4 LDX XOR SIGN @.tiny_sum FJP
    5 LDX 4 LDX DUP ADD 0 1 RIGHT SUB 7 LDX 6 LDX ULESS ADD $HIGH ST
    6 LDX 5 LDX SUB 6 STX 2 LDX 5 STX 5 POPN JUMP
.tiny_sum:                                                  ; ... e differ
    6 LDX 5 LDX ADD                                         ; ... e differ lo
    6 LDX 5 LDX DUP ADD 0 1 RIGHT ADD 1 LDX 9 LDX ULESS SUB $HIGH ST 6 STX 2 LDX 5 STX 5 POPN JUMP
.zero:                                                      ; ... e differ
    0 $HIGH ST 5 STX 1 LDX 4 STX 4 POPN JUMP
