; Calls of every shape that assembly has, none with a hint.
        .include "print.s"

main:   5 @factorial CALL @print_decimal CALL
        1000 2000 @forward CALL POP
        3 @pile CALL
        1000 @twice 0 ADD CALL POP      ; computed
        STOP

factorial:                              ; ( n -- n! ) recursive
        EXCH DUP @.zero FJP
        DUP 1 SUB @factorial CALL MUL EXCH JUMP
.zero:  POP 1 EXCH JUMP

forward:                                ; ( a b -- c ) a tail call with fewer arguments
        EXCH 2 LDX ADD 1 STX @negate UJP
negate: EXCH 0 EXCH SUB EXCH JUMP

pile:                                   ; ( n -- ) pushes in a loop
        EXCH 0 EXCH
push:   -1 EXCH 1 SUB DUP ZERO @push FJP
        @negate CALL POP
drop:   ZERO @drop FJP
        JUMP

twice:  EXCH DUP ADD EXCH JUMP
