/* The catalogue: what each workload is, how large, who runs it, and the checksum it must give. */
#ifndef BENCH_WORKLOAD_H
#define BENCH_WORKLOAD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { TENURE, LUA, DUKTAPE, TCL, ANGELSCRIPT, ENGINE_COUNT } engine_id;

typedef enum {
  HOLD,
  CHURN,
  FIELD,
  STRING,
  TREES,
  CYCLES,
  ENTANGLED,
  HOST,
  FINALIZE,
  HOOK,
  CALL,
  SHIMMER,
  RACE_COUNT, /* those above race the peers; those below serve one table each */
  KEY = RACE_COUNT,
  IDLE,
  SHRINK,
  SCENE,
  FAN,
  WORKLOAD_COUNT
} workload_id;

enum { MAX_THREADS = 2 };

/* How much work one run does. */
typedef struct {
  int64_t count; /* turns of the outer loop */
  int64_t size;  /* objects in the data structure; 0 if there is none */
} extent;

typedef struct {
  const char *name;
  unsigned peers; /* one bit for each engine_id */
  extent full;
  bool per_object;   /* the unit is an object of the structure, not a turn of the loop */
  double reach, aim; /* Tenure's time over the best peer's */
  int64_t (*checksum)(extent);
} workload;

extern const char *const engine_names[ENGINE_COUNT];
extern const workload workloads[WORKLOAD_COUNT];

/* WORKLOAD_COUNT if there is none of this name. */
workload_id workload_find(const char *name);
bool workload_runs_on(workload_id id, engine_id engine);
bool workload_has_pauses(workload_id id);
bool workload_has_threads(workload_id id, engine_id engine);
extent workload_extent(workload_id id, double scale);
int64_t workload_units(workload_id id, extent work);

/* The inputs, which every engine shares. */

enum { FIELD_COUNT = 8, SAMPLE_PERIOD = 1024, SCENE_BRANCHES = 4, STEP_MICROSECONDS = 100 };
extern const char *const field_names[FIELD_COUNT];
extern const char string_source[];

/* Where reading is no part of the unit, only these turns read back what they built. */
static inline bool is_sampled(int64_t turn) { return turn % SAMPLE_PERIOD == 0; }

static inline const char *string_start(int64_t turn) { return string_source + (turn >> 4 & 31); }
static inline size_t string_length(int64_t turn) { return 10 + (size_t)(turn & 15); }
static inline int64_t string_digest(const char *bytes, size_t length) {
  return (int64_t)length + bytes[length - 1];
}

/* The nodes on each side of a balanced tree's root. */
static inline int64_t left_nodes(int64_t nodes) { return nodes / 2; }
static inline int64_t right_nodes(int64_t nodes) { return (nodes - 1) / 2; }

#endif
