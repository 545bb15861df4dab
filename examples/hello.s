; Prints a greeting, with nothing but the machine's own instructions.
;
;       nopsim --init hello.s
;
; Instructions have no operands. They work on a stack, and a number is the instruction that pushes it.
; The only way out of a thread is through its ports.

        .equ STDOUT 0x401               ; the global port number of peripheral line 1
        .equ PEN 1                      ; any of this thread's 32 ports will do

main:   STDOUT PEN SETPORT              ; what goes into PEN now comes out on standard output
        #greeting                       ; the index by which LDC finds the first character
.next:  DUP LDC                         ; index character
        DUP @.done FJP                  ; FJP jumps on zero, and a zero ends the string
        PEN OUT
        1 ADD @.next UJP
.done:  PEN OUTEND                      ; close the message
        STOP

greeting: .string "Hello, NOP\n"
