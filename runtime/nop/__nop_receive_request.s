; stack: 12, always
; ( request return -- ) Waits in the ROM's loader, where a thread counts as idle. The loader takes a start
; position, stores the five words that follow at the bottom of the data region, and goes to that position.
; Senders give its own last word, POP 4 MUL JUMP, which comes back to the word address that is pushed here.
    -64 LD -63 LD -62 LD -61 LD -60 LD                      ; the translator's variables lie there
    %.received 0 (4 * 0x3fc0) JUMP
.received:
    6 LDX $INDEX
    -64 LD 1 LDX ST
    -63 LD 1 LDX 1 ADD ST
    -62 LD 1 LDX 2 ADD ST
    -61 LD 1 LDX 3 ADD ST
    -60 LD EXCH 4 ADD ST
    -60 ST -61 ST -62 ST -63 ST -64 ST
    0 STX JUMP
