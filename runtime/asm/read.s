; Reading standard input, which belongs to the last thread that began to read it.
        .library
        .include "nop.s"

; Nothing is ever sent through READ_PORT, so its destination is free to hold the state of the input:
; TO_NOWHERE at first, then TO_LINE, and 0 after the end.
read_char:                              ; ( -- byte ) or -1 at the end of the input
        READ_PORT GETPORT @.end FJP
        READ_PORT GETPORT TO_NOWHERE SUB @.attach FJP
.wait:  READ_PORT INMORE @.end FJP
        READ_PORT IN EXCH JUMP
.end:   0 READ_PORT SETPORT
        -1 EXCH JUMP
.attach: TO_CONFIG SERVICE_PORT SETPORT
        CONFIG_ATTACH SERVICE_PORT OUT
        0 SERVICE_PORT OUT
        READ_PORT PORT SERVICE_PORT OUT
        SERVICE_PORT OUTEND
        TO_LINE READ_PORT SETPORT
        @.wait UJP

; Skips all that is not a number, reads one with an optional minus sign, and drops the character after it.
read_decimal:                           ; ( -- n found )
        1                               ; return sign
.skip:  @read_char CALL
        DUP SIGN @.look FJP
        2 POPN 0 EXCH 0 EXCH JUMP
.look:  '0' SUB DUP 10 ULESS ZERO @.more FJP
        ('-' - '0') SUB ZERO 1 OR 0 STX
        @.skip UJP
.more:  @read_char CALL '0' SUB         ; return sign n digit
        DUP 10 ULESS @.done FJP
        EXCH 10 MUL ADD @.more UJP
.done:  POP MUL EXCH -1 EXCH JUMP
