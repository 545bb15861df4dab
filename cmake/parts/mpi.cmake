# Only nopsim-mpi links Open MPI, and it is left out where that is missing.
option(NOPSIM_MPI "Build nopsim-mpi if Open MPI is installed" ON)
if(NOPSIM_MPI)
  pkg_check_modules(OPEN_MPI QUIET IMPORTED_TARGET ompi-c)
endif()
if(NOT NOPSIM_MPI OR NOT OPEN_MPI_FOUND)
  message(STATUS "Not building nopsim-mpi, which needs Open MPI (Debian: libopenmpi-dev and openmpi-bin)")
  return()
endif()

add_library(nopmpi STATIC ${PROJECT_SOURCE_DIR}/src/sim/mpi/cluster.c)
target_link_libraries(nopmpi PUBLIC nopcore PkgConfig::OPEN_MPI)
nopsim_program(nopsim-mpi nopcli nopmpi)

if(NOPSIM_TESTS)
  add_executable(random_host_ranks ${PROJECT_SOURCE_DIR}/tests/mpi/random_host_ranks.c)
  set_target_properties(random_host_ranks PROPERTIES RUNTIME_OUTPUT_DIRECTORY tests)
  target_link_libraries(random_host_ranks PRIVATE noptest nopmpi)
endif()
