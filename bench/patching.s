; A hot loop that stores a new addend into its own code each time round.
        .include "print.s"

        .equ ROUNDS 3000000
        .equ ADD_NOP_NOP 0x80808100     ; the word `0 ADD NOP NOP`

        0 ROUNDS                        ; sum, rounds left
again:  DUP 63 AND ADD_NOP_NOP OR #site ST
        EXCH
site:   0 ADD NOP NOP
        EXCH 1 SUB DUP ZERO @again FJP
        POP (ROUNDS / 64 * (63 * 64 / 2)) SUB ZERO @wrong FJP
        print "patched\n"
wrong:  STOP
