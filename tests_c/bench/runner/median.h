/* Repeats jobs in turns, and keeps the median of each figure. */
#ifndef BENCH_MEDIAN_H
#define BENCH_MEDIAN_H

#include "job.h"

enum { MAX_REPETITIONS = 99 };

/* Runs the jobs one after the other, `repetitions` times over, so that a slow spell of the machine
 * falls on all of them. A job that an earlier table measured is not run again. */
void median_measure(const job *jobs, int count, int repetitions);

/* NaN if the job was never measured. */
double median_of(job task, figure_id figure);

#endif
