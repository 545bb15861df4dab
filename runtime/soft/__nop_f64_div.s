; stack: 20
; Long division with four digits of 14 bits. Each is estimated from the divisor's upper 16 bits, rounded up, so
; the remainder r is never negative, and stays below twice the divisor y.
    ; al ah bl bh return
.start:
    3 LDX DUP ADD 0 21 RIGHT 1 SUB                          ; ... ea: the exponent fields, less 1
    2 LDX DUP ADD 0 21 RIGHT 1 SUB                          ; ... ea eb
    2046 2 LDX 1 LDX ULESS 2 LDX 2 LDX ULESS AND @.extreme FJP
    POP SUB 56 SUB 4 LDX 3 LDX XOR SIGN EXCH 0 0            ; ... sign e ql qh
    1 6 LDX 0 12 LEFT 20 LEFT DUP 0 5 RIGHT 1 ADD           ; ... sign e ql qh yh upper
    8 LDX 1 0 16 LEFT UDIV                                  ; ... sign e ql qh yh upper y1 y0: the halves of bl
    1 12 LDX 0 12 LEFT 20 LEFT 11 STX 4                     ; ... sign e ql qh yh upper y1 y0 left: r is in al and ah
.digit:                                                     ; ... sign e ql qh yh upper y1 y0 left
    13 LDX 13 LDX 23 RIGHT 4 LDX UDIV POP                   ; ... sign e ql qh yh upper y1 y0 left q
    13 LDX 15 LDX 14 LEFT 1 LDX 7 LDX MUL SUB
    1 LDX 4 LDX MUL 0 16 RIGHT 2 LDX 6 LDX MUL ADD 0 16 RIGHT SUB
    15 LDX 0 14 LEFT 2 LDX 15 LDX MUL                       ; ... sign e ql qh yh upper y1 y0 left q rh rl taken
    1 LDX 1 LDX SUB 17 STX ULESS ADD 13 STX
    6 LDX 8 LDX 14 LEFT EXCH 8 LDX 0 14 LEFT                ; ... sign e ql qh yh upper y1 y0 left shifted q _
    1 LDX ADD DUP 9 STX EXCH ULESS SUB 5 STX
    1 SUB DUP ZERO @.digit FJP
    4 POPN 8 LDX EXCH SUB 9 LDX 8 LDX ULESS ADD             ; ... sign e ql qh over: the upper word of r - y
    DUP SIGN ZERO EXCH 10 LDX 9 LDX SUB OR ZERO             ; ... sign e ql qh more _
    10 LDX 10 LDX OR ZERO OR 1 ADD EXCH                     ; ... sign e ql qh sticky more
    3 LDX EXCH SUB DUP 4 LDX ULESS 3 LDX EXCH SUB 2 STX
    OR 1 STX @__nop_f64_make CALL 4 STX 2 STX 2 POPN JUMP

.extreme:                                                   ; ... ea eb _: a field is 0 or 2047, and multiplication knows what to do
    3 POPN 1 LDX 0 12 LEFT 3 LDX OR @.whole FJP
.finite:                                                    ; b is not 0 or infinite
    3 LDX DUP ADD 5 LDX OR @.multiply FJP
    3 LDX DUP ADD 0 21 RIGHT 2047 SUB @.multiply FJP
    1 LDX DUP ADD 0 21 RIGHT 2047 SUB @.multiply FJP
    4 LDX 4 LDX 0 1087 0 20 LEFT @__nop_f64_mul CALL 4 STX $HIGH LD 3 STX ; one is subnormal: scale both by 2^64
    2 LDX 2 LDX 0 1087 0 20 LEFT @__nop_f64_mul CALL 2 STX $HIGH LD 1 STX
    @.start UJP
.whole:                                                     ; b has no fraction
    1 LDX DUP ADD 0 21 RIGHT 1 SUB 2046 ULESS ZERO @.finite FJP
    1 LDX 2047 0 20 LEFT XOR 1 STX                          ; 0 and infinity are each other's inverse
.multiply:
    @__nop_f64_mul UJP
