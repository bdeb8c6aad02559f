/* Times each turn of a loop, in constant memory. */
#ifndef BENCH_LAPS_H
#define BENCH_LAPS_H

#include <stdint.h>

/* Each power of two is split into 2^LAP_PRECISION buckets: a percentile is at most 3% high. */
enum { LAP_PRECISION = 5, LAP_BUCKETS = 64 << LAP_PRECISION };

typedef struct {
  int64_t first_ns, last_ns; /* clock readings */
  int64_t count, worst_ns;
  int64_t buckets[LAP_BUCKETS];
} laps;

int64_t now_ns(void);

/* The CPU time of this thread, which leaves out the time that it waits for a processor. */
int64_t thread_cpu_ns(void);

void laps_start(laps *record);

/* Ends one lap and starts the next with one reading of the clock, so no pause falls between. */
void laps_mark(laps *record);

/* A time that this share of the laps did not exceed. */
int64_t laps_percentile_ns(const laps *record, double share);

/* The worst lap of a loop that only reads the clock for this long. */
int64_t laps_noise_floor_ns(int64_t duration_ns);

#endif
