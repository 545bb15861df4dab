; stack: 16
    ; negative exponent lo hi return
.start:
    1 LDX @.short FJP
    1 LDX LOG2 DUP 5 LDX ADD 1054 ADD EXCH 31 XOR           ; ... e n: the field less 1, and the leading zeros
    3 LDX 5 LDX 2 LDX LEFT 5 LDX 0 3 LDX LEFT               ; ... e n h l
    3 LDX 2046 ULESS @.outside FJP
.round:                                                     ; ... e n h l: the leading bit, and a carry, add to the field
    8 LDX ZERO ZERO 0 11 LEFT 4 LDX ADD 0 20 LEFT
    2 LDX 0 11 RIGHT ADD 1 LDX 3 LDX 11 RIGHT               ; ... e n h l high low
    1 31 SWAP 3 LDX 0 21 LEFT 2 LDX 1 AND OR ULESS @.rounded FJP
    1 ADD EXCH 1 LDX ZERO SUB EXCH
.rounded:                                                   ; ... e n h l _ _
    EXCH $HIGH ST 8 STX 4 LDX 7 STX 7 POPN JUMP

.outside:                                                   ; ... e n h l
    3 LDX SIGN @.infinite FJP
    -64 4 LDX SLESS @.zero FJP
.subnormal:                                                 ; ... e n h l
    DUP 1 AND EXCH 2 LDX 1 RIGHT OR                         ; ... e n h l
    1 LDX 0 1 RIGHT 1 STX
    3 LDX 1 ADD DUP 4 STX @.round FJP @.subnormal UJP
.infinite:                                                  ; ... e n h l
    2047 @.no_fraction UJP
.zero:                                                      ; ... e n h l
    0
.no_fraction:                                               ; ... e n h l field
    3 STX 2 POPN 0 0 @.round UJP

.short:
    2 LDX @.nothing FJP
    2 LDX 1 STX 0 2 STX 3 LDX 32 SUB 3 STX @.start UJP
.nothing:
    0 0 0 0 @.round UJP
