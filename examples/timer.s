; Wakes up five times at a steady rate, and says when.
;
;       nopsim --init timer.s
;
; Time counts ticks. While every thread sleeps the simulator skips ahead, so the five seconds of a
; 100 MHz processor pass at once.

        .include "print.s"

        .equ PERIOD 100000000
        .equ ALARMS 5

        .var deadline, rung

main:   NOW deadline ST

; Each deadline counts from the one before, not from NOW, so the time spent on printing does not add up.
.sleep: deadline LD PERIOD ADD DUP deadline ST
        WAITTMO                         ; with no event set, only the time ends this wait
        NOW

        print "alarm "
        rung LDINC 1 ADD @print_decimal CALL
        print " at tick "
        @print_unsigned CALL
        @print_newline CALL

        rung LD ALARMS SUB ZERO @.sleep FJP
        STOP
