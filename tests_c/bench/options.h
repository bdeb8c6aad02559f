/* The runner's command line. */
#ifndef BENCH_OPTIONS_H
#define BENCH_OPTIONS_H

#include <stdbool.h>

typedef enum { SPEED, PAUSES, STEPS, MEMORY, GROWTH, CHECKED, THREADS, SECTION_COUNT } section_id;

typedef struct {
  unsigned sections, workloads, engines; /* one bit for each id */
  int repetitions, large_repetitions;
  double scale;
  bool foreground, pauses; /* --run, and --pauses with it */
  int threads;             /* with --run */
} options;

/* Exits after --help or a mistake. */
options options_parse(int argc, char **argv);

static inline bool is_chosen(unsigned set, unsigned id) { return set >> id & 1; }

#endif
