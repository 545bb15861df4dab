; stack: 14
; One significand is cut into bytes, whose products with the other fit in a word.
    ; a b return
.start:
    2 LDX DUP ADD 0 24 RIGHT 1 SUB                          ; ... ea: the exponent fields, less 1
    2 LDX DUP ADD 0 24 RIGHT 1 SUB                          ; ... ea eb
    254 2 LDX 1 LDX ULESS 2 LDX 2 LDX ULESS AND @.extreme FJP
    POP ADD 282 SUB 256                                     ; ... e base
    1 5 LDX 0 9 LEFT 23 LEFT                                ; ... e base x
    1 5 LDX 0 9 LEFT 23 LEFT 2 LDX UDIV                     ; ... e base x y _
    2 LDX MUL 3 LDX UDIV 3 STX                              ; the lowest digit, in place of the base
    EXCH 256 UDIV 3 LDX MUL                                 ; ... e base x carry y2 _
    2 LDX ADD 256 UDIV 5 LDX OR ZERO 1 ADD                  ; ... e base x carry y2 carry sticky
    EXCH 2 LDX 5 LDX MUL ADD OR                             ; ... e base x carry y2 top: from bit 16 of the product
    8 LDX 8 LDX XOR SIGN 6 LDX 2 LDX @__nop_f32_make CALL 8 STX 6 LDX 7 STX 7 POPN JUMP

.extreme:                                                   ; ... ea eb _: a field is 0 or 255
    3 POPN 1 LDX DUP ADD 3 LDX DUP ADD ULESS @.ordered FJP
    2 LDX 2 LDX 3 STX 1 STX
.ordered:                                                   ; |a| <= |b|
    2 LDX 2 LDX XOR SIGN 0 31 LEFT                          ; ... sign
    2 LDX DUP ADD 0 24 RIGHT                                ; ... sign eb
    DUP 255 SUB @.special FJP
    32 EXCH ULESS 4 LDX DUP ADD AND @.signed FJP
    POP 2 LDX SIGN (32 - 149) 4 LDX DUP ADD 0 1 RIGHT       ; a is subnormal: try a * 2^32 times b / 2^32
    @__nop_f32_make CALL 2 STX
    1 LDX 32 0 23 LEFT SUB 1 STX @.start UJP
.special:                                                   ; ... sign eb
    0 23 LEFT OR 3 LDX DUP ADD ZERO 3 LDX 0 9 LEFT OR @.signed FJP
    POP 511 0 22 LEFT                                       ; not a number
.signed:                                                    ; ... result
    2 STX 0 STX JUMP
