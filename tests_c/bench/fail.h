/* Ends the program when a run is wrong or cannot be made. */
#ifndef BENCH_FAIL_H
#define BENCH_FAIL_H

/* Prints one line on stderr, and exits with status 1. */
__attribute__((noreturn, format(printf, 1, 2))) void fail(const char *format, ...);

#define REQUIRE(condition)                                                                         \
  ((condition) ? (void)0 : fail("%s:%d: not true: %s", __FILE__, __LINE__, #condition))

#endif
