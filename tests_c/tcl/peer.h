/* Gives the same text to Tenure and to Tcl, and compares what comes back. Tcl's strings are in
 * modified UTF-8, so all text crosses in that form. */
#ifndef PEER_H
#define PEER_H

#include "dual_values.h"
#include "seeded_dice.h"
#include <tcl.h>

enum { TEXT_SIZE = 256 };

static Tcl_Interp *interp;

typedef struct {
  tn_value ours;
  Tcl_Obj *theirs;
} twins;

static inline twins pair_up(tn_heap *heap, TN_TAKES tn_value ours, Tcl_Obj *theirs) {
  Tcl_IncrRefCount(theirs);
  return (twins){MUST(ours), theirs};
}

static inline twins text_twins(tn_heap *heap, const char *text) {
  return pair_up(heap, tn_string_from_modified_utf8(heap, text, strlen(text)),
                 Tcl_NewStringObj(text, -1));
}

static inline void part(tn_heap *heap, twins both) {
  tn_value_free(heap, both.ours);
  Tcl_DecrRefCount(both.theirs);
}

static inline void check_same_text(tn_heap *heap, TN_TAKES tn_value ours, Tcl_Obj *theirs) {
  CHECK_STRING(tn_string_to_modified_utf8(heap, ours), Tcl_GetString(theirs));
  tn_value_free(heap, ours);
}

/* Joins up to `most` pieces of the dice's choice. */
static inline void compose(dice *d, char text[TEXT_SIZE], const char *const *pieces, size_t count,
                           size_t most) {
  text[0] = 0;
  for (size_t left = roll(d, most + 1); left > 0; left--) {
    const char *piece = pieces[roll(d, count)];
    if (strlen(text) + strlen(piece) < TEXT_SIZE)
      strcat(text, piece);
  }
}

/* Runs a trial for each seed, and returns how many said true. A failure names its seed, and
 * TRIALS=n in the environment multiplies their number. */
static inline long for_each_seed(tn_heap *heap, long seeds, bool (*trial)(tn_heap *, dice *)) {
  static char name[128];
  const char *test = check_test_name, *factor = getenv("TRIALS");
  long hits = 0, times = factor && atol(factor) > 1 ? atol(factor) : 1;
  Tcl_FindExecutable(NULL);
  interp = Tcl_CreateInterp();
  for (long seed = 0; seed < seeds * times; seed++) {
    dice d = {(uint64_t)seed};
    snprintf(name, sizeof name, "%s, seed %ld", test, seed);
    check_test_name = name;
    tn_scope scope = tn_scope_open(heap);
    hits += trial(heap, &d);
    tn_scope_close(heap, scope);
  }
  check_test_name = test;
  Tcl_DeleteInterp(interp);
  return hits / times;
}

#endif
