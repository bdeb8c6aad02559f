/* One run of one workload on one engine, in a fresh process. */
#ifndef BENCH_JOB_H
#define BENCH_JOB_H

#include "figures.h"
#include "workload.h"

typedef struct {
  engine_id engine;
  workload_id workload;
  extent work;
  int threads;  /* heaps side by side, each on a new thread; 0 is one heap on the main thread */
  bool pauses;  /* time each turn */
  bool checked; /* TENURE_CHECK=1 */
} job;

job job_make(engine_id engine, workload_id id, double scale);
bool job_same(const job *a, const job *b);

/* Runs the job with no TENURE_* setting but its own. If the run fails, so does this program. */
figures job_run(const job *task);

/* Replaces this process with the job's, in the environment as it is. */
__attribute__((noreturn)) void job_become(const job *task);

#endif
