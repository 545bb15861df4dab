$heap_room:                             ; ( -- bytes ) below both the stack's share and the stack as it stands
    $HEAP_LIMIT LD $HEAP_END LD SUB
    0 LDAX $STACK_FLOOR LD SUB 4 MUL
    1 LDX 1 LDX EXCH SLESS 32 AND LEFT  ; the lesser
    DUP SIGN ZERO AND EXCH JUMP
