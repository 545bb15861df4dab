nopsim_program(nopas nopbase)
nopsim_program(nopdis nopbase)

# The include library.
file(GLOB assembly_library CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/runtime/asm/*.s)
foreach(source IN LISTS assembly_library)
  get_filename_component(name ${source} NAME)
  configure_file(${source} ${NOPSIM_BUILD_DATA}/asm/${name} COPYONLY)
endforeach()
install(FILES ${assembly_library} DESTINATION ${NOPSIM_INSTALL_DATA}/asm)

# assemble_directory(TARGET DIRECTORY): each DIRECTORY/NAME.s as build/DIRECTORY/NAME.nop.
function(assemble_directory target directory)
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${directory}/*.s)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${directory})
  set(images)
  foreach(source IN LISTS sources)
    get_filename_component(name ${source} NAME_WE)
    set(stem ${PROJECT_BINARY_DIR}/${directory}/${name})
    add_custom_command(OUTPUT ${stem}.nop BYPRODUCTS ${stem}.sym
                       COMMAND nopas ${source} -o ${stem}.nop
                       DEPENDS nopas ${source} ${assembly_library} COMMENT "" VERBATIM)
    list(APPEND images ${stem}.nop)
  endforeach()
  add_custom_target(${target} ALL DEPENDS ${images})
endfunction()

assemble_directory(assembly_examples examples)
assemble_directory(bench_images bench)
assemble_directory(conformance_images tests/conformance)
file(GLOB conformance_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/conformance/*)
list(FILTER conformance_files EXCLUDE REGEX "\\.s$")
foreach(source IN LISTS conformance_files)
  configure_file(${source} tests/conformance COPYONLY)
endforeach()

install(DIRECTORY ${PROJECT_SOURCE_DIR}/examples DESTINATION ${NOPSIM_INSTALL_DATA})
