pkg_check_modules(LIBEDIT REQUIRED IMPORTED_TARGET libedit)
target_link_libraries(nopcli PUBLIC PkgConfig::LIBEDIT)
