/* The runner's command line. */
#ifndef BENCH_OPTIONS_H
#define BENCH_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>

#include "workload.h"

typedef enum {
  SPEED,
  JOBS,
  PAUSES,
  STEPS,
  MEMORY,
  GROWTH,
  CHECKED,
  THREADS,
  SECTION_COUNT
} section_id;

/* One bit for each id. */
typedef uint64_t id_set;
_Static_assert(WORKLOAD_COUNT <= 64, "an id_set has no room for every workload");

typedef struct {
  id_set sections, workloads, engines;
  int repetitions, large_repetitions;
  double scale;
  bool foreground, pauses; /* --run, and --pauses with it */
  int threads;             /* with --run */
} options;

/* Exits after --help or a mistake. */
options options_parse(int argc, char **argv);

static inline bool is_chosen(id_set set, unsigned id) { return set >> id & 1; }

#endif
