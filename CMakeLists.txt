cmake_minimum_required(VERSION 3.19)
project(nopsim VERSION 0.2.0 LANGUAGES C
        DESCRIPTION "Simulator and tools for the Null Operand Parallel processor")

include(GNUInstallDirs)
include(cmake/options.cmake)
include(cmake/library.cmake)

# One file for each program or shipped collection: its targets and what it installs.
include(cmake/parts/assembler.cmake)
include(cmake/parts/engine.cmake)
include(cmake/parts/report.cmake)
include(cmake/parts/debugger.cmake)
include(cmake/parts/nopsim.cmake)
include(cmake/parts/libnopsim.cmake)
include(cmake/parts/mpi.cmake)
include(cmake/parts/nopnet.cmake)
include(cmake/parts/nopcc.cmake) # before the parts that run it
include(cmake/parts/debug_info.cmake)
include(cmake/parts/nopcc_examples.cmake)
include(cmake/parts/system.cmake)
include(cmake/parts/runtime_tests.cmake)

include(cmake/package.cmake)

if(NOPSIM_TESTS)
  enable_testing()
  include(cmake/tests.cmake)
endif()
