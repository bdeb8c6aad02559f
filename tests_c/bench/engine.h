/* What an engine gives the worker, and what it gets. Each engine is a program of its own,
 * made of its folder and worker.c, so that none pays for another's libraries. */
#ifndef BENCH_ENGINE_H
#define BENCH_ENGINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "fail.h"
#include "inputs.h"
#include "laps.h"
#include "workload.h"

/* One run of a workload on one thread. */
typedef struct {
  int64_t count, size; /* its extent */
  laps *pauses;        /* NULL unless single turns are timed */
} trial;

/* Defined by the engine: runs a workload in a new heap, and returns its checksum. */
int64_t engine_run(workload_id id, const trial *run);

/* Makes a function the body of a workload, in an engine of several files. The engine declares the
 * array `bodies`, and so chooses what a body is given. */
#define PROVIDE(id, function)                                                                      \
  __attribute__((constructor)) static void provide_##id(void) { bodies[id] = function; }

/* A workload calls each once, around the work that is timed. */
void clock_start(const trial *run);
void clock_stop(const trial *run);

/* Tells how much CPU time one step of the collector took. The longest counts. */
void clock_note_step(const trial *run, int64_t cpu_ns);

/* Tells how often Tenure entered Go while the clock ran. */
void clock_note_entries(const trial *run, uint64_t entries);

/* Ends a turn of a loop whose pauses matter. */
static inline void clock_lap(const trial *run) {
  if (run->pauses)
    laps_mark(run->pauses);
}

/* An engine that cannot count its objects shows by its bytes in use that the garbage went. They
 * may grow by this much, for stacks and allocator caches. */
enum { LEFTOVER_BYTES = 8192 };

#ifdef __cplusplus
}
#endif

#endif
