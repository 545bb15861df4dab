; Start-up of a C program; <nop/intrinsics.h> describes the three ways in which one gets here.
; Static data lies at fixed indices from 0, so first the image must be got out of the way.

.equ $FAULT        0xb8 ; an illegal opcode
.equ $OWN_WORDS    16   ; of stack, for start-up itself
.equ $STATIC_WORDS ($STATIC_BYTES / 4 - $INDEX_BIAS)
.equ $DATA_WORDS   (64 + $STATIC_WORDS + $SECOND_WORDS + $STACK_WORDS + $THREAD_WORDS + $OWN_WORDS)
.equ $CONSTANTS    (%$constants_end - 64) ; LDC's index for C address 0
.equ $FIRST_WORD   $STACK_POINTER ; two variables that are still free hold the arguments of $place
.equ $IS_CHILD     $HIGH
.equ $IS_FRESH     $HEAP_END      ; and a third says that memory is as reset left it
.macro $LD .note "bad pointer: it is null, misaligned, or outside this process's memory" LD .endm
.macro $LDC .note "bad pointer: it is null, misaligned, or outside this process's memory" LDC .endm
.macro $ST .note "bad pointer: it is null, misaligned, to a constant, or outside this process's memory" ST .endm
.macro $INDEX DUP 2 RIGHT $INDEX_BIAS SUB .endm ; ( pointer -- index ) for LD and ST
.macro $READ_ADDRESS DUP LOG2 LD ADD .endm      ; see read_table.s
.macro $READ_INDEX $READ_ADDRESS DUP 2 RIGHT .endm ; ( pointer -- index ) for LDC
.macro $UNREACHABLE .note "undefined behaviour: this code must never be reached" .op $FAULT .endm
.macro $NEED_ROOM LDAX 64 ADD SIGN 0 20 LEFT .note "the data region is too small for this program" LDX POP .endm
.macro $RESTART entry
    0 %$end entry %$end 0x3fc0 0xc00 START STOP
.endm

$image:
    .word 0x3143504e, %$end, $DATA_WORDS, $CHILD_ENTRY

.start $start
$start:
    0 0
$place:                                         ; ( first-word is-child -- )
    0 LDAX (0x3fc0 - 66) SUB 0 PORT 224 AND OR @.restart FJP    ; slot 0, with all memory for data
    -64 LDC 0 -64 ST -64 LDC EXCH -64 ST        ; 0 if storing to the data region changes the image
    @.overlaps FJP
    $IS_CHILD ST $FIRST_WORD ST 0 $IMAGE_OFFSET ST 0 0 @.placed UJP

.overlaps:
    (12 - %$end - $DATA_WORDS) $NEED_ROOM
    0 LDAX (56 - %$end) ADD                     ; how far to move the image: 10 words stay above it
    (%$end - 64)
.move:
    1 SUB DUP LD 1 LDX 3 LDX ADD ST DUP 64 ADD ZERO @.move FJP
    POP DUP 4 MUL 1 ADD UJP                     ; go on in the copy
    $IMAGE_OFFSET ST $IS_CHILD ST $FIRST_WORD ST
    (-10 - %$end) POPN 0 0 @.placed UJP

    ; Booted. Only START sets limits, and it takes the lowest free slot: so go to slot 1, and back.
.restart:
    (%$end + $IS_CHILD) ST (%$end + $FIRST_WORD) ST
    THRCYC (13 * %$end) SUB 64 ULESS (%$end + $IS_FRESH) ST     ; only the ROM has run, at 13 instructions a word
    $RESTART %.relay
.relay:
    $RESTART %.booted
.booted:
    0 $IMAGE_OFFSET ST $IS_FRESH LD 1

.placed:                                        ; ( is-fresh booted -- )
    $BOOTED ST
    (13 - $DATA_WORDS) $NEED_ROOM
    ZERO @.cleared FJP
    0 LDAX $HEAP_LIMIT ST $STATIC_WORDS 1 LDAX SUB POPN
.clear:                                         ; pushing is the fastest way, and may go a little below index 0
    0 0 0 0 0 0 0 0 -1 LDAX SIGN @.clear FJP
    $HEAP_LIMIT LD 1 LDAX SUB POPN
.cleared:
    $IMAGE_OFFSET LD (%$data - 64) ADD $HEAP_END ST
.run:                                           ; $HEAP_END is the source meanwhile, $HEAP_LIMIT the target
    $HEAP_END LDINC LDC DUP @.ready FJP
    $HEAP_END LDINC LDC $HEAP_LIMIT ST
.copy:
    $HEAP_END LDINC LDC $HEAP_LIMIT LDINC ST 1 SUB DUP ZERO @.copy FJP
    POP @.run UJP

.ready:
    $THREAD_WORDS SUB POPN
    0 LDAX ($STACK_WORDS - $INDEX_BIAS) SUB 4 MUL $HEAP_LIMIT ST
    $STATIC_BYTES $HEAP_END ST
    ($STATIC_WORDS + $RESERVE_WORDS) $STACK_FLOOR ST
    $FIRST_WORD LD $IS_CHILD LD
