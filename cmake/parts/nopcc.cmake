# The C compiler, and its runtime, which clang compiles to WebAssembly.

# How all C for the NOP is compiled:
#   -disable-red-zone                every function that allocates says so, by setting the stack pointer
#   -fno-delete-null-pointer-checks  following a null pointer faults where it happens
#   -disable-lsr                     subscripts stay subscripts, which count words as the machine does
set(NOPCC_TARGET_FLAGS --target=wasm32 -mcpu=mvp -D__NOP__=1 -fno-delete-null-pointer-checks
    -Xclang -disable-red-zone -mllvm -disable-lsr)

nopsim_library(nopcompiler toolchain/wasm toolchain/cc)
target_link_libraries(nopcompiler PUBLIC nopbase)
list(JOIN NOPCC_TARGET_FLAGS "\",\"" quoted_flags)
set_source_files_properties(${PROJECT_SOURCE_DIR}/src/toolchain/cc/toolchain.c PROPERTIES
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
file(GLOB_RECURSE shipped CONFIGURE_DEPENDS RELATIVE ${runtime} ${runtime}/include/*.h ${runtime}/start/*.s)
set(runtime_files ${built}/libnop.a ${built}/soft.wasm)
foreach(name IN LISTS shipped)
  add_custom_command(OUTPUT ${built}/${name} COMMAND ${CMAKE_COMMAND} -E copy ${runtime}/${name} ${built}/${name}
                     DEPENDS ${runtime}/${name} COMMENT "" VERBATIM)
  list(APPEND runtime_files ${built}/${name})
endforeach()

# runtime_objects(DIRECTORY FLAG...): compiles runtime/DIRECTORY/*.c, and lists the results in DIRECTORY_objects.
function(runtime_objects directory)
  file(GLOB sources CONFIGURE_DEPENDS ${runtime}/${directory}/*.c)
  file(GLOB_RECURSE headers CONFIGURE_DEPENDS ${runtime}/*.h)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/runtime/${directory})
  set(objects)
  foreach(source IN LISTS sources)
    get_filename_component(name ${source} NAME_WE)
    set(object ${PROJECT_BINARY_DIR}/runtime/${directory}/${name}.o)
    add_custom_command(OUTPUT ${object}
                       COMMAND ${NOPSIM_CLANG} ${NOPCC_TARGET_FLAGS} -std=gnu11 -Os -Wall -Wextra ${ARGN}
                               -nostdlibinc -isystem ${runtime}/include -c ${source} -o ${object}
                       DEPENDS ${source} ${headers} VERBATIM)
    list(APPEND objects ${object})
  endforeach()
  set(${directory}_objects ${objects} PARENT_SCOPE)
endfunction()

runtime_objects(libc -fno-builtin) # or memcpy would be compiled to a call of memcpy
runtime_objects(nop)
runtime_objects(soft)
runtime_objects(start)

set(objects ${libc_objects} ${nop_objects} ${soft_objects} ${start_objects})
file(MAKE_DIRECTORY ${built})
add_executable(pack_library ${PROJECT_SOURCE_DIR}/src/tools/pack_library.c)
set_target_properties(pack_library PROPERTIES RUNTIME_OUTPUT_DIRECTORY runtime)
target_link_libraries(pack_library PRIVATE nopcompiler)
add_custom_command(OUTPUT ${built}/libnop.a COMMAND pack_library ${built}/libnop.a ${objects}
                   DEPENDS pack_library ${objects} VERBATIM)
add_custom_command(OUTPUT ${built}/soft.wasm
                   COMMAND ${NOPSIM_WASM_LD} --no-entry --export-all --fatal-warnings ${soft_objects}
                           -o ${built}/soft.wasm
                   DEPENDS ${soft_objects} VERBATIM)
add_custom_target(nopcc_runtime DEPENDS ${runtime_files})

nopsim_program(nopcc nopcompiler)
add_dependencies(nopcc nopcc_runtime)
install(DIRECTORY ${built} DESTINATION ${NOPSIM_INSTALL_DATA})

# What a rule that runs nopcc depends on. Parts that have such rules test for it.
set(NOPCC_DEPENDS nopcc ${runtime_files})
