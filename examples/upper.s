; A filter: copies standard input to standard output, with a to z in upper case.
;
;       echo hello | nopsim --init upper.s
;
; It shows how input arrives. The library's read.s does the same for you.

        .include "nop.s"

        .equ INPUT 1
        .equ OUTPUT 2
        .equ SETUP 3

main:   TO_STDOUT OUTPUT SETPORT
        TO_CONFIG SETUP SETPORT         ; ask the switch to
        CONFIG_ATTACH SETUP OUT         ; attach
        0 SETUP OUT                     ; line 0, standard input,
        INPUT PORT SETUP OUT            ; to our port INPUT
        SETUP OUTEND

.next:  INPUT INMORE @.done FJP         ; waits for a byte, or for the END that follows the last
        INPUT IN
        DUP 'a' SUB 26 ULESS            ; true is -1, so it can serve as a mask
        ('a' - 'A') AND SUB
        OUTPUT OUT
        @.next UJP

.done:  OUTPUT OUTEND
        STOP
