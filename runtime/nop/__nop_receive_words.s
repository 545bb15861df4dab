; stack: 12
; ( port words count return -- taken )
    ; port words count return
    2 LDX $INDEX DUP 3 LDX ADD 1 LDX 6 LDX                  ; ... first end at p
.run:                                                       ; ... first end at p: eight words at a time
    2 LDX 2 LDX SUB 8 SLESS @.eight FJP
.single:                                                    ; ... first end at p
    2 LDX 2 LDX SUB @.after_0 FJP
    DUP INMORE @.after_0 FJP DUP IN 2 LDX $ST
    EXCH 1 ADD EXCH @.single UJP
.after_0:                                                   ; ... first end at p
    0
.ended:                                                     ; ... first end at p more
    2 LDX ADD 4 LDX SUB 7 STX 4 LDX 6 STX 6 POPN JUMP
.eight:                                                     ; ... first end at p
    DUP INMORE @.after_0 FJP DUP IN 2 LDX $ST
    DUP INMORE @.after_1 FJP DUP IN 2 LDX 1 ADD $ST
    DUP INMORE @.after_2 FJP DUP IN 2 LDX 2 ADD $ST
    DUP INMORE @.after_3 FJP DUP IN 2 LDX 3 ADD $ST
    DUP INMORE @.after_4 FJP DUP IN 2 LDX 4 ADD $ST
    DUP INMORE @.after_5 FJP DUP IN 2 LDX 5 ADD $ST
    DUP INMORE @.after_6 FJP DUP IN 2 LDX 6 ADD $ST
    DUP INMORE @.after_7 FJP DUP IN 2 LDX 7 ADD $ST
    EXCH 8 ADD EXCH @.run UJP
.after_1: 1 @.ended UJP
.after_2: 2 @.ended UJP
.after_3: 3 @.ended UJP
.after_4: 4 @.ended UJP
.after_5: 5 @.ended UJP
.after_6: 6 @.ended UJP
.after_7: 7 @.ended UJP
