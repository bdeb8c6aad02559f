#include "workload.h"

#include <string.h>

const char *const engine_names[ENGINE_COUNT] = {"tenure", "lua", "duktape", "tcl", "angelscript"};
const char *const field_names[FIELD_COUNT] = {"x",     "y",     "width",  "height",
                                              "depth", "speed", "weight", "colour"};
const char string_source[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

static int64_t sum_below(int64_t n) { return n * (n - 1) / 2; }
static int64_t samples(extent work) { return (work.count + SAMPLE_PERIOD - 1) / SAMPLE_PERIOD; }

static int64_t every_turn(extent work) { return work.count; }
static int64_t every_object(extent work) { return work.count * work.size; }

/* Each sample gives its integer field, and one for the shared object. */
static int64_t churn_checksum(extent work) {
  return SAMPLE_PERIOD * sum_below(samples(work)) + samples(work);
}

/* Each turn gives the value that it wrote. */
static int64_t field_checksum(extent work) {
  int64_t rounds = work.count / FIELD_COUNT;
  return FIELD_COUNT * sum_below(rounds + 1) + work.count % FIELD_COUNT * (rounds + 1);
}

static int64_t string_checksum(extent work) {
  int64_t sum = 0;
  for (int64_t i = 0; i < work.count; i++)
    sum += string_digest(string_start(i), string_length(i));
  return sum;
}

/* Each sample gives one for a closed cycle, and each live object its index. */
static int64_t cycles_checksum(extent work) { return samples(work) + sum_below(work.size); }

/* Each live object also gives one for pointing back at the array. */
static int64_t entangled_checksum(extent work) { return cycles_checksum(work) + work.size; }

/* Turn i adds i and 1. */
static int64_t call_checksum(extent work) { return sum_below(work.count + 1); }

/* The items, and the length of their text: the spaces, and one digit per power of ten. */
static int64_t shimmer_checksum(extent work) {
  int64_t length = 2 * work.size - 1;
  for (int64_t power = 10; power < work.size; power *= 10)
    length += work.size - power;
  return sum_below(work.size) + length;
}

enum {
  ON_LUA = 1 << LUA,
  ON_DUKTAPE = 1 << DUKTAPE,
  ON_TCL = 1 << TCL,
  ON_ANGELSCRIPT = 1 << ANGELSCRIPT,
  MILLION = 1000000,
  DEPTH_16 = (2 << 16) - 1 /* the nodes of a full tree whose leaves are 16 edges down */
};

const workload workloads[WORKLOAD_COUNT] = {
    [HOLD] = {"hold", ON_LUA, {4 * MILLION, 0}, false, 0.2, 0.08, every_turn},
    [CHURN] =
        {"churn", ON_LUA | ON_DUKTAPE | ON_TCL, {MILLION, 0}, false, 0.5, 0.2, churn_checksum},
    [FIELD] =
        {"field", ON_LUA | ON_DUKTAPE | ON_TCL, {4 * MILLION, 0}, false, 1.0, 0.5, field_checksum},
    [STRING] = {"string", ON_TCL, {4 * MILLION, 0}, false, 1.0, 0.5, string_checksum},
    [TREES] = {"trees", ON_LUA | ON_DUKTAPE, {16, DEPTH_16}, true, 0.5, 0.25, every_object},
    [CYCLES] =
        {"cycles", ON_LUA | ON_DUKTAPE, {4 * MILLION, MILLION}, false, 0.5, 0.2, cycles_checksum},
    [ENTANGLED] = {"entangled",
                   ON_LUA | ON_DUKTAPE,
                   {4 * MILLION, MILLION},
                   false,
                   0.7,
                   0.3,
                   entangled_checksum},
    [HOST] = {"host", ON_ANGELSCRIPT, {1, MILLION}, true, 0.33, 0.1, every_object},
    [FINALIZE] = {"finalize", ON_LUA | ON_DUKTAPE, {MILLION, 0}, false, 0.7, 0.4, every_turn},
    [HOOK] = {"hook", ON_LUA, {MILLION, 0}, false, 0.5, 0.25, every_turn},
    [CALL] = {"call", ON_LUA | ON_DUKTAPE, {2 * MILLION, 0}, false, 1.0, 0.5, call_checksum},
    [SHIMMER] = {"shimmer", ON_TCL, {1, MILLION}, true, 0.5, 0.25, shimmer_checksum},
    [KEY] = {"key", 0, {MILLION, 0}, false, 0, 0, every_turn},
    [IDLE] = {"idle", ON_LUA, {1, 10000}, true, 0, 0, every_object},
    [SHRINK] = {"shrink", ON_LUA, {1, 2 * MILLION}, true, 0, 0, every_object},
    [SCENE] = {"scene", 0, {1, 100000}, true, 0, 0, every_object},
    [FAN] = {"fan", 0, {1, MILLION}, true, 0, 0, every_object},
};

workload_id workload_find(const char *name) {
  workload_id id = 0;
  while (id < WORKLOAD_COUNT && strcmp(workloads[id].name, name) != 0)
    id++;
  return id;
}

bool workload_runs_on(workload_id id, engine_id engine) {
  return engine == TENURE || (workloads[id].peers >> engine & 1);
}

bool workload_has_pauses(workload_id id) { return id == CYCLES || id == ENTANGLED || id == HOST; }

/* These keep no state outside their heap, so two can run in one process. */
bool workload_has_threads(workload_id id, engine_id engine) {
  return (id == CHURN || id == CYCLES || id == KEY) && (engine == TENURE || engine == LUA);
}

static int64_t scaled(int64_t full, double scale) {
  int64_t n = (int64_t)((double)full * scale + 0.5);
  return full > 0 && n < 2 ? 2 : n;
}

extent workload_extent(workload_id id, double scale) {
  extent work = workloads[id].full;
  if (!workloads[id].per_object)
    work.count = scaled(work.count, scale);
  work.size = scaled(work.size, scale);
  if (id == HOST)
    work.size += work.size % 2; /* whole rings */
  return work;
}

int64_t workload_units(workload_id id, extent work) {
  return workloads[id].per_object ? work.count * work.size : work.count;
}
