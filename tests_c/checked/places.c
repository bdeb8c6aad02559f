/* The places in a report are those that the compiler saw, however it has laid the code out. */
#include "report_log.h"

#define INLINED static inline __attribute__((always_inline))
#define APART static __attribute__((noinline))

static source_place made, freed, used, middle, outer;
static tn_value kept[12];

static void a_misuse_has_its_three_places(void) {
  tn_heap *heap = logged_heap(1);
  kept[0] = AT(made, tn_object(heap));
  AT(freed, tn_value_free(heap, kept[0]));
  AT(used, tn_value_free(heap, kept[0]));
  CHECK_EQ(tn_heap_destroy(heap), 0);
  CHECK_EQ(logged_count, 1);
  /* This function may itself be inlined, which adds lines. */
  CHECK_TEXT(strtok(logged->at, "\n"), used.text);
  CHECK_TEXT(strtok(logged->made_at, "\n"), made.text);
  CHECK_TEXT(strtok(logged->freed_at, "\n"), freed.text);
}

INLINED void make_inlined(tn_heap *heap) { kept[0] = AT(made, tn_object(heap)); }

INLINED void call_inlined(tn_heap *heap) { AT(middle, make_inlined(heap)); }

APART void hold_inlined(tn_heap *heap) { AT(outer, call_inlined(heap)); }

static void inlined_calls_are_frames_of_one_place(void) {
  tn_heap *heap = logged_heap(1);
  hold_inlined(heap);
  CHECK_EQ(tn_heap_destroy(heap), 1);
  CHECK_TEXT(logged->made_at, formatted("%s\n%s\n%s", made.text, middle.text, outer.text));
}

APART void make_in_a_loop(tn_heap *heap) {
#pragma GCC unroll 12
  for (int i = 0; i < 12; i++)
    kept[i] = AT(made, tn_int(heap, i));
}

static void an_unrolled_loop_is_one_place(void) {
  tn_heap *heap = logged_heap(1);
  make_in_a_loop(heap);
  CHECK_EQ(tn_heap_destroy(heap), 12);
  CHECK_EQ(logged_count, 1);
  CHECK_TEXT(logged->made_at, made.text);
}

/* Counting after a call keeps it from becoming a jump, which would leave no frame. */
static volatile int returns;

APART void make_deep(tn_heap *heap, int i) { kept[i] = AT(made, tn_object(heap)); }

APART void call_deep(tn_heap *heap, int i) {
  AT(middle, make_deep(heap, i));
  returns++;
}

APART void leak_by_two_ways(tn_heap *heap) {
  AT(outer, call_deep(heap, 0));
  AT(used, call_deep(heap, 1));
  CHECK_EQ(tn_heap_destroy(heap), 2);
}

static void a_deeper_stack_tells_callers_apart(void) {
  leak_by_two_ways(logged_heap(2));
  CHECK_EQ(logged_count, 1);
  CHECK_TEXT(logged->made_at, formatted("%s\n%s", made.text, middle.text));

  leak_by_two_ways(logged_heap(3));
  CHECK_EQ(logged_count, 2);
  CHECK_TEXT(logged[0].made_at, formatted("%s\n%s\n%s", made.text, middle.text, outer.text));
  CHECK_CONTAINS(logged[1].text, formatted("from %s\n        from %s", middle.text, used.text));
}

static void the_environment_sets_the_depth(void) {
  CHECK_EQ(setenv("TENURE_STACK", "32", 1), 0);
  leak_by_two_ways(logged_heap(0));
  CHECK_EQ(unsetenv("TENURE_STACK"), 0);
  CHECK_CONTAINS(logged->made_at, "(main)");
}

int main(void) {
  RUN_ALONE(a_misuse_has_its_three_places);
  RUN_ALONE(inlined_calls_are_frames_of_one_place);
  RUN_ALONE(an_unrolled_loop_is_one_place);
  RUN_ALONE(a_deeper_stack_tells_callers_apart);
  RUN_ALONE(the_environment_sets_the_depth);
}
