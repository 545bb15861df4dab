; Starting threads in a program that was booted at address 0.
        .library
        .include "nop.s"

; The memory above the image is cut into eight regions. The booted thread's stack is in the last.
        .equ REGION_WORDS (ROM_START - IMAGE_WORDS) / 8

; The new thread has its variables and stack in the region, 0 to 6. When it stops, a message goes to the
; watcher, which may be TO_NOWHERE. The result is the new thread's port 0.
start_thread:                           ; ( %entry region watcher -- port )
        0 IMAGE_WORDS 5 LDX             ; code limits and entry
        5 LDX REGION_WORDS MUL IMAGE_WORDS ADD
        DUP REGION_WORDS ADD            ; data limits
        6 LDX START
        3 STX 1 STX POP JUMP
