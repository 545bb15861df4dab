# The C examples, each as build/examples/c/NAME.nop, with source lines for the reports.
if(NOT NOPCC_DEPENDS)
  return()
endif()

file(GLOB c_examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/c/*.c)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/examples/c)
set(c_images)
foreach(source IN LISTS c_examples)
  get_filename_component(name ${source} NAME_WE)
  set(stem ${PROJECT_BINARY_DIR}/examples/c/${name})
  add_custom_command(OUTPUT ${stem}.nop BYPRODUCTS ${stem}.sym
                     COMMAND nopcc -g -Wall -Wextra examples/c/${name}.c -o ${stem}.nop
                     WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
                     DEPENDS ${NOPCC_DEPENDS} ${c_examples} VERBATIM)
  list(APPEND c_images ${stem}.nop)
endforeach()
add_custom_target(c_examples ALL DEPENDS ${c_images})
