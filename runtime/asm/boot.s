; Booting another unit with this program.
        .library
        .include "nop.s"

; The port is port 0 of a thread that waits in the ROM: of a unit of this processor, beyond a link, or by id.
; The variables go along, with the values that they now have in this unit's booted thread.
boot_unit:                              ; ( %entry port -- )
        EXCH SERVICE_PORT SETPORT
        EXCH SERVICE_PORT OUT
        -64                             ; the index of the image's first word
.next:  DUP LDC SERVICE_PORT OUT
        1 ADD DUP (IMAGE_WORDS - 64) SUB ZERO @.next FJP
        POP SERVICE_PORT OUTEND
        JUMP
