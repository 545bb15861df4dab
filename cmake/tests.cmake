pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
get_property(libraries GLOBAL PROPERTY NOPSIM_LIBRARIES)

file(GLOB support_sources CONFIGURE_DEPENDS tests/support/*.c)
add_library(noptest STATIC ${support_sources})
target_include_directories(noptest PUBLIC tests/support)
target_link_libraries(noptest PUBLIC ${libraries})
list(PREPEND libraries noptest)

file(GLOB unit_tests CONFIGURE_DEPENDS tests/unit/*_test.c)
foreach(source IN LISTS unit_tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY tests)
  target_link_libraries(${name} PRIVATE ${libraries} PkgConfig::CMOCKA m)
  target_compile_definitions(${name} PRIVATE BUILD_DIRECTORY="${PROJECT_BINARY_DIR}")
  add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT 300)
endforeach()

file(GLOB cli_tests CONFIGURE_DEPENDS tests/cli/test_*.py)
foreach(script IN LISTS cli_tests)
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${name}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/tests/cli)
  set_tests_properties(${name} PROPERTIES TIMEOUT 300
                       ENVIRONMENT "NOPSIM_BUILD=${PROJECT_BINARY_DIR};NOPSIM_SANITIZE=${NOPSIM_SANITIZE}")
endforeach()

# Those that start host threads, for ThreadSanitizer.
set_tests_properties(engines_test burst_test recorder_test stops_test test_conformance test_nopsim
                     PROPERTIES LABELS threaded)

# Without libFuzzer the targets are still compiled, so that they cannot rot.
file(GLOB fuzz_targets CONFIGURE_DEPENDS tests/fuzz/*_fuzz.c)
foreach(source IN LISTS fuzz_targets)
  get_filename_component(name ${source} NAME_WE)
  if(NOPSIM_FUZZ)
    add_executable(${name} ${source})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY fuzz)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT ${source})
  endif()
  target_link_libraries(${name} PRIVATE ${libraries})
endforeach()
