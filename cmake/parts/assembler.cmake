nopsim_program(nopas nopbase)
nopsim_program(nopdis nopbase)

# The include library.
file(GLOB assembly_library CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/runtime/asm/*.s)
foreach(source IN LISTS assembly_library)
  get_filename_component(name ${source} NAME)
  configure_file(${source} ${NOPSIM_BUILD_DATA}/asm/${name} COPYONLY)
endforeach()
install(FILES ${assembly_library} DESTINATION ${NOPSIM_INSTALL_DATA}/asm)

# The examples, each as build/examples/NAME.nop.
file(GLOB assembly_examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.s)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/examples)
set(assembly_images)
foreach(source IN LISTS assembly_examples)
  get_filename_component(name ${source} NAME_WE)
  set(stem ${PROJECT_BINARY_DIR}/examples/${name})
  add_custom_command(OUTPUT ${stem}.nop BYPRODUCTS ${stem}.sym
                     COMMAND nopas ${source} -o ${stem}.nop
                     DEPENDS nopas ${source} ${assembly_library} VERBATIM)
  list(APPEND assembly_images ${stem}.nop)
endforeach()
add_custom_target(assembly_examples ALL DEPENDS ${assembly_images})
install(FILES ${assembly_examples} DESTINATION ${NOPSIM_INSTALL_DATA}/examples)
