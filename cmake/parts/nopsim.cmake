nopsim_program(nopsim nopcli)
