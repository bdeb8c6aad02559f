# The same finalizer scenarios on Tenure and on Duktape, with the calls compared.
find_path(DUKTAPE_INCLUDE duktape.h)
find_library(DUKTAPE_LIBRARY duktape)

if(NOT DUKTAPE_INCLUDE OR NOT DUKTAPE_LIBRARY)
  # The rest of the suite must build without it, but the comparison must not pass unrun.
  add_test(NAME duktape_agreement COMMAND sh -c "echo 'duktape-dev is not installed'; exit 1")
  return()
endif()

tenure_add_test(duktape_agreement SOURCES scenarios.c engine_tenure.c engine_duktape.c
  VARIANTS linked slow check OPTIONS "-I${DUKTAPE_INCLUDE}" LIBRARIES "${DUKTAPE_LIBRARY}")
