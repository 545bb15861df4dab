$store_bytes:                           ; ( word address count -- )
    3 LDX 3 LDX @$store_byte CALL
    3 LDX 0 8 RIGHT 3 STX 2 LDX 1 ADD 2 STX
    1 LDX 1 SUB DUP 2 STX ZERO @$store_bytes FJP
    2 STX 2 POPN JUMP
