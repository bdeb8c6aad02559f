/* The main program of each engine: makes one run, checks its checksum, and prints its figures. */
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine.h"
#include "figures.h"

typedef struct {
  trial run; /* first, so that the clock finds the lane from it */
  workload_id id;
  pthread_t thread;
  pthread_barrier_t *start_line;
  int64_t start_ns, elapsed_ns, step_ns;
  uint64_t entries;
  double ready_bytes, peak_bytes, end_bytes;
} lane;

/* Not getrusage, whose peak includes the process as it was before exec. */
static double status_bytes(const char *field) {
  FILE *status = fopen("/proc/self/status", "r");
  REQUIRE(status != NULL);
  char line[256];
  double kib = -1;
  while (kib < 0 && fgets(line, sizeof line, status))
    if (strncmp(line, field, strlen(field)) == 0)
      kib = atof(line + strlen(field));
  fclose(status);
  REQUIRE(kib >= 0);
  return kib * 1024;
}

void clock_start(const trial *run) {
  lane *self = (lane *)run;
  self->ready_bytes = status_bytes("VmRSS:");
  if (self->start_line)
    pthread_barrier_wait(self->start_line);
  if (run->pauses)
    laps_start(run->pauses);
  self->start_ns = now_ns();
}

void clock_stop(const trial *run) {
  lane *self = (lane *)run;
  self->elapsed_ns = now_ns() - self->start_ns;
  self->peak_bytes = status_bytes("VmHWM:");
  self->end_bytes = status_bytes("VmRSS:");
}

void clock_note_step(const trial *run, int64_t cpu_ns) {
  lane *self = (lane *)run;
  if (cpu_ns > self->step_ns)
    self->step_ns = cpu_ns;
}

void clock_note_entries(const trial *run, uint64_t entries) { ((lane *)run)->entries = entries; }

static void *run_lane(void *argument) {
  lane *self = argument;
  const workload *kind = &workloads[self->id];
  int64_t got = engine_run(self->id, &self->run);
  int64_t wanted = kind->checksum((extent){self->run.count, self->run.size});
  if (got != wanted)
    fail("%s: the checksum is %" PRId64 ", not %" PRId64, kind->name, got, wanted);
  return NULL;
}

/* Runs copies of a lane side by side, and returns the slowest. */
static lane run_on_threads(lane model, int threads) {
  lane lanes[MAX_THREADS];
  pthread_barrier_t start_line;
  REQUIRE(pthread_barrier_init(&start_line, NULL, (unsigned)threads) == 0);
  for (int i = 0; i < threads; i++) {
    lanes[i] = model;
    lanes[i].start_line = &start_line;
    REQUIRE(pthread_create(&lanes[i].thread, NULL, run_lane, &lanes[i]) == 0);
  }
  lane slowest = model;
  for (int i = 0; i < threads; i++) {
    REQUIRE(pthread_join(lanes[i].thread, NULL) == 0);
    if (lanes[i].elapsed_ns > slowest.elapsed_ns)
      slowest = lanes[i];
  }
  pthread_barrier_destroy(&start_line);
  return slowest;
}

int main(int argc, char **argv) {
  if (argc != 6)
    fail("expects WORKLOAD COUNT SIZE THREADS PAUSES; start it through `bench --run`");
  workload_id id = workload_find(argv[1]);
  extent work = {atoll(argv[2]), atoll(argv[3])};
  int threads = atoi(argv[4]); /* 0 is the main thread */
  bool time_pauses = atoi(argv[5]) != 0;
  REQUIRE(id < WORKLOAD_COUNT && work.count > 0 && work.size >= 0);
  REQUIRE(threads >= 0 && threads <= (time_pauses ? 1 : MAX_THREADS));

  inputs_make();
  static laps pauses;
  lane done = {.run = {work.count, work.size, time_pauses ? &pauses : NULL}, .id = id};
  figures measured = {.of[START_BYTES] = status_bytes("VmRSS:")};
  if (threads == 0)
    run_lane(&done);
  else
    done = run_on_threads(done, threads);

  double units = (double)workload_units(id, work);
  measured.of[UNIT_NS] = (double)done.elapsed_ns / units;
  measured.of[ENTRIES] = (double)done.entries / units;
  measured.of[READY_BYTES] = done.ready_bytes;
  measured.of[PEAK_BYTES] = done.peak_bytes;
  measured.of[END_BYTES] = done.end_bytes;
  measured.of[LAPS_NS] = (double)(pauses.last_ns - pauses.first_ns);
  measured.of[P999_NS] = (double)laps_percentile_ns(&pauses, 0.999);
  measured.of[WORST_NS] = (double)pauses.worst_ns;
  measured.of[STEP_NS] = (double)done.step_ns;
  figures_write(&measured, stdout);
  return 0;
}
