#include "median.h"

#include <math.h>
#include <stdlib.h>

#include "fail.h"

typedef struct {
  job task;
  int runs;
  double samples[FIGURE_COUNT][MAX_REPETITIONS]; /* each figure's, in rising order */
} record;

static record *records;
static int record_count;

static record *find(const job *task) {
  for (int i = 0; i < record_count; i++)
    if (job_same(&records[i].task, task))
      return &records[i];
  return NULL;
}

static record *find_or_add(const job *task) {
  record *found = find(task);
  if (found)
    return found;
  records = realloc(records, (size_t)(record_count + 1) * sizeof *records);
  REQUIRE(records != NULL);
  records[record_count] = (record){.task = *task};
  return &records[record_count++];
}

static void add_run(record *to, figures measured) {
  for (figure_id figure = 0; figure < FIGURE_COUNT; figure++) {
    double *samples = to->samples[figure];
    int place = to->runs;
    for (; place > 0 && samples[place - 1] > measured.of[figure]; place--)
      samples[place] = samples[place - 1];
    samples[place] = measured.of[figure];
  }
  to->runs++;
}

void median_measure(const job *jobs, int count, int repetitions) {
  for (int turn = 0; turn < repetitions; turn++)
    for (int i = 0; i < count; i++) {
      record *runs = find_or_add(&jobs[i]);
      if (runs->runs <= turn)
        add_run(runs, job_run(&jobs[i]));
    }
}

double median_of(job task, figure_id figure) {
  const record *found = find(&task);
  if (!found)
    return NAN;
  const double *samples = found->samples[figure];
  return (samples[(found->runs - 1) / 2] + samples[found->runs / 2]) / 2;
}
