; The router's configuration block.
        .library
        .include "nop.s"

; Links is a mask of the connected ones. The number of processors is 0 over sockets.
query_router:                           ; ( -- id links processors )
        TO_CONFIG SERVICE_PORT SETPORT
        CONFIG_QUERY SERVICE_PORT OUT
        SERVICE_PORT PORT SERVICE_PORT OUT
        SERVICE_PORT OUTEND
        SERVICE_PORT IN EXCH
        SERVICE_PORT IN EXCH
        SERVICE_PORT IN EXCH
        SERVICE_PORT INMORE POP
        JUMP

set_id:                                 ; ( id -- )
        TO_CONFIG SERVICE_PORT SETPORT
        CONFIG_ID SERVICE_PORT OUT
        EXCH SERVICE_PORT OUT
        SERVICE_PORT OUTEND
        JUMP

set_route:                              ; ( first last link -- ) link -1 removes the route
        TO_CONFIG SERVICE_PORT SETPORT
        CONFIG_ROUTE SERVICE_PORT OUT
        3 LDX SERVICE_PORT OUT
        2 LDX SERVICE_PORT OUT
        1 LDX SERVICE_PORT OUT
        SERVICE_PORT OUTEND
        2 STX 2 POPN JUMP
