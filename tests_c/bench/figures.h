/* What one run measured, and the line of text that carries it from a worker to the runner. */
#ifndef BENCH_FIGURES_H
#define BENCH_FIGURES_H

#include <stdbool.h>
#include <stdio.h>

typedef enum {
  UNIT_NS,     /* time per unit of work */
  ENTRIES,     /* times that Tenure entered Go, per unit of work */
  START_BYTES, /* resident before the first heap was made */
  READY_BYTES, /* resident when the clock started */
  PEAK_BYTES,  /* the most that was resident until the clock stopped */
  END_BYTES,   /* resident when the clock stopped */
  LAPS_NS,     /* with pauses timed: all turns together */
  P999_NS,     /* with pauses timed: the 99.9th percentile of a turn */
  WORST_NS,    /* with pauses timed: the longest turn */
  STEP_NS,     /* the CPU time of the longest step that the workload asked for */
  FIGURE_COUNT
} figure_id;

typedef struct {
  double of[FIGURE_COUNT];
} figures;

void figures_write(const figures *measured, FILE *out);
bool figures_read(figures *measured, FILE *in);

#endif
