/* The inputs of the workloads, which every engine shares. */
#ifndef BENCH_INPUTS_H
#define BENCH_INPUTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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
