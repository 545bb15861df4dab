$store_byte:                            ; ( byte address -- )
    1 LDX 8 MUL 2 LDX $WORD_OF          ; SWAP by 8 times the address moves the byte to the bottom, and back
    DUP $LD 2 LDX SWAP 5 LDX 8 RIGHT DUP 8 LEFT 2 LDX SWAP
    EXCH ST POP 1 STX POP JUMP
