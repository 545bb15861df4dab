; stack: 6
; ( a b return -- truth ) b < a
    ; a b return
    2 LDX 2 LDX 3 STX 1 STX @__nop_f32_lt UJP
