$store_half:                            ; ( half address -- )
    1 LDX 8 MUL 2 LDX $WORD_OF
    DUP $LD 2 LDX SWAP 5 LDX 16 RIGHT 16 SWAP 2 LDX SWAP
    EXCH ST POP 1 STX POP JUMP
