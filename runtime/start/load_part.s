$load_part:                             ; ( address -- word ) with the byte or half at the bottom
    0 2 LDX $WORD_OF $LD 3 LDX $ROTATION RIGHT 1 STX JUMP
