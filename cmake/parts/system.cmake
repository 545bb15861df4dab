# The operating system: build/system/boot.nop and disk.img, and nopdisk with what it needs to add programs.
nopsim_library(nopdiskimage toolchain/disk)
target_link_libraries(nopdiskimage PUBLIC nopbase)
if(NOT NOPCC_DEPENDS)
  return()
endif()
nopsim_program(nopdisk nopdiskimage)

set(system ${PROJECT_SOURCE_DIR}/system)
set(built ${PROJECT_BINARY_DIR}/system)
set(shipped ${NOPSIM_BUILD_DATA}/system)
set(flags -Wall -Wextra -Wconversion)
file(MAKE_DIRECTORY ${built}/objects ${shipped}/include)
file(GLOB_RECURSE headers CONFIGURE_DEPENDS ${system}/*.h)
foreach(part kernel library programs shell)
  file(GLOB ${part}_sources CONFIGURE_DEPENDS ${system}/${part}/*.c)
endforeach()

# Every word of the kernel is sent to every unit, so its size sets the time to boot.
add_custom_command(OUTPUT ${built}/boot.nop BYPRODUCTS ${built}/boot.sym
                   COMMAND nopcc -Oz -g ${flags} ${kernel_sources} ${system}/library/call.c -o ${built}/boot.nop
                   DEPENDS ${NOPCC_DEPENDS} ${kernel_sources} ${library_sources} ${headers} VERBATIM)

# One object rather than an archive, so that its definitions always replace the C library's.
set(objects)
foreach(source IN LISTS library_sources)
  get_filename_component(name ${source} NAME_WE)
  add_custom_command(OUTPUT ${built}/objects/${name}.o
                     COMMAND nopcc ${flags} -c ${source} -o ${built}/objects/${name}.o
                     DEPENDS ${NOPCC_DEPENDS} ${source} ${headers} VERBATIM)
  list(APPEND objects ${built}/objects/${name}.o)
endforeach()
add_custom_command(OUTPUT ${shipped}/library.o ${shipped}/include/os.h
                   COMMAND ${NOPSIM_WASM_LD} --relocatable ${objects} -o ${shipped}/library.o
                   COMMAND ${CMAKE_COMMAND} -E copy ${system}/library/os.h ${shipped}/include/os.h
                   DEPENDS ${objects} VERBATIM)

# The system's own programs hardly allocate, and small heaps let more of them share a unit.
set(draft ${built}/objects/disk.img)
add_custom_command(OUTPUT ${built}/disk.img ${shipped}/disk.img
                   COMMAND ${CMAKE_COMMAND} -E rm -f ${draft}
                   COMMAND nopdisk create ${draft}
                   COMMAND nopdisk add ${draft} --heap 0 --name sh ${shell_sources} -- ${flags}
                   COMMAND nopdisk add ${draft} --heap 320 ${programs_sources} ${system}/readme -- ${flags}
                   COMMAND ${CMAKE_COMMAND} -E copy ${draft} ${shipped}/disk.img
                   COMMAND ${CMAKE_COMMAND} -E copy ${draft} ${built}/disk.img
                   DEPENDS nopdisk ${NOPCC_DEPENDS} ${shipped}/library.o ${shell_sources} ${programs_sources}
                           ${system}/readme VERBATIM)
add_custom_target(system ALL DEPENDS ${built}/boot.nop ${built}/disk.img)

install(DIRECTORY ${shipped} DESTINATION ${NOPSIM_INSTALL_DATA})
install(FILES ${built}/boot.nop DESTINATION ${NOPSIM_INSTALL_DATA}/system)
