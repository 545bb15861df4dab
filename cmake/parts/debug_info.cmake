# What reads DWARF for nopcc. The simulator only reads symbol files, and does not link it.
pkg_check_modules(LIBDW REQUIRED IMPORTED_TARGET libdw libelf)
target_link_libraries(nopcompiler PRIVATE PkgConfig::LIBDW)
