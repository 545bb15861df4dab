$multiply_high:                         ; ( a b -- high ) the upper word of the product, from 16-bit halves
    -1 0 16 RIGHT                       ; a b return mask
    3 LDX 1 LDX AND 4 LDX 0 16 RIGHT    ; ... a0 a1
    4 LDX 3 LDX AND 5 LDX 0 16 RIGHT    ; ... a0 a1 b0 b1
    3 LDX 2 LDX MUL 0 16 RIGHT 3 LDX 3 LDX MUL ADD      ; u = a0 * b0 / 2^16 + a1 * b0
    DUP 6 LDX AND 5 LDX 3 LDX MUL ADD 0 16 RIGHT        ; (u % 2^16 + a0 * b1) / 2^16
    EXCH 0 16 RIGHT ADD EXCH 3 LDX MUL ADD              ; + u / 2^16 + a1 * b1
    6 STX 4 POPN 0 STX JUMP
