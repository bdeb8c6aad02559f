/* The tables of Tenure's time against its peers'. The targets are in the catalogue. */
#include <math.h>
#include <stdio.h>

#include "fail.h"
#include "median.h"
#include "sections.h"
#include "table.h"

static void speed_row(const options *chosen, workload_id id, id_set shown) {
  job jobs[ENGINE_COUNT];
  for (engine_id engine = 0; engine < ENGINE_COUNT; engine++)
    jobs[engine] = job_make(engine, id, chosen->scale);
  if (!measure(chosen, jobs, ENGINE_COUNT, chosen->repetitions))
    return;
  engine_id best = FIRST_PEER;
  for (engine_id peer = FIRST_PEER; peer < ENGINE_COUNT; peer++)
    if (isnan(median_of(jobs[best], UNIT_NS)) ||
        median_of(jobs[peer], UNIT_NS) < median_of(jobs[best], UNIT_NS))
      best = peer;
  double ratio = median_of(jobs[TENURE], UNIT_NS) / median_of(jobs[best], UNIT_NS);
  table_text(workloads[id].name);
  for (engine_id engine = 0; engine < ENGINE_COUNT; engine++)
    if (is_chosen(shown, engine))
      table_number(median_of(jobs[engine], UNIT_NS), 1);
  table_number(median_of(jobs[TENURE], ENTRIES), 4);
  table_number(median_of(jobs[TENURE], PEAK_BYTES) / mib, 1);
  table_number(median_of(jobs[best], PEAK_BYTES) / mib, 1);
  table_number(ratio, 3);
  table_number(workloads[id].reach, 2);
  table_number(workloads[id].aim, 2);
  table_verdict(ratio, workloads[id].reach);
}

/* A table of the workloads from `first` to before `end`, with a column for each of their engines.
 */
static void speed_table(const options *chosen, const char *title, workload_id first,
                        workload_id end) {
  id_set shown = 0;
  for (workload_id id = first; id < end; id++)
    for (engine_id engine = 0; engine < ENGINE_COUNT; engine++)
      shown |= (id_set)workload_runs_on(id, engine) << engine;
  static char columns[512];
  FILE *headings = fmemopen(columns, sizeof columns, "w");
  REQUIRE(headings != NULL);
  fputs(WORKLOAD_HEADING, headings);
  for (engine_id engine = 0; engine < ENGINE_COUNT; engine++)
    if (is_chosen(shown, engine))
      fprintf(headings, "%-6s|", engines[engine].title);
  fputs("entries|Tenure MiB|peer MiB|ratio |reach|aim |reached", headings);
  REQUIRE(fclose(headings) == 0);
  table_start(
      title,
      "Nanoseconds per unit, Tenure's entries into Go per unit, and the peak resident "
      "memory of Tenure\nand of the fastest peer. The ratio is Tenure's time over that peer's.",
      columns);
  for (workload_id id = first; id < end; id++)
    speed_row(chosen, id, shown);
}

void print_speed(const options *chosen) {
  speed_table(chosen, "Speed", BASIC_WORKLOADS, EVERYDAY_WORKLOADS);
  speed_table(chosen, "Everyday work", EVERYDAY_WORKLOADS, SMALL_JOBS);
}

void print_small_jobs(const options *chosen) {
  speed_table(chosen, "Small jobs", SMALL_JOBS, RACE_COUNT);
}
