$store_byte:                            ; ( byte address -- )
    1 LDX $WORD_OF 2 LDX $ROTATION
    DUP 2 LDX $LD 1 LDX RIGHT           ; rotate the old byte to the bottom,
    5 LDX 8 RIGHT                       ; shift it out and the new one in,
    1 LDX 8 ADD LEFT                    ; and rotate back
    EXCH ST 1 STX POP JUMP
