# The C compiler, and its runtime, which clang compiles to WebAssembly.

# How all C for the NOP is compiled:
#   -disable-red-zone                every function that allocates says so, by setting the stack pointer
#   -fno-delete-null-pointer-checks  following a null pointer faults where it happens
#   -mnontrapping-fptoint            conversions saturate, so they need no check of their range
#   -disable-lsr                     subscripts stay subscripts, which count words as the machine does
set(NOPCC_TARGET_FLAGS --target=wasm32 -mcpu=mvp -mnontrapping-fptoint -D__NOP__=1 -D__STDC_NO_THREADS__=1
    -fno-delete-null-pointer-checks -Xclang -disable-red-zone -mllvm -disable-lsr)

nopsim_library(nopcompiler toolchain/wasm toolchain/cc)
target_link_libraries(nopcompiler PUBLIC nopbase)
list(JOIN NOPCC_TARGET_FLAGS "\",\"" quoted_flags)
set_source_files_properties(${PROJECT_SOURCE_DIR}/src/toolchain/cc/compile.c PROPERTIES
                            COMPILE_DEFINITIONS "NOPCC_TARGET_FLAGS=\"${quoted_flags}\"")

foreach(tool clang wasm-ld)
  set(names ${tool})
  foreach(version RANGE 14 40)
    list(INSERT names 1 ${tool}-${version})
  endforeach()
  string(MAKE_C_IDENTIFIER "NOPSIM_${tool}" variable)
  string(TOUPPER ${variable} variable)
  find_program(${variable} NAMES ${names})
endforeach()
if(NOT NOPSIM_CLANG OR NOT NOPSIM_WASM_LD)
  message(STATUS "Not building nopcc, which needs clang and wasm-ld (Debian: clang and lld)")
  return()
endif()

set(runtime ${PROJECT_SOURCE_DIR}/runtime)
set(built ${NOPSIM_BUILD_DATA}/c)
set(runtime_files ${built}/libnop.a ${built}/soft.wasm)

function(ship source name)
  add_custom_command(OUTPUT ${built}/${name} COMMAND ${CMAKE_COMMAND} -E copy ${runtime}/${source} ${built}/${name}
                     DEPENDS ${runtime}/${source} COMMENT "" VERBATIM)
  set(runtime_files ${runtime_files} ${built}/${name} PARENT_SCOPE)
endfunction()

file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${runtime} ${runtime}/include/*.h)
foreach(header IN LISTS headers)
  ship(${header} ${header})
endforeach()

# The translator's assembly routines. runtime/asm is the assembler's own library.
file(GLOB_RECURSE routines CONFIGURE_DEPENDS RELATIVE ${runtime} ${runtime}/*.s)
list(FILTER routines EXCLUDE REGEX "^asm/")
foreach(routine IN LISTS routines)
  get_filename_component(name ${routine} NAME)
  ship(${routine} routines/${name})
endforeach()

# Every C file below runtime/ becomes a member of libnop.a.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${runtime} ${runtime}/*.c)
set(objects)
foreach(source IN LISTS sources)
  string(REGEX REPLACE "c$" "o" object runtime/${source})
  get_filename_component(directory ${object} DIRECTORY)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${directory})
  set(flags)
  if(source MATCHES "^libc/")
    set(flags -fno-builtin) # or memcpy would be compiled to a call of memcpy
  endif()
  if(CMAKE_GENERATOR MATCHES "Ninja" OR CMAKE_VERSION VERSION_GREATER_EQUAL 3.20)
    set(dependencies DEPFILE ${object}.d)
  else()
    file(GLOB_RECURSE dependencies CONFIGURE_DEPENDS ${runtime}/*.h)
  endif()
  add_custom_command(OUTPUT ${object}
                     COMMAND ${NOPSIM_CLANG} ${NOPCC_TARGET_FLAGS} -std=gnu11 -Os -Wall -Wextra ${flags}
                             -nostdlibinc -isystem ${runtime}/include -I ${runtime} -MD -MF ${object}.d
                             -c ${runtime}/${source} -o ${object}
                     DEPENDS ${runtime}/${source} ${dependencies} VERBATIM)
  list(APPEND objects ${PROJECT_BINARY_DIR}/${object})
endforeach()
set(soft_objects ${objects})
list(FILTER soft_objects INCLUDE REGEX "/runtime/soft/")

file(MAKE_DIRECTORY ${built})
add_executable(pack_library ${PROJECT_SOURCE_DIR}/src/tools/pack_library.c)
set_target_properties(pack_library PROPERTIES RUNTIME_OUTPUT_DIRECTORY runtime)
target_link_libraries(pack_library PRIVATE nopcompiler)
add_custom_command(OUTPUT ${built}/libnop.a COMMAND pack_library ${built}/libnop.a ${objects}
                   DEPENDS pack_library ${objects} VERBATIM)
add_custom_command(OUTPUT ${built}/soft.wasm
                   COMMAND ${NOPSIM_WASM_LD} --no-entry --export-all --fatal-warnings
                           ${soft_objects} -o ${built}/soft.wasm
                   DEPENDS ${soft_objects} VERBATIM)
add_custom_target(nopcc_runtime DEPENDS ${runtime_files})

nopsim_program(nopcc nopcompiler)
add_dependencies(nopcc nopcc_runtime)
install(DIRECTORY ${built} DESTINATION ${NOPSIM_INSTALL_DATA})

# What a rule that runs nopcc depends on. Parts that have such rules test for it.
set(NOPCC_DEPENDS nopcc ${runtime_files})
