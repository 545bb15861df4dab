    ; Part of start-up. LDC reaches both the constants in the image and, beyond the code limit, the variables.
    ; Adding word LOG2(p) to a pointer p gives four times LDC's index, whichever kind p is. This fills those words.
    1 PORT 1234567 MUL 0 ST                     ; no instruction reads the code limit, so look for a counter
    %$end $IMAGE_OFFSET LD ZERO AND 1 SUB       ; in word 0, from the first index at which it can be
.scan:
    1 ADD DUP LDC 0 LDINC SUB ZERO @.scan FJP
    $INDEX_BIAS SUB 4 MUL DUP 8 ST DUP 9 ST DUP 10 ST DUP 11 ST DUP 12 ST DUP 13 ST DUP 14 ST 15 ST
    -256 DUP -1 ST DUP 0 ST DUP 1 ST DUP 2 ST DUP 3 ST DUP 4 ST DUP 5 ST DUP 6 ST 7 ST  ; null, or nearly
    $IMAGE_OFFSET LD $CONSTANTS ADD 4 MUL 31 ST
