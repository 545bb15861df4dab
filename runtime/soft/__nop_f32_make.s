; stack: 12
    ; negative exponent significand return
    1 LDX LOG2 DUP 4 LDX ADD 126 ADD EXCH                   ; ... e _: the field less 1
    3 LDX EXCH 0 EXCH 31 XOR LEFT                           ; ... e m: normalised
    DUP @.zero FJP
    1 LDX 254 ULESS @.outside FJP
.round:                                                     ; ... e m: the leading bit, and a carry, add to the field
    5 LDX ZERO ZERO 0 8 LEFT 2 LDX ADD 0 23 LEFT
    1 LDX 0 8 RIGHT ADD                                     ; ... e m r
    1 31 SWAP 2 LDX 0 24 LEFT 2 LDX 1 AND OR ULESS SUB 5 STX 2 LDX 4 STX 4 POPN JUMP

.outside:                                                   ; ... e m
    1 LDX SIGN @.infinite FJP
    -32 2 LDX SLESS @.zero FJP
    0 2 LDX SUB 1 STX DUP 0 3 LDX RIGHT                     ; ... e m kept
    0 2 LDX 4 LDX RIGHT ZERO 1 ADD OR 0 STX 0 1 STX @.round UJP ; subnormal, with a sticky bit
.infinite:                                                  ; ... e m
    2 POPN 255 0 @.round UJP
.zero:                                                      ; ... e m
    2 POPN 0 0 @.round UJP
