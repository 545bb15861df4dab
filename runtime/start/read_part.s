$read_part:                             ; ( read-address -- word ) as load_part, through LDC
    0 2 LDX 0 2 RIGHT $LDC 3 LDX 8 MUL RIGHT 1 STX JUMP
