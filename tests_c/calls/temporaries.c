/* Temporaries, scopes, roots, the collector's lock, and scratch memory. */
// tenure-check: ignore-file[free-borrowed, double-free]  made on purpose
#include "lifetimes.h"

static void churn_cycles(tn_heap *heap) {
  uint64_t rounds = tn_heap_stat(heap, TN_STAT_ROUNDS);
  tn_gc_tune(heap, TN_GC_YOUNG_BYTES, 4096);
  for (int i = 0; i < 1000; i++)
    drop_as_cycle(heap, tn_object(heap));
  CHECK(tn_heap_stat(heap, TN_STAT_ROUNDS) > rounds);
}

HANDLER(use_a_temporary) {
  fate *f = info->data;
  tn_value object = tn_temp(heap, watched(heap, f));
  churn_cycles(heap);
  tn_gc_collect(heap);
  CHECK(tn_object_get_native(heap, object, &FATE) == f && !f->freed);
  return NO_VALUE;
}

static void a_temporary_lasts_through_collections_until_its_call_ends(tn_heap *heap) {
  fate f = {0};
  CHECK_OK(call_once(heap, use_a_temporary, &f));
  CHECK_EQ(f.freed, 1);
}

static void outside_every_call_a_temporary_lasts_until_the_next_collect(tn_heap *heap) {
  fate f = {0}, scoped = {0}, inner = {0};
  tn_value object = tn_temp(heap, watched(heap, &f));
  tn_scope scope = tn_scope_open(heap);
  CHECK(tn_value_is_object(heap, tn_temp(heap, watched(heap, &scoped))));
  CHECK_OK(call_once(heap, use_a_temporary, &inner));
  churn_cycles(heap);
  while (tn_gc_step(heap, 100))
    continue;
  CHECK_EQ(f.freed, 0);
  tn_gc_collect(heap);
  CHECK(f.freed == 1 && scoped.freed == 0);
  CHECK_MISUSE(tn_value_is_object(heap, object), TN_REPORT_FREED, "");
  tn_scope_close(heap, scope);
  CHECK_EQ(scoped.freed, 1);
}

static void a_temporary_is_borrowed_but_can_be_mutated(tn_heap *heap) {
  holdings before = holdings_of(heap);
  tn_scope scope = tn_scope_open(heap);
  tn_value text = tn_temp(heap, string_of(heap, "a")), copy = tn_value_copy(heap, text);
  tn_value number = tn_temp(heap, tn_int(heap, 1));
  CHECK_MISUSE(tn_value_free(heap, text), TN_REPORT_BORROWED, "temporary");
  CHECK_MISUSE(tn_temp(heap, text), TN_REPORT_BORROWED, "temporary");
  CHECK_OK(tn_string_append(heap, &text, "b", 1));
  CHECK_OK(tn_int_add(heap, &number, INT64_MAX - 1));
  CHECK_TEXT(tn_string_bytes(heap, text, NULL), "ab");
  tn_scope_close(heap, scope);
  CHECK_STRING(copy, "a");
  CHECK_HOLDINGS(before);
}

static void closing_a_scope_closes_those_inside_it(tn_heap *heap) {
  fate f[4] = {{0}};
  tn_scope scopes[4];
  for (int i = 0; i < 4; i++) {
    scopes[i] = tn_scope_open(heap);
    CHECK(tn_value_is_object(heap, tn_temp(heap, mortal(heap, &f[i]))));
  }
  tn_scope_close(heap, scopes[3]);
  CHECK(f[3].freed && !f[2].freed);
  tn_scope_close(heap, scopes[1]);
  CHECK(f[2].freed && f[1].freed && !f[0].freed);
  tn_scope_open(heap);
  for (int i = 1; i < 4; i++)
    CHECK_MISUSE(tn_scope_close(heap, scopes[i]), TN_REPORT_ARGUMENT, "closed already");
  tn_scope_close(heap, scopes[0]);
  CHECK_FATE(f[0], 1, 1);
}

HANDLER(leave_a_scope_open) {
  tn_scope *scope = info->data;
  CHECK_MISUSE(tn_scope_close(heap, *scope), TN_REPORT_ARGUMENT, "another call");
  *scope = tn_scope_open(heap);
  return tn_value_copy(heap, tn_temp(heap, string_of(heap, "escaped")));
}

static void a_scope_belongs_to_its_call_and_ends_with_it(tn_heap *heap) {
  tn_scope outer = tn_scope_open(heap), left = outer;
  holdings before = holdings_of(heap);
  CHECK_STRING(call_once(heap, leave_a_scope_open, &left), "escaped");
  CHECK_HOLDINGS(before);
  CHECK_MISUSE(tn_scope_close(heap, left), TN_REPORT_ARGUMENT, "");
  tn_scope_close(heap, outer);
}

static void a_root_keeps_a_temporary_through_a_collection(tn_heap *heap) {
  fate f = {0};
  tn_value object = tn_temp(heap, watched(heap, &f));
  set_named(heap, object, "self", object);
  tn_gc_root(heap, object);
  tn_gc_collect(heap);
  tn_value result = tn_value_copy(heap, object);
  CHECK(tn_gc_unroot(heap, object));
  tn_gc_collect(heap);
  CHECK_EQ(f.freed, 0);
  tn_value_free(heap, result);
  tn_gc_collect(heap);
  CHECK_EQ(f.freed, 1);
}

static void roots_are_counted(tn_heap *heap) {
  fate f = {0};
  tn_value object = mortal(heap, &f);
  CHECK(!tn_gc_unroot(heap, object));
  for (int i = 0; i < 3; i++)
    tn_gc_root(heap, object);
  tn_value_free(heap, object);
  CHECK_MISUSE(tn_value_free(heap, object), TN_REPORT_FREED, "root");
  for (int i = 0; i < 3; i++) {
    CHECK(tn_value_is_object(heap, object) && !f.finalized);
    CHECK(tn_gc_unroot(heap, object));
  }
  CHECK_FATE(f, 1, 1);
  CHECK(!tn_gc_unroot(heap, object));
}

static void unroot_all_removes_every_root_of_one_reference(tn_heap *heap) {
  fate f = {0};
  tn_value values[] = {watched(heap, &f), tn_int(heap, 5)};
  for (size_t i = 0; i < COUNT(values); i++) {
    for (int j = 0; j < 1000; j++)
      tn_gc_root(heap, values[i]);
    CHECK(tn_gc_unroot_all(heap, values[i]));
    CHECK(!tn_gc_unroot_all(heap, values[i]));
    tn_value_free(heap, values[i]);
  }
  CHECK_EQ(f.freed, 1);
}

static void roots_left_at_destroy_are_listed_but_are_no_leaks(void) {
  fate f = {0};
  tn_heap *heap = recorded_heap(0);
  tn_value object = mortal(heap, &f);
  tn_gc_root(heap, object);
  tn_value_free(heap, object);
  CHECK_EQ(tn_heap_destroy(heap), 0);
  CHECK_REPORTS(1, TN_REPORT_ROOT, "still rooted");
  CHECK_FATE(f, 1, 1);
}

static void locks_nest_and_a_token_restores_the_depth(tn_heap *heap) {
  for (int depth = 0; depth < 4; depth++)
    CHECK_EQ(tn_gc_lock(heap), depth);
  tn_gc_unlock(heap, 1);
  CHECK_EQ(tn_gc_lock(heap), 1);
  tn_gc_unlock(heap, 0);
  CHECK_EQ(tn_gc_lock(heap), 0);
}

static void a_locked_collect_does_nothing_but_counting_still_frees(tn_heap *heap) {
  fate cyclic = {0}, temporary = {0}, counted = {0};
  tn_gc_tune(heap, TN_GC_YOUNG_BYTES, 4096);
  int outer = tn_gc_lock(heap);
  tn_gc_unlock(heap, tn_gc_lock(heap));
  CHECK(tn_value_is_object(heap, tn_temp(heap, watched(heap, &temporary))));
  let_die(heap, watched(heap, &cyclic), BY_CYCLE);
  for (int i = 0; i < 1000; i++)
    drop_as_cycle(heap, tn_object(heap));
  CHECK(!tn_gc_step(heap, 1000));
  let_die(heap, mortal(heap, &counted), BY_COUNT);
  CHECK(!cyclic.freed && !temporary.freed && counted.freed);
  tn_gc_unlock(heap, outer);
  tn_gc_collect(heap);
  CHECK(cyclic.freed && temporary.freed);
}

static bool is_filled(const char *memory, char byte, size_t size) {
  return size == 0 || (memory[0] == byte && memcmp(memory, memory + 1, size - 1) == 0);
}

static void scratch_is_aligned_and_can_be_zeroed_resized_and_freed(tn_heap *heap) {
  holdings before = holdings_of(heap);
  for (size_t size = 0; size < 300000; size += 1 + size / 2) {
    char *memory = tn_scratch_alloc(heap, size);
    CHECK(memory && (uintptr_t)memory % 16 == 0);
    memset(memory, 'x', size);
    CHECK((memory = tn_scratch_realloc(heap, memory, size * 3)) && is_filled(memory, 'x', size));
    CHECK((memory = tn_scratch_realloc(heap, memory, size)) && is_filled(memory, 'x', size));
    tn_scratch_free(heap, memory);
    CHECK((memory = tn_scratch_calloc(heap, size, 1)) && is_filled(memory, 0, size));
    tn_scratch_free(heap, memory);
  }
  tn_scratch_free(heap, NULL);
  CHECK_HOLDINGS(before);
}

static char cleaned[8];

static void note_letter(void *memory, UNUSED tn_heap *heap) {
  cleaned[strlen(cleaned)] = *(char *)memory;
}

static char *lettered_scratch(tn_heap *heap, char letter) {
  char *memory = tn_scratch_alloc(heap, 100);
  memset(memory, letter, 100);
  tn_scratch_set_cleanup(heap, memory, note_letter);
  return memory;
}

HANDLER(leave_scratch) { return lettered_scratch(heap, 'c'), NO_VALUE; }

static void a_cleanup_runs_once_however_its_memory_goes(void) {
  tn_heap *heap = recorded_heap(0);
  memset(cleaned, 0, sizeof cleaned);
  tn_scratch_free(heap, lettered_scratch(heap, 'f'));
  CHECK_TEXT(cleaned, "f");
  CHECK_OK(call_once(heap, leave_scratch, NULL));
  CHECK_TEXT(cleaned, "fc");
  char *outer = lettered_scratch(heap, 'g');
  tn_scope scope = tn_scope_open(heap);
  CHECK(tn_scratch_realloc(heap, outer, 100000));
  lettered_scratch(heap, 's');
  tn_scratch_set_cleanup(heap, lettered_scratch(heap, '-'), NULL);
  tn_scope_close(heap, scope);
  CHECK_TEXT(cleaned, "fcs");
  tn_gc_collect(heap);
  CHECK_TEXT(cleaned, "fcsg");
  lettered_scratch(heap, 'd');
  tn_scope_open(heap);
  lettered_scratch(heap, 'o');
  CHECK_DESTROY(heap);
  CHECK_TEXT(cleaned, "fcsgod");
}

HANDLER(collect_over_scratch) {
  char *memory = lettered_scratch(heap, 'i');
  churn_cycles(heap);
  tn_gc_collect(heap);
  CHECK(is_filled(memory, 'i', 100) && !cleaned[0]);
  return NO_VALUE;
}

static void no_collection_frees_scratch_under_running_code(tn_heap *heap) {
  memset(cleaned, 0, sizeof cleaned);
  char *memory = lettered_scratch(heap, 'o');
  churn_cycles(heap);
  tn_heap_set_limit(heap, 1);
  CHECK_THROWS(tn_object(heap), TN_ERROR_MEMORY, "");
  tn_heap_set_limit(heap, 0);
  CHECK_OK(call_once(heap, collect_over_scratch, NULL));
  CHECK(is_filled(memory, 'o', 100));
  CHECK_TEXT(cleaned, "i");
}

enum { LARGE_SCRATCH = 1 << 20 };

HANDLER(leave_large_scratch) {
  CHECK(tn_scratch_alloc(heap, LARGE_SCRATCH));
  return NO_VALUE;
}

static tn_value text_from_large_scratch(void *data, tn_heap *heap) {
  CHECK(tn_scratch_alloc(heap, LARGE_SCRATCH));
  return tn_string(heap, data, 1);
}

HANDLER(give_large_scratch_back) {
  tn_form_info large = {
      .size = sizeof large, .name = "large", .update_string = text_from_large_scratch};
  tn_value custom = tn_temp(heap, tn_custom(heap, tn_form_register(heap, &large), "x"));
  uint64_t bound = tn_heap_stat(heap, TN_STAT_BYTES) + LARGE_SCRATCH;
  tn_scratch_free(heap, tn_scratch_alloc(heap, LARGE_SCRATCH));
  CHECK(tn_heap_stat(heap, TN_STAT_BYTES) < bound);
  tn_scope scope = tn_scope_open(heap);
  CHECK(tn_scratch_alloc(heap, LARGE_SCRATCH));
  tn_scope_open(heap);
  CHECK(tn_scratch_alloc(heap, 8));
  tn_scope_close(heap, scope);
  CHECK(tn_heap_stat(heap, TN_STAT_BYTES) < bound);
  CHECK_OK(call_once(heap, leave_large_scratch, NULL));
  CHECK(tn_heap_stat(heap, TN_STAT_BYTES) < bound);
  CHECK_OK(tn_value_to_string(heap, custom));
  CHECK(tn_heap_stat(heap, TN_STAT_BYTES) < bound);
  ++*(int *)info->data;
  return NO_VALUE;
}

static void large_scratch_goes_at_once_even_inside_a_finalizer(tn_heap *heap) {
  int runs = 0;
  tn_value object = tn_object(heap), finalizer = tn_function(heap, give_large_scratch_back, &runs);
  CHECK_OK(tn_object_set_finalizer(heap, object, finalizer));
  tn_value_free(heap, finalizer);
  tn_value_free(heap, object);
  CHECK_EQ(runs, 1);
}

static void an_unknown_scratch_pointer_is_a_misuse(tn_heap *heap) {
  tn_heap *other = recorded_heap(0);
  char *memory = tn_scratch_alloc(heap, 64), *freed = tn_scratch_alloc(heap, 64);
  tn_scratch_free(heap, freed);
  void *unknown[] = {freed, memory + 16, cleaned, (void *)16, tn_scratch_alloc(other, 64)};
  holdings before = holdings_of(heap);
  for (size_t i = 0; i < COUNT(unknown); i++) {
    CHECK_MISUSE(tn_scratch_free(heap, unknown[i]), TN_REPORT_ARGUMENT, "not scratch");
    CHECK_MISUSE(CHECK(!tn_scratch_realloc(heap, unknown[i], 8)), TN_REPORT_ARGUMENT,
                 "not scratch");
    CHECK_MISUSE(tn_scratch_set_cleanup(heap, unknown[i], NULL), TN_REPORT_ARGUMENT, "not scratch");
  }
  CHECK_HOLDINGS(before);
  CHECK_DESTROY(other);
}

int main(void) {
  RUN(a_temporary_lasts_through_collections_until_its_call_ends);
  RUN(outside_every_call_a_temporary_lasts_until_the_next_collect);
  RUN(a_temporary_is_borrowed_but_can_be_mutated);
  RUN(closing_a_scope_closes_those_inside_it);
  RUN(a_scope_belongs_to_its_call_and_ends_with_it);
  RUN(a_root_keeps_a_temporary_through_a_collection);
  RUN(roots_are_counted);
  RUN(unroot_all_removes_every_root_of_one_reference);
  RUN_ALONE(roots_left_at_destroy_are_listed_but_are_no_leaks);
  RUN(locks_nest_and_a_token_restores_the_depth);
  RUN(a_locked_collect_does_nothing_but_counting_still_frees);
  RUN(scratch_is_aligned_and_can_be_zeroed_resized_and_freed);
  RUN_ALONE(a_cleanup_runs_once_however_its_memory_goes);
  RUN(no_collection_frees_scratch_under_running_code);
  RUN(large_scratch_goes_at_once_even_inside_a_finalizer);
  RUN(an_unknown_scratch_pointer_is_a_misuse);
}
