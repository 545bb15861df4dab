; The machine's numbers, and the ports that the library keeps for itself.
        .library

        .equ ROM_START 0x3fc0           ; the first word that is not free memory
        .equ FIRST_ID 8
        .equ LAST_ID (1 << 22) - 1

; A global port number is a sum of multiples of these, and a local port number.
        .equ PER_PROCESSOR 1 << 10
        .equ PER_UNIT 1 << 8
        .equ PER_THREAD 1 << 5

; Destinations for SETPORT.
        .equ TO_LINE 1 * PER_PROCESSOR  ; plus the line's number
        .equ TO_STDOUT TO_LINE + 1
        .equ TO_CONFIG 2 * PER_PROCESSOR
        .equ TO_NOWHERE 3 * PER_PROCESSOR
        .equ TO_LINK 4 * PER_PROCESSOR  ; plus the link's number times PER_PROCESSOR

; The first word of a message to TO_CONFIG.
        .equ CONFIG_ID 0
        .equ CONFIG_ROUTE 1
        .equ CONFIG_ATTACH 2
        .equ CONFIG_QUERY 3
        .equ CONFIG_EXIT 4

        .equ SERVICE_PORT 29
        .equ READ_PORT 30
        .equ PRINT_PORT 31

        .macro OVER 1 LDX .endm         ; ( a b -- a b a )
