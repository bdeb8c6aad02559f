# Each file that a heap writes, read by its real reader. The sample program writes the files into
# this build directory, and checks nothing about them itself.
set(here "${CMAKE_CURRENT_SOURCE_DIR}")

tenure_add_test(readers_sample SOURCES sample.c VARIANTS linked)
set_tests_properties(readers_sample.linked PROPERTIES FIXTURES_SETUP sample_files)

add_test(NAME readers.devtools COMMAND sh "${here}/devtools.sh")
add_test(NAME readers.dot COMMAND python3 "${here}/dot.py")
add_test(NAME readers.pprof COMMAND python3 "${here}/pprof.py" "${TENURE_GO}" "${here}/sample.c")
set_tests_properties(readers.devtools readers.dot readers.pprof PROPERTIES
  FIXTURES_REQUIRED sample_files LABELS readers TIMEOUT 400)

tenure_add_test(streamed_snapshot SOURCES streamed_snapshot.c VARIANTS linked ARGS 1000000)
