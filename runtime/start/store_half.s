$store_half:                            ; ( half address -- ) as a byte is stored
    1 LDX $WORD_OF 2 LDX $ROTATION
    DUP 2 LDX $LD 1 LDX RIGHT 5 LDX 16 RIGHT 1 LDX 16 ADD LEFT
    EXCH ST 1 STX POP JUMP
