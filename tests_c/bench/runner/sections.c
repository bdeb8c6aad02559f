#include "sections.h"

#include <math.h>
#include <stdio.h>

#include "fail.h"
#include "laps.h"
#include "median.h"
#include "table.h"

/* The targets beside the speed ratios, which are in workload.c. */
static const double p999_limit_ms = 1;
static const double worst_pause_limit = 0.1; /* of the peer's */
static const double scene_limit_ms = 3;
static const double edge_limit_ns = 10;
static const double peak_limit = 0.6; /* of Lua's */
static const double idle_limit_kib = 64;
static const double kept_limit = 0.1; /* of the memory that a dropped graph took */
static const double growth_time_limit = 1.5;
static const double growth_memory_limit = 1;
static const double checked_limit = 10;
static const double threads_limit = 1.2;

static const double kib = 1024, mib = 1024 * 1024, ns_per_ms = 1e6;

/* As wide as the longest name. */
#define WORKLOAD_HEADING "workload    |"

/* Measures the jobs that the options allow. False if there is none. */
static bool measure(const options *chosen, const job *jobs, int count, int repetitions) {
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

/* The memory that the run added to its process, at the most and at the end. */
static double peak_growth(job task) {
  return median_of(task, PEAK_BYTES) - median_of(task, START_BYTES);
}

static double end_growth(job task) {
  return median_of(task, END_BYTES) - median_of(task, START_BYTES);
}

/* == Speed == */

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
  fputs("Tenure MiB|peer MiB|ratio |reach|aim |reached", headings);
  REQUIRE(fclose(headings) == 0);
  table_start(title,
              "Nanoseconds per unit, then the peak resident memory of Tenure and of the fastest "
              "peer.\nThe ratio is Tenure's time over that peer's.",
              columns);
  for (workload_id id = first; id < end; id++)
    speed_row(chosen, id, shown);
}

static void speed(const options *chosen) {
  speed_table(chosen, "Speed", BASIC_WORKLOADS, RACE_COUNT);
}

/* == Pauses == */

static job pause_job(const options *chosen, engine_id engine, workload_id id, bool large) {
  job task = job_make(engine, id, chosen->scale);
  task.pauses = true;
  if (large)
    task.work.size *= 10;
  /* The garbage must outweigh the live set, or a collector that waits for the heap to double would
   * never run. Twice the turns make 16 dead objects for 10 live ones. */
  if (large && !workloads[id].per_object)
    task.work.count *= 2;
  return task;
}

static void pause_row(const options *chosen, workload_id id, bool large) {
  job ours = pause_job(chosen, TENURE, id, large);
  job peer = pause_job(chosen, id == HOST ? ANGELSCRIPT : LUA, id, large);
  int repetitions = large ? chosen->large_repetitions : chosen->repetitions;
  if (!measure(chosen, (job[]){ours, peer}, 2, repetitions))
    return;
  double loop_ns = median_of(is_chosen(chosen->engines, TENURE) ? ours : peer, LAPS_NS);
  double noise_ms = (double)laps_noise_floor_ns((int64_t)loop_ns) / ns_per_ms;
  double p999_ms = median_of(ours, P999_NS) / ns_per_ms;
  double ratio = median_of(ours, WORST_NS) / median_of(peer, WORST_NS);
  table_text(workloads[id].name);
  table_number((double)ours.work.size, 0);
  table_number(p999_ms, 4);
  table_verdict(p999_ms, p999_limit_ms);
  table_number(median_of(ours, WORST_NS) / ns_per_ms, 3);
  table_text(engines[peer.engine].name);
  table_number(median_of(peer, P999_NS) / ns_per_ms, 4);
  table_number(median_of(peer, WORST_NS) / ns_per_ms, 3);
  table_number(ratio, 3);
  table_verdict(ratio, worst_pause_limit);
  table_number(noise_ms, 3);
}

static void pauses(const options *chosen) {
  table_start("Pauses",
              "Milliseconds for one turn of the host's loop. The ratio is Tenure's worst over the "
              "peer's.\nThe noise floor is the worst gap in an equally long loop that only reads "
              "the clock.",
              WORKLOAD_HEADING
              "objects |99.9% |under 1 ms|worst  |peer       |its 99.9%|its worst|ratio|"
              "under 0.1|noise floor");
  for (int large = 0; large < 2; large++)
    for (workload_id id = 0; id < RACE_COUNT; id++)
      if (workload_has_pauses(id))
        pause_row(chosen, id, large);
}

/* == Long steps == */

static void step_row(const options *chosen, workload_id id, const char *unit, double limit) {
  job task = job_make(TENURE, id, chosen->scale);
  if (!measure(chosen, &task, 1, chosen->repetitions))
    return;
  double longest = median_of(task, STEP_NS) / (id == FAN ? (double)task.work.size : ns_per_ms);
  table_text(workloads[id].name);
  table_number((double)task.work.size, 0);
  table_number(longest, 2);
  table_text(unit);
  table_number(limit, 0);
  table_verdict(longest, limit);
}

static void steps(const options *chosen) {
  table_start("Long steps", "The longest tn_gc_step(heap, 100), in CPU time of its thread.",
              WORKLOAD_HEADING "objects|longest|unit      |reach|reached");
  step_row(chosen, SCENE, "ms", scene_limit_ms);
  step_row(chosen, FAN, "ns an edge", edge_limit_ns);
}

/* == Memory == */

static bool measure_with_lua(const options *chosen, workload_id id, job *ours, job *lua) {
  *ours = job_make(TENURE, id, chosen->scale);
  *lua = job_make(LUA, id, chosen->scale);
  return measure(chosen, (job[]){*ours, *lua}, 2, chosen->repetitions);
}

static void peak_row(const options *chosen, workload_id id) {
  job ours, lua;
  if (!measure_with_lua(chosen, id, &ours, &lua))
    return;
  double ratio = median_of(ours, PEAK_BYTES) / median_of(lua, PEAK_BYTES);
  table_text(workloads[id].name);
  table_number(median_of(ours, PEAK_BYTES) / mib, 1);
  table_number(median_of(lua, PEAK_BYTES) / mib, 1);
  table_number(ratio, 3);
  table_number(peak_limit, 2);
  table_verdict(ratio, peak_limit);
}

static void idle_row(const options *chosen) {
  job ours, lua;
  if (!measure_with_lua(chosen, IDLE, &ours, &lua))
    return;
  double heaps = (double)ours.work.size;
  table_number(heaps, 0);
  table_number(end_growth(ours) / heaps, 0);
  table_number(end_growth(lua) / heaps, 0);
  table_number(idle_limit_kib * kib, 0);
  table_verdict(end_growth(ours) / heaps, idle_limit_kib * kib);
}

static void shrink_row(job task, double limit) {
  if (isnan(median_of(task, PEAK_BYTES)))
    return;
  double kept = end_growth(task) / peak_growth(task);
  table_text(engines[task.engine].name);
  table_number((double)task.work.size, 0);
  table_number(median_of(task, START_BYTES) / mib, 1);
  table_number(median_of(task, PEAK_BYTES) / mib, 1);
  table_number(median_of(task, END_BYTES) / mib, 1);
  table_number(kept, 3);
  table_number(limit, 2);
  table_verdict(kept, limit);
}

static void memory(const options *chosen) {
  table_start("Peak memory", "Peak resident memory of the whole process.",
              WORKLOAD_HEADING "Tenure MiB|Lua MiB|ratio|reach|reached");
  peak_row(chosen, CYCLES);
  peak_row(chosen, ENTANGLED);

  table_start("Idle heaps", "Resident bytes per heap, with all of them open.",
              "heaps|Tenure|Lua   |reach|reached");
  idle_row(chosen);

  table_start("Memory after a drop",
              "Resident MiB around a graph that is built, dropped and collected. Kept is the share "
              "of the\ngrowth that stays resident.",
              "engine|objects|before|peak  |after |kept |reach|reached");
  job ours, lua;
  measure_with_lua(chosen, SHRINK, &ours, &lua);
  shrink_row(ours, kept_limit);
  shrink_row(lua, NAN);
}

/* == Growth == */

static void growth_row(const options *chosen, workload_id id) {
  job small = job_make(TENURE, id, chosen->scale), large = job_make(TENURE, id, chosen->scale * 10);
  if (!measure(chosen, &small, 1, chosen->repetitions))
    return;
  measure(chosen, &large, 1, chosen->large_repetitions);
  double time_ratio = median_of(large, UNIT_NS) / median_of(small, UNIT_NS);
  double small_bytes = peak_growth(small) / (double)small.work.size;
  double large_bytes = peak_growth(large) / (double)large.work.size;
  table_text(workloads[id].name);
  table_number(median_of(small, UNIT_NS), 1);
  table_number(median_of(large, UNIT_NS), 1);
  table_number(time_ratio, 3);
  table_verdict(time_ratio, growth_time_limit);
  table_number(small_bytes, 1);
  table_number(large_bytes, 1);
  table_number(large_bytes / small_bytes, 3);
  table_verdict(large_bytes / small_bytes, growth_memory_limit);
}

static void growth(const options *chosen) {
  table_start("Growth",
              "Tenure's nanoseconds per unit and peak resident bytes per object, at the usual size "
              "and at ten\ntimes that.",
              WORKLOAD_HEADING
              "ns    |ns at 10x|ratio|at most 1.5|bytes |bytes at 10x|ratio|at most 1");
  for (workload_id id = 0; id < RACE_COUNT; id++)
    if (workloads[id].full.size > 0)
      growth_row(chosen, id);
}

/* == Checked mode == */

static void checked_row(const options *chosen, workload_id id) {
  job plain = job_make(TENURE, id, chosen->scale / 10), checked = plain;
  checked.checked = true;
  if (!measure(chosen, (job[]){plain, checked}, 2, chosen->repetitions))
    return;
  double ratio = median_of(checked, UNIT_NS) / median_of(plain, UNIT_NS);
  table_text(workloads[id].name);
  table_number(median_of(plain, UNIT_NS), 1);
  table_number(median_of(checked, UNIT_NS), 1);
  table_number(ratio, 2);
  table_number(checked_limit, 0);
  table_verdict(ratio, checked_limit);
}

static void checked_mode(const options *chosen) {
  table_start("Checked mode",
              "Nanoseconds per unit without and with TENURE_CHECK=1, at a tenth of the size.",
              WORKLOAD_HEADING "default|checked|ratio |reach|reached");
  for (workload_id id = 0; id < RACE_COUNT; id++)
    checked_row(chosen, id);
}

/* == Threads == */

static void threads_row(const options *chosen, workload_id id, engine_id engine) {
  bool large = id == CYCLES || id == ENTANGLED;
  job one = job_make(engine, id, large ? chosen->scale / 4 : chosen->scale), two = one;
  one.threads = 1;
  two.threads = 2;
  if (!measure(chosen, (job[]){one, two}, 2, chosen->repetitions))
    return;
  table_text(workloads[id].name);
  table_text(engines[engine].name);
  table_number(median_of(one, UNIT_NS), 1);
  table_number(median_of(two, UNIT_NS), 1);
  double ratio = median_of(two, UNIT_NS) / median_of(one, UNIT_NS);
  table_number(ratio, 2);
  table_verdict(ratio, engine < FIRST_PEER ? threads_limit : NAN);
}

static void threads(const options *chosen) {
  table_start("Two heaps on two threads",
              "Nanoseconds per unit on one thread alone, and on the slower of two. A ratio of 1 "
              "means that they\ndo not slow each other. Lua's states share nothing, so its rows "
              "show what the machine allows.",
              WORKLOAD_HEADING "engine|one thread|two threads|ratio|at most 1.2");
  for (workload_id id = 0; id < RACE_COUNT; id++)
    for (engine_id engine = 0; engine < ENGINE_COUNT; engine++)
      if (workload_has_threads(id, engine))
        threads_row(chosen, id, engine);
}

void section_print(section_id section, const options *chosen) {
  static void (*const sections[SECTION_COUNT])(const options *) = {
      [SPEED] = speed,   [PAUSES] = pauses,        [STEPS] = steps,    [MEMORY] = memory,
      [GROWTH] = growth, [CHECKED] = checked_mode, [THREADS] = threads};
  sections[section](chosen);
}
