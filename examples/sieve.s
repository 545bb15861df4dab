; The primes below 1000, from a pipeline that grows through all 32 threads of a processor.
;
;       nopsim --init sieve.s
;
;       stage 0          stage 1           stage 2                 stage 31
;       2, 3, 4, ... --> prints 2,     --> prints 3,     --> ... --> prints all
;                        drops 4, 6, ...   drops 9, 15, ...          that is left
;
; Stage n is thread n % 8 of unit n / 8. Each stage starts the next and sends it one long message:
; the new stage's own number, and then the candidates. END runs down the pipeline and stops it.

        .include "boot.s"
        .include "print.s"
        .include "thread.s"

        .equ LIMIT 1000                 ; at most 127 * 127: stage 30 holds 113, and 127 is the next prime
        .equ LAST_STAGE 31

        .equ BEFORE 0                   ; where a new thread, and a new unit, is reached
        .equ AFTER 1

        .var place, prime               ; every thread has its own

generator:
        0 @start_next CALL
        2
.next:  DUP AFTER OUT
        1 ADD DUP LIMIT SUB ZERO @.next FJP
        AFTER OUTEND
        STOP

stage:  BEFORE IN place ST
.first: BEFORE INMORE @.stop FJP
        BEFORE IN DUP prime ST          ; whatever gets this far first is a prime
        @print_decimal CALL @print_newline CALL
        place LD LAST_STAGE SUB @.first FJP
        place LD @start_next CALL

.next:  BEFORE INMORE @.end FJP
        BEFORE IN
        DUP prime LD UDIV 0 STX         ; candidate remainder
        @.drop FJP
        AFTER OUT @.next UJP
.drop:  POP @.next UJP
.end:   AFTER OUTEND
.stop:  STOP

start_next:                             ; ( stage -- ) starts the one after it and connects AFTER to it
        EXCH 1 ADD                      ; return next
        DUP 7 AND @.unit FJP
        %stage OVER 7 AND 1 SUB TO_NOWHERE @start_thread CALL
        @.connect UJP
.unit:  DUP PER_THREAD MUL              ; units share no memory, so the next one needs a copy of the program
        %stage OVER @boot_unit CALL
.connect: AFTER SETPORT
        AFTER OUT
        JUMP
