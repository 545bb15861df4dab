; Writing to standard output. A thread holds the output from the first character of a line to its
; newline, so the lines of different threads never mix.
        .library
        .include "nop.s"

        .macro print text
        text @print_string CALL
        .endm

print_newline:                          ; ( -- )
        '\n' EXCH                       ; and on into print_char

print_char:                             ; ( byte -- )
        TO_STDOUT PRINT_PORT SETPORT
        EXCH DUP PRINT_PORT OUT
        '\n' SUB @print_flush FJP
        JUMP

print_flush:                            ; ( -- ) shows an unfinished line and lets other threads print
        PRINT_PORT OUTPAUSE
        JUMP

print_string:                           ; ( index -- ) the words that LDC reads from there, up to a zero
        EXCH
.next:  DUP LDC DUP @.end FJP
        @print_char CALL
        1 ADD @.next UJP
.end:   2 POPN JUMP

print_decimal:                          ; ( n -- ) signed
        OVER SIGN @print_unsigned FJP
        '-' @print_char CALL
        EXCH -1 MUL EXCH                ; and on into print_unsigned

print_unsigned:                         ; ( n -- )
        EXCH 10 UDIV                    ; return quotient digit
        OVER @.digit FJP
        OVER @print_unsigned CALL
.digit: '0' ADD @print_char CALL
        POP JUMP

print_hex:                              ; ( n -- ) eight digits
        28                              ; n return shift
.next:  2 LDX 0 2 LDX RIGHT 15 AND
        DUP 10 ULESS @.letter FJP
        ('0' - 'a' + 10) ADD
.letter: ('a' - 10) ADD @print_char CALL
        4 SUB DUP SIGN @.next FJP
        POP 0 STX JUMP
