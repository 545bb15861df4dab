; Start-up of a C program; <nop/intrinsics.h> describes the three ways in which one gets here.
; Static data lies at fixed indices from 0, so first the image must be got out of the way.

.equ $FAULT        0xb8 ; an illegal opcode
.equ $OWN_WORDS    16   ; of stack, for start-up itself
.equ $DATA_WORDS   (64 + $STATIC_BYTES / 4 + $SECOND_WORDS + $STACK_WORDS + $OWN_WORDS)
.equ $FIRST_WORD   $STACK_POINTER ; two variables that are still free hold the arguments of $place
.equ $IS_CHILD     $HIGH
.macro $LD .note "bad pointer: it is null, misaligned, or outside this process's memory" LD .endm
.macro $ST .note "bad pointer: it is null, misaligned, or outside this process's memory" ST .endm
.macro $UNREACHABLE .note "undefined behaviour: this code must never be reached" .op $FAULT .endm
.macro $NEED_ROOM .note "the data region is too small for this program" LDX POP .endm
.macro $RESTART entry
    0 %$end entry %$end 0x3fc0 0xc00 START STOP
.endm

$image:
    .word 0x3143504e, %$end, $DATA_WORDS, $CHILD_ENTRY

.start $start
$start:
    0 0
$place:                                         ; ( first-word is-child -- )
    -64 LDC 0 -64 ST -64 LDC EXCH -64 ST        ; 0 if storing to the data region changes the image
    @.overlaps FJP
    $IS_CHILD ST $FIRST_WORD ST 0 $IMAGE_OFFSET ST 0 @.placed UJP

.overlaps:
    0 LDAX (0x3fc0 - 66) SUB 0 PORT 224 AND OR @.restart FJP
    (12 - %$end - $DATA_WORDS) $NEED_ROOM
    0 LDAX (56 - %$end) ADD                     ; how far to move the image: 10 words stay above it
    (%$end - 64)
.move:
    1 SUB DUP LD 1 LDX 3 LDX ADD ST DUP 64 ADD ZERO @.move FJP
    POP DUP 4 MUL 1 ADD UJP                     ; go on in the copy
    $IMAGE_OFFSET ST $IS_CHILD ST $FIRST_WORD ST
    (-10 - %$end) POPN 0 @.placed UJP

    ; Booted. Only START sets limits, and it takes the lowest free slot: so go to slot 1, and back.
.restart:
    (%$end + $IS_CHILD) ST (%$end + $FIRST_WORD) ST
    $RESTART %.relay
.relay:
    $RESTART %.booted
.booted:
    0 $IMAGE_OFFSET ST 1

.placed:
    $BOOTED ST
    (12 - $DATA_WORDS) $NEED_ROOM
    ($STATIC_BYTES / 4 + 1)
.clear:
    1 SUB 0 1 LDX ST DUP $FIRST_GLOBAL SUB ZERO @.clear FJP
    POP $IMAGE_OFFSET LD (%$data - 64) ADD $HEAP_END ST
.run:                                           ; $HEAP_END is the source meanwhile, $HEAP_LIMIT the target
    $HEAP_END LDINC LDC DUP @.ready FJP
    $HEAP_END LDINC LDC $HEAP_LIMIT ST
.copy:
    $HEAP_END LDINC LDC $HEAP_LIMIT LDINC ST 1 SUB DUP ZERO @.copy FJP
    POP @.run UJP

.ready:
    LDAX $STACK_WORDS SUB 4 MUL $HEAP_LIMIT ST
    $STATIC_BYTES $HEAP_END ST
    ($STATIC_BYTES / 4 + $RESERVE_WORDS) $STACK_FLOOR ST
    $FIRST_WORD LD $IS_CHILD LD
