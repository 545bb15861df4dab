; Ending the run.
        .library
        .include "nop.s"

exit:                                   ; ( status -- ) stops every thread of every processor
        POP TO_CONFIG SERVICE_PORT SETPORT
        CONFIG_EXIT SERVICE_PORT OUT
        SERVICE_PORT OUT
        SERVICE_PORT OUTEND
        STOP
