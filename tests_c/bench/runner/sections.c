#include "sections.h"

#include "median.h"

bool measure(const options *chosen, const job *jobs, int count, int repetitions) {
  job allowed[count];
  int kept = 0;
  for (int i = 0; i < count; i++)
    if (is_chosen(chosen->workloads, jobs[i].workload) &&
        is_chosen(chosen->engines, jobs[i].engine) &&
        workload_runs_on(jobs[i].workload, jobs[i].engine))
      allowed[kept++] = jobs[i];
  median_measure(allowed, kept, repetitions);
  return kept > 0;
}

double peak_growth(job task) { return median_of(task, PEAK_BYTES) - median_of(task, START_BYTES); }

void section_print(section_id section, const options *chosen) {
  static section_printer *const sections[SECTION_COUNT] = {
      [SPEED] = print_speed,          [JOBS] = print_small_jobs, [PAUSES] = print_pauses,
      [STEPS] = print_steps,          [MEMORY] = print_memory,   [GROWTH] = print_growth,
      [CHECKED] = print_checked_mode, [THREADS] = print_threads};
  sections[section](chosen);
}
