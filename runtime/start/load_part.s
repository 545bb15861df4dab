$load_part:                             ; ( address -- word ) with the byte or half at the bottom
    1 LDX $WORD_OF $LD 2 LDX 8 MUL SWAP 1 STX JUMP
