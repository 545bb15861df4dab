find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)

# nopsim_library(NAME DIRECTORY...): a static library of all C files in those directories of src/.
function(nopsim_library name)
  set(patterns ${ARGN})
  list(TRANSFORM patterns REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/src/\\1/*.c")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/include)
  set_property(GLOBAL APPEND PROPERTY NOPSIM_LIBRARIES ${name})
endfunction()

# nopsim_program(NAME LIBRARY...): src/tools/NAME.c as an installed program with its man page.
function(nopsim_program name)
  add_executable(${name} ${PROJECT_SOURCE_DIR}/src/tools/${name}.c)
  target_link_libraries(${name} PRIVATE ${ARGN})
  install(TARGETS ${name})
  install(FILES ${PROJECT_SOURCE_DIR}/man/${name}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endfunction()

nopsim_library(nopbase support isa toolchain/asm)
target_link_libraries(nopbase PUBLIC ${CMAKE_DL_LIBS})
nopsim_library(nopcore sim/machine sim/engine sim/network sim/observe sim/host)
target_link_libraries(nopcore PUBLIC nopbase Threads::Threads PkgConfig::JANSSON)
nopsim_library(nopcli sim/cli sim/debug)
target_link_libraries(nopcli PUBLIC nopcore)
