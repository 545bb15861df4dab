$read_unaligned:                        ; ( read-address -- word ) as load_unaligned, through LDC
    1 LDX 0 2 RIGHT $LDC 2 LDX 3 ADD 0 2 RIGHT $LDC
    3 LDX 3 AND 8 MUL RIGHT 1 STX JUMP
