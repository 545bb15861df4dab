$store_unaligned:                       ; ( word address -- )
    1 LDX 3 AND @.aligned FJP
    4 EXCH @$store_bytes UJP
.aligned:
    2 LDX 2 LDX $WORD_OF $ST 1 STX POP JUMP
