; stack: 8
; ( al ah bl bh return -- truth ) b <= a
    ; al ah bl bh return
    4 LDX 3 LDX 5 STX 2 STX 3 LDX 2 LDX 4 STX 1 STX @__nop_f64_le UJP
