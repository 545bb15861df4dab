; stack: 7
; ( a b return -- difference ) adds the negated b
    ; a b return
    1 LDX 1 31 SWAP XOR 1 STX @__nop_f32_add UJP
