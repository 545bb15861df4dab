$load_unaligned:                        ; ( address -- word )
    1 LDX $WORD_OF $LD 2 LDX 3 ADD $WORD_OF $LD
    3 LDX 3 AND 8 MUL RIGHT 1 STX JUMP
