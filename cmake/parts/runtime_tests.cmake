# The software arithmetic is portable C, so the unit tests can link it and compare it with the host's.
if(NOPSIM_TESTS)
  nopsim_library(nopsoft ../runtime/soft)
endif()
