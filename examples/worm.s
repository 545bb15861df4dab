; A worm: spreads from one processor through a bare network of any shape, numbers the processors and
; sets up their routes. To prove the routes, the first processor then calls the roll by id.
;
;       nopsim --torus 4x3 --bare --init worm.s
;
; The search goes depth first, so only one processor explores at a time, and the ids below each link form
; one interval. All other ids are routed to the parent. Routes thus follow a tree and cannot deadlock.
;
; Nothing depends on time, so the same image runs over sockets. An explorer knocks on a link by sending
; this program through it, and exactly one of two answers must come:
;
;   - The neighbour is new. Its ROM runs the program, with the explorer's variables. It cannot tell which
;     of its links leads back, so it greets through all of them, and the explorer tells it which greeting
;     arrived. The others go unanswered.
;   - The neighbour is numbered already, or is the explorer itself. It throws the program away and says
;     so, by id, along the routes that exist so far.

        .include "boot.s"
        .include "exit.s"
        .include "print.s"
        .include "router.s"
        .include "thread.s"

; Ports of thread 0.
        .equ DOOR 0                     ; programs arrive here, before booting and after
        .equ INBOX 1                    ; messages of one word
        .equ GREETINGS 2
        .equ OUTBOX 3
        .equ COURIER 4
        .equ GREETERS 8                 ; to 11: one for each link

        .var self                       ; our id; being the first variable, it is the first word of a knock
        .var fresh                      ; the lowest id not yet given out
        .var parent, uplink             ; who booted us, and the link that leads there
        .var links, link                ; the mask of connected links, and the one being explored

first:  FIRST_ID fresh ST
        @settle CALL
        -1 uplink ST
        @explore CALL
        @call_roll CALL
        0 @exit CALL

newcomer:
        @settle CALL
        @greet CALL
        @receive CALL uplink ST
        FIRST_ID LAST_ID uplink LD @set_route CALL
        @explore CALL
        fresh LD parent LD @send CALL   ; the parent explores on
        @receive CALL                   ; the roll call: who asks
        parent LD EXCH @send CALL
        @receive CALL                   ; nothing more comes, and the run ends meanwhile

settle:                                 ; ( -- ) takes the next id
        self LD parent ST
        fresh LDINC DUP self ST @set_id CALL
        @query_router CALL POP links ST POP
        %courier 0 TO_NOWHERE @start_thread CALL COURIER SETPORT
        JUMP

; A greeting is our id and the link's number in one word, closed by PAUSE, which takes no room. An input
; buffer holds four words, one for each link, so a greeting never blocks, even if nobody ever reads it.
greet:                                  ; ( -- )
        4 link ST
.next:  link DECLD SIGN @.try FJP
        JUMP
.try:   @is_connected CALL @.next FJP
        GREETERS link LD ADD            ; a paused message keeps its destination, so each needs its own port
        @far_end CALL GREETINGS ADD OVER SETPORT
        self LD 4 MUL link LD ADD OVER OUT
        OUTPAUSE
        @.next UJP

explore:                                ; ( -- ) boots all that can be reached from here and is new
        -1 link ST
.next:  link LDINC 3 SUB @.done FJP
        link LD uplink LD SUB @.next FJP
        @is_connected CALL @.next FJP
        @far_end CALL COURIER OUT COURIER OUTEND
        @.greeted GREETINGS EVIN
        @receive CALL POP               ; returns if the neighbour is numbered already
        @.next UJP

.greeted:                               ; the event broke into receive, whose return address is on the stack
        GREETINGS IN 4 UDIV EXCH        ; their-link their-id
        fresh LD SUB @.adopt FJP
        POP @receive UJP                ; an old greeting, meant for someone else
.adopt: EVCLEAR
        fresh LD LAST_ID link LD @set_route CALL
        fresh LD @send CALL POP
        @receive CALL fresh ST          ; returns when all beyond this link is explored
        fresh LD LAST_ID uplink LD @set_route CALL
        @.next UJP

.done:  EVCLEAR JUMP

is_connected:                           ; ( -- flag ) of the current link
        links LD 0 link LD RIGHT 1 AND EXCH JUMP

far_end:                                ; ( -- port ) the DOOR beyond the current link
        link LD PER_PROCESSOR MUL TO_LINK ADD EXCH JUMP

send:                                   ; ( word id -- ) to that processor's INBOX
        EXCH PER_PROCESSOR MUL INBOX ADD OUTBOX SETPORT
        EXCH OUTBOX OUT OUTBOX OUTEND
        JUMP

receive:                                ; ( -- word ) from INBOX, and answers the door meanwhile
        @.knock DOOR EVIN
        @.mail INBOX EVIN
        WAIT
.mail:  INBOX IN INBOX INMORE POP
        EXCH JUMP
.knock: DOOR IN POP                     ; the start position
        0 DOOR IN                       ; our answer, and the explorer's id
.skip:  DOOR INMORE @.answer FJP
        DOOR IN POP @.skip UJP
.answer: @send CALL
        WAIT

; Knocking takes a thread of its own, because a link may lead back to our own door.
courier:
        %newcomer 0 IN 0 INMORE POP @boot_unit CALL
        @courier UJP

call_roll:                              ; ( -- )
        FIRST_ID
.next:  1 ADD DUP fresh LD SUB @.done FJP
        self LD OVER @send CALL
        @receive CALL                   ; id parent
        print "processor "
        OVER @print_decimal CALL
        print " answers; it was booted by "
        @print_decimal CALL @print_newline CALL
        @.next UJP
.done:  print "processors found: "
        FIRST_ID SUB @print_decimal CALL @print_newline CALL
        JUMP
