nopsim_library(noplauncher sim/launcher)
target_link_libraries(noplauncher PUBLIC nopcli)
nopsim_program(nopnet noplauncher)
add_dependencies(nopnet nopsim)
