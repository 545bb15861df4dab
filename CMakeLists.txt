cmake_minimum_required(VERSION 3.18)
project(nopsim VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Simulator and tools for the Null Operand Parallel processor")

include(GNUInstallDirs)
include(cmake/options.cmake)
include(cmake/library.cmake)

# One file for each program or shipped collection: its targets and what it installs.
file(GLOB parts CONFIGURE_DEPENDS cmake/parts/*.cmake)
foreach(part IN LISTS parts)
  include(${part})
endforeach()

include(cmake/package.cmake)

if(NOPSIM_TESTS)
  enable_testing()
  include(cmake/tests.cmake)
endif()
