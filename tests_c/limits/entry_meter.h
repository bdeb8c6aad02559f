/* Counts entries into Go, and keeps track of which of the header's calls have been measured. */
#ifndef ENTRY_METER_H
#define ENTRY_METER_H

#include "check.h"

enum { RARELY = 50 }; /* a call enters less than once in this many times */

static const struct {
  const char *name, *reasons; /* when it enters Go */
} DECLARED[] = {
#include "declared_calls_gen.h"
};

static bool was_measured[COUNT(DECLARED)];

/* The row of the call with which some code begins. */
static inline size_t declared(const char *code) {
  size_t length = strcspn(code, "(");
  for (size_t i = 0; i < COUNT(DECLARED); i++)
    if (strncmp(DECLARED[i].name, code, length) == 0 && !DECLARED[i].name[length])
      return i;
  FAIL("%s is no call of tenure.h", code);
}

static inline bool is_listed(const char *name, const char *reason) {
  return strstr(DECLARED[declared(name)].reasons, reason);
}

static inline bool slow_path(void) {
  const char *setting = getenv("TENURE_SLOW_PATH");
  return setting && strcmp(setting, "1") == 0;
}

/* The entries so far, less those that reading them has made on the slow path. Only the difference
 * between two readings means anything. */
static inline uint64_t entries(tn_heap *heap) {
  static uint64_t readings;
  static int each = -1;
  if (each < 0)
    each = slow_path();
  return tn_heap_stat(heap, TN_STAT_CORE_ENTRIES) - (readings += (uint64_t)each);
}

static inline void note_covered(const char *code) { was_measured[declared(code)] = true; }

static inline void note_measured(const char *code, uint64_t entered) {
  note_covered(code);
  if (!entered && slow_path())
    FAIL("%s did not enter Go on the slow path", code);
}

/* Makes a call that every_call.h leaves out, as part of a lap that is measured. */
#define MEASURED(call)                                                                             \
  do {                                                                                             \
    uint64_t before_ = entries(heap);                                                              \
    call;                                                                                          \
    note_measured(strstr(#call, "tn_"), entries(heap) - before_);                                  \
  } while (0)

/* The same for one around which the count cannot be read, or that has no heap to count in. */
#define COVERED(call) (note_covered(#call), call)

#endif
