nopsim_program(nopsim nopcli)
nopsim_program(noprun nopcli)
add_dependencies(noprun nopsim)
