; stack: 23
; The significands are cut into digits of 14 bits, so that a column of their products fits in a word.
    ; al ah bl bh return
.start:
    3 LDX DUP ADD 0 21 RIGHT 1 SUB                          ; ... ea: the exponent fields, less 1
    2 LDX DUP ADD 0 21 RIGHT 1 SUB                          ; ... ea eb
    2046 2 LDX 1 LDX ULESS 2 LDX 2 LDX ULESS AND @.extreme FJP
    POP ADD 2106 SUB 1 0 14 LEFT                            ; ... e base
    6 LDX 1 LDX UDIV EXCH 2 LDX UDIV EXCH                   ; ... e base a0 a1 _
    1 9 LDX 0 12 LEFT 24 LEFT ADD 3 LDX UDIV                ; ... e base a0 a1 a3 a2
    8 LDX 5 LDX UDIV EXCH 6 LDX UDIV EXCH                   ; ... e base a0 a1 a3 a2 b0 b1 _
    1 11 LDX 0 12 LEFT 24 LEFT ADD 7 LDX UDIV               ; ... e base a0 a1 a3 a2 b0 b1 b3 b2
    7 LDX 4 LDX MUL 9 LDX UDIV EXCH                         ; ... e base a0 a1 a3 a2 b0 b1 b3 b2 c0 _
    9 LDX 5 LDX MUL ADD 8 LDX 6 LDX MUL ADD
    10 LDX UDIV EXCH                                        ; ... e base a0 a1 a3 a2 b0 b1 b3 b2 c0 c1 _
    10 LDX 4 LDX MUL ADD 9 LDX 6 LDX MUL ADD 7 LDX 7 LDX MUL ADD
    11 LDX UDIV EXCH                                        ; ... e base a0 a1 a3 a2 b0 b1 b3 b2 c0 c1 c2 _
    11 LDX 6 LDX MUL ADD 10 LDX 5 LDX MUL ADD
    8 LDX 7 LDX MUL ADD 9 LDX 8 LDX MUL ADD
    12 LDX UDIV EXCH                                        ; ... e base a0 a1 a3 a2 b0 b1 b3 b2 c0 c1 c2 c3 _
    11 LDX 7 LDX MUL ADD 9 LDX 6 LDX MUL ADD 10 LDX 8 LDX MUL ADD
    13 LDX UDIV EXCH                                        ; ... e base a0 a1 a3 a2 b0 b1 b3 b2 c0 c1 c2 c3 c4 _
    10 LDX 8 LDX MUL ADD 11 LDX 7 LDX MUL ADD               ; ... e base a0 a1 a3 a2 b0 b1 b3 b2 c0 c1 c2 c3 c4 top: from bit 70 of the product
    12 STX 13 LDX MUL ADD 11 LDX 0 28 LEFT ADD 9 STX        ; a0 = top, a1 = bits 42 to 73
    OR OR ZERO 1 ADD 7 LDX OR 6 STX                         ; and a sticky bit
    13 LDX 12 LDX XOR SIGN 10 LDX 8 LDX
    8 LDX 5 LDX MUL 0 10 LEFT 11 LDX 0 4 RIGHT ADD
    @__nop_f64_make CALL 14 STX 10 LDX 13 STX 13 POPN JUMP

.extreme:                                                   ; ... ea eb _: a field is 0 or 2047
    3 POPN 1 LDX DUP ADD 4 LDX DUP ADD 4 LDX 7 LDX ULESS SUB ULESS
    @.ordered FJP
    4 LDX 3 LDX 5 STX 2 STX 3 LDX 2 LDX 4 STX 1 STX
.ordered:                                                   ; |a| <= |b|
    3 LDX 2 LDX XOR SIGN 0 31 LEFT                          ; ... sign
    2 LDX DUP ADD 0 21 RIGHT                                ; ... sign eb
    5 LDX DUP ADD 7 LDX OR                                  ; ... sign eb a
    1 LDX 2047 SUB @.special FJP
    DUP @.zero FJP 64 2 LDX ULESS @.zero FJP
    3 POPN 3 LDX SIGN (64 - 1074) 6 LDX 6 LDX DUP ADD 0 1 RIGHT ; a is subnormal: try a * 2^64 times b / 2^64
    @__nop_f64_make CALL 4 STX $HIGH LD 3 STX
    1 LDX 64 0 20 LEFT SUB 1 STX @.start UJP
.special:                                                   ; ... sign eb a
    ZERO 4 LDX 0 12 LEFT 6 LDX OR OR @.infinite FJP
    4095 0 19 LEFT $HIGH ST 0 6 STX 2 LDX 5 STX 5 POPN JUMP ; not a number
.infinite:                                                  ; ... sign eb
    0 20 LEFT OR $HIGH ST 0 4 STX 2 STX 2 POPN JUMP
.zero:                                                      ; ... sign eb a
    2 LDX $HIGH ST 0 7 STX 3 LDX 6 STX 6 POPN JUMP
