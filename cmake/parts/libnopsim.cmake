# The shared library exports only what nopsim.h declares.
add_library(libnopsim SHARED ${PROJECT_SOURCE_DIR}/src/sim/api/nopsim.c
                             ${PROJECT_SOURCE_DIR}/src/sim/api/isolation.c)
set_target_properties(libnopsim PROPERTIES OUTPUT_NAME nopsim VERSION ${PROJECT_VERSION} SOVERSION 0)
target_link_libraries(libnopsim PRIVATE nopcore)
set_property(GLOBAL APPEND PROPERTY NOPSIM_LIBRARIES libnopsim)

# The pkg-config file finds the rest from its own place, so an installation may be moved.
file(RELATIVE_PATH pkgconfig_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${PROJECT_SOURCE_DIR}/cmake/nopsim.pc.in nopsim.pc @ONLY)

install(TARGETS libnopsim)
install(FILES ${PROJECT_SOURCE_DIR}/include/nopsim.h TYPE INCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/nopsim.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${PROJECT_SOURCE_DIR}/man/libnopsim.3 DESTINATION ${CMAKE_INSTALL_MANDIR}/man3)
