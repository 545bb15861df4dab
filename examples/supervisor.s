; A supervisor that restarts its child until the child ends without a fault.
;
;       nopsim --init supervisor.s
;
; A fault stops one thread and nothing else. The machine then sends an exception message to the port
; that was named when the thread was started.

        .include "print.s"
        .include "thread.s"

        .equ CONTROL 0                  ; START gives the number of this port of the new thread
        .equ CHILD 1
        .equ OBITUARY 2

        .var attempts

supervisor:
.start: %child 0 OBITUARY PORT @start_thread CALL
        CHILD SETPORT
        attempts LDINC CHILD OUT CHILD OUTEND

        OBITUARY IN POP                 ; who stopped: we have only one child
        OBITUARY IN                     ; the cause
        OBITUARY IN                     ; the address of its last instruction
        OBITUARY INMORE POP             ; END
        OVER @.done FJP                 ; cause 0 is STOP

        print "supervisor: "
        EXCH #causes ADD LDC @print_string CALL
        print " at address "
        @print_decimal CALL
        print "; restarting\n"
        @.start UJP

.done:  print "supervisor: the child has finished\n"
        STOP

; Goes wrong in one way on its first run, and in another on its second.
child:  CONTROL IN CONTROL INMORE POP   ; the number of earlier attempts
        print "child: dividing 84 by "
        DUP @print_decimal CALL
        @print_newline CALL
        84 OVER UDIV POP                ; attempts quotient
        OVER 1 SUB @.runaway FJP
        print "child: the answer is "
        @print_decimal CALL
        @print_newline CALL
        STOP
.runaway: @.runaway CALL                ; every call pushes a return address

; A string in parentheses stands for its index, so this is a table of strings.
causes: .word ("stop"), ("illegal opcode"), ("wild jump"), ("stack overflow"), ("stack underflow"),
              ("bad address"), ("division by zero"), ("unexpected END"), ("no free thread"),
              ("bad limits"), ("bad port")
