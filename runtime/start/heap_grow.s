$heap_grow:                             ; ( bytes -- address ) or 0
    EXCH @$heap_room CALL 1 LDX ULESS @.fits FJP
    POP 0 EXCH JUMP
.fits:
    DUP 0 2 RIGHT $STACK_FLOOR LD ADD $STACK_FLOOR ST
    $HEAP_END LD EXCH 1 LDX ADD $HEAP_END ST EXCH JUMP
