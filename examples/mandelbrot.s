; The Mandelbrot set, farmed out over every unit of a network. It needs a terminal with 24-bit colour.
;
;       nopsim --mesh 4x4 --init mandelbrot.s
;
; Try other sizes, or none: the picture stays the same, and the ticks in the last line change.
;
; The first unit is the farmer, and the others are workers 1, 2, 3, ... Unit n boots units 2n + 1 and
; 2n + 2, so the program spreads as a tree. With w workers, each computes every w-th character cell and
; sends it to the farmer, who prints the cells as soon as all before them have come. The farmer only
; receives, so no path ever waits for an answer and the network cannot deadlock.

        .include "boot.s"
        .include "print.s"
        .include "router.s"

        .equ COLUMNS 80
        .equ ROWS 24                    ; a cell shows two pixels, one above the other
        .equ CELLS COLUMNS * ROWS
        .equ ITERATIONS 128

; Numbers have 13 bits after the point: few enough that the largest square still fits a word.
        .equ POINT 13
        .equ ONE 1 << POINT
        .equ STEP ONE / 86              ; between samples; a pixel is the mean of 4 by 4
        .equ LEFT_EDGE -ONE * 5 / 8 - 2 * COLUMNS * STEP
        .equ TOP_EDGE -4 * ROWS * STEP + STEP / 2

        .equ RESULTS 1                  ; the port at both ends
        .equ PICTURE IMAGE_WORDS - 64   ; the farmer keeps two words for each cell, right after the image
        .equ ARRIVED 1 << 31

        .var origin, workers, me        ; a worker gets these from the unit that boots it
        .var cell, cx, cy, x, y, budget

farmer: 0 PORT origin ST
        @query_router CALL 0 STX        ; id processors
        EXCH ZERO OVER ZERO OR @.hire FJP
        POP 1                           ; a bare network has no routes, and sockets give no count: stay at home
.hire:  4 MUL 1 SUB
        DUP CELLS ULESS ZERO @.start FJP
        POP CELLS                       ; more workers would have nothing to do
.start: workers ST
        @boot_children CALL

.next:  cell LD 2 MUL PICTURE ADD LD @.receive FJP
        @print_cell CALL
        cell LDINC (CELLS - 1) SUB ZERO @.next FJP
        workers LD @print_decimal CALL
        print " workers drew this in "
        NOW @print_unsigned CALL
        print " ticks.\n"
        STOP

.receive:
        RESULTS IN 2 MUL PICTURE ADD
        RESULTS IN ARRIVED OR OVER ST
        RESULTS IN EXCH 1 ADD ST
        RESULTS INMORE POP
        @.next UJP

print_cell:                             ; ( -- ) a half block, in the upper colour on the lower
        cell LD 2 MUL PICTURE ADD
        print "\e[38;2" DUP LD @print_colour CALL
        print ";48;2" 1 ADD LD @print_colour CALL
        print "m▀"
        cell LD 1 ADD COLUMNS UDIV 0 STX @.row FJP
        JUMP
.row:   print "\e[0m\n"
        JUMP

print_colour:                           ; ( colour -- ) as ";red;green;blue"
        22                              ; colour return shift
.next:  ';' @print_char CALL
        2 LDX 0 2 LDX RIGHT 255 AND @print_unsigned CALL
        10 SUB DUP SIGN @.next FJP
        POP 0 STX JUMP

boot_children:                          ; ( -- )
        me LD
        DUP 2 MUL 1 ADD @boot_worker CALL
        DUP 2 MUL 2 ADD @boot_worker CALL
        me ST JUMP

; Ids are consecutive and a processor has four units, so all units of the network are evenly spaced.
boot_worker:                            ; ( n -- ) if there is one with that number
        EXCH me ST
        workers LD me LD ULESS @.boot FJP
        JUMP
.boot:  %worker me LD PER_UNIT MUL origin LD ADD @boot_unit CALL
        JUMP

worker: @boot_children CALL
        origin LD RESULTS ADD RESULTS SETPORT
        me LD 1 SUB
.next:  DUP COLUMNS UDIV                ; cell row column
        (4 * STEP) MUL LEFT_EDGE ADD cx ST
        (8 * STEP) MUL TOP_EDGE ADD cy ST
        @pixel CALL @pixel CALL EXCH    ; cell lower upper: compute first, for sending holds the path
        2 LDX RESULTS OUT RESULTS OUT RESULTS OUT RESULTS OUTEND
        workers LD ADD
        DUP CELLS ULESS ZERO @.next FJP
        STOP

pixel:                                  ; ( -- colour ) the sum of 16 samples; moves cy on to the pixel below
        0 0                             ; return sum samples
.next:  EXCH @sample CALL ADD EXCH
        cx LD STEP ADD cx ST
        1 ADD DUP 3 AND ZERO @.next FJP
        cx LD (4 * STEP) SUB cx ST
        cy LD STEP ADD cy ST
        DUP 16 SUB ZERO @.next FJP
        POP EXCH JUMP

        .macro rescale bits             ; ( n -- n / 2^bits ) RIGHT shifts in the word above it: the sign
        DUP SIGN bits RIGHT
        .endm

sample:                                 ; ( -- shade ) by how soon z = z^2 + c leaves the circle of radius 2
        cx LD x ST  cy LD y ST
        ITERATIONS budget ST
.next:  x LD DUP MUL  y LD DUP MUL      ; x^2 y^2
        OVER OVER ADD (4 * ONE * ONE) ULESS @.left FJP
        x LD y LD MUL rescale (POINT - 1) cy LD ADD y ST
        SUB rescale POINT cx LD ADD x ST
        budget DECLD ZERO @.next FJP
        0 EXCH JUMP                     ; it stays: black
.left:  2 POPN
        ITERATIONS budget LD SUB
        DUP SHADES ULESS ZERO @.look FJP
        POP (SHADES - 1)
.look:  #shades ADD LDC EXCH JUMP

; Six bits for each primary in a field of ten, so that one addition sums all three, 16 times over.
        .macro shade red, green, blue
        .word red / 4 << 20 | green / 4 << 10 | blue / 4
        .endm

shades:
        shade   4,   4,  28    shade   8,   8,  48    shade   8,  16,  72
        shade  12,  40, 112    shade  16,  60, 152    shade  28,  96, 184
        shade  40, 128, 216    shade  76, 160, 224    shade 112, 188, 236
        shade 152, 216, 244    shade 180, 228, 244    shade 212, 240, 240
        shade 244, 248, 240    shade 248, 240, 204    shade 248, 232, 164
        shade 252, 224, 128    shade 252, 216,  88    shade 252, 200,  72
        shade 252, 184,  56    shade 252, 168,  36    shade 248, 152,  20
        shade 240, 128,  16    shade 232, 112,  12    shade 224,  88,   8
.end:
        .equ SHADES %.end - %shades
