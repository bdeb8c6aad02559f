#include "laps.h"

#include <string.h>
#include <time.h>

static int64_t read_ns(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

int64_t now_ns(void) { return read_ns(CLOCK_MONOTONIC); }
int64_t thread_cpu_ns(void) { return read_ns(CLOCK_THREAD_CPUTIME_ID); }

static int bucket_of(int64_t ns) {
  int shift = 63 - __builtin_clzll((uint64_t)ns | 1 << LAP_PRECISION) - LAP_PRECISION;
  return (shift << LAP_PRECISION) + (int)(ns >> shift);
}

static int64_t bucket_top_ns(int bucket) {
  int shift = bucket < 2 << LAP_PRECISION ? 0 : (bucket >> LAP_PRECISION) - 1;
  return ((int64_t)(bucket - (shift << LAP_PRECISION) + 1) << shift) - 1;
}

void laps_start(laps *record) {
  memset(record, 0, sizeof *record);
  record->first_ns = record->last_ns = now_ns();
}

void laps_mark(laps *record) {
  int64_t now = now_ns(), lap = now - record->last_ns;
  record->last_ns = now;
  record->count++;
  record->buckets[bucket_of(lap)]++;
  if (lap > record->worst_ns)
    record->worst_ns = lap;
}

int64_t laps_percentile_ns(const laps *record, double share) {
  int bucket = 0;
  int64_t seen = record->buckets[0];
  while ((double)seen < share * (double)record->count)
    seen += record->buckets[++bucket];
  int64_t top = bucket_top_ns(bucket);
  return top < record->worst_ns ? top : record->worst_ns;
}

int64_t laps_noise_floor_ns(int64_t duration_ns) {
  laps record;
  laps_start(&record);
  while (record.last_ns - record.first_ns < duration_ns)
    laps_mark(&record);
  return record.worst_ns;
}
