# `make soak` runs this for ten minutes. The test runs one lap, for its results alone.
tenure_add_test(soak SOURCES soak.c VARIANTS linked ARGS 0 OPTIONS -O2)
