/* The main program of `bench`. It links no engine: every run is a process of its own. */
#include <stdio.h>

#include "job.h"
#include "options.h"
#include "sections.h"
#include "table.h"

int main(int argc, char **argv) {
  options chosen = options_parse(argc, argv);
  if (chosen.foreground) {
    job task =
        job_make(__builtin_ctzll(chosen.engines), __builtin_ctzll(chosen.workloads), chosen.scale);
    task.pauses = chosen.pauses;
    task.threads = chosen.threads;
    job_become(&task);
  }
  printf("# Tenure and its peers\n\nScale %g. Runs behind each median: %d, and %d at ten times the "
         "size.\n",
         chosen.scale, chosen.repetitions, chosen.large_repetitions);
  for (section_id section = 0; section < SECTION_COUNT; section++)
    if (is_chosen(chosen.sections, section))
      section_print(section, &chosen);
  table_summary();
  return 0;
}
