; stack: 9
; ( al ah bl bh return -- low ) adds the negated b
    ; al ah bl bh return
    1 LDX 1 31 SWAP XOR 1 STX @__nop_f64_add UJP
