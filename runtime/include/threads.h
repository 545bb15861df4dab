#error "the NOP has no threads that share memory: use the processes of <nop.h>, or <mpi.h>"
