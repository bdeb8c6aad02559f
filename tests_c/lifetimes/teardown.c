/* What tn_heap_destroy finalizes, and how finalizers and hooks that never end are stopped. */
/* variants: linked slow check */
#include "lifetimes.h"

static void keep_in_realm(tn_heap *heap, const char *name, TN_TAKES tn_value value) {
  tn_value realm = tn_heap_realm(heap);
  give_named(heap, realm, name, value);
  tn_value_free(heap, realm);
}

static void destroy_forces_every_finalizer_reachable_or_not(void) {
  fate f[4] = {{0}};
  tn_heap *heap = recorded_heap(0);
  tn_value realm = tn_heap_realm(heap);
  finalize_with(heap, realm, record_finalizer, &f[0]);
  CHECK_OK(tn_object_set_native(heap, realm, &FATE, &f[0]));
  tn_value_free(heap, realm);
  keep_in_realm(heap, "reachable", mortal(heap, &f[1]));
  drop_as_cycle(heap, mortal(heap, &f[2]));
  CHECK(tn_value_is_object(heap, mortal(heap, &f[3]))); // tenure-check: ignore
  tn_gc_lock(heap);
  CHECK_EQ(tn_heap_destroy(heap), 1);
  CHECK_REPORTS(1, TN_REPORT_LEAK, "leaked");
  for (size_t i = 0; i < COUNT(f); i++) {
    CHECK_FATE(f[i], 1, 1);
    CHECK_EQ(f[i].forced, 1);
  }
}

HANDLER(rescue_into_realm) {
  keep_in_realm(heap, "rescued", tn_value_copy(heap, argv[0]));
  return record_finalizer(heap, info, argv, argc);
}

static void a_rescued_object_is_finalized_at_destroy_at_the_latest_and_cannot_be_rescued(void) {
  for (int way = 0; way < WAYS; way++) {
    fate f = {0};
    tn_heap *heap = recorded_heap(0);
    tn_value object = watched(heap, &f);
    finalize_with(heap, object, rescue_into_realm, &f);
    let_die(heap, object, way);
    CHECK_FATE(f, 1, 0);
    CHECK_DESTROY(heap);
    CHECK_FATE(f, 2, 1);
    CHECK_EQ(f.forced, 1);
  }
}

static void every_finalizer_runs_before_any_hook_at_destroy(void) {
  fate f = {0}; /* shared, and its finalizer checks that no hook has run */
  tn_heap *heap = recorded_heap(0);
  for (int i = 0; i < 300; i++)
    drop_as_cycle(heap, mortal(heap, &f));
  CHECK_DESTROY(heap);
  CHECK_FATE(f, 300, 300);
}

static void release_owned(void *reference, tn_heap *heap) {
  tn_value_free(heap, *(tn_value *)reference);
}

static void a_reference_that_a_hook_releases_is_no_leak(void) {
  static const tn_native_info OWNER = {sizeof OWNER, "owner", NULL, release_owned};
  fate f = {0};
  tn_heap *heap = recorded_heap(0);
  tn_value owned = mortal(heap, &f);
  keep_in_realm(heap, "owner", hooked_by(heap, &OWNER, &owned));
  CHECK_DESTROY(heap);
  CHECK_FATE(f, 1, 1);
}

/* Each of these objects, as it dies, makes `litter` more, until `to_make` have been made. */
typedef struct {
  long to_make, made, finalized, freed;
  int litter, way;
  bool by_hook;
} breed;

static void bear(tn_heap *heap, breed *b, int count);

HANDLER(breed_in_finalizer) {
  breed *b = info->data;
  b->finalized++;
  bear(heap, b, b->litter);
  return NO_VALUE;
}

static void breed_in_hook(void *data, tn_heap *heap) {
  breed *b = data;
  b->freed++;
  if (b->by_hook)
    bear(heap, b, b->litter);
}

static const tn_native_info BREED = {sizeof BREED, "breed", NULL, breed_in_hook};

static TN_OWNED tn_value offspring(tn_heap *heap, breed *b) {
  tn_value object = tn_object(heap);
  if (tn_ok(heap, tn_object_set_native(heap, object, &BREED, b)))
    b->made++;
  if (!b->by_hook) {
    tn_value function = tn_function(heap, breed_in_finalizer, b);
    tn_value_free(heap, tn_object_set_finalizer(heap, object, function));
    tn_value_free(heap, function);
  }
  return object;
}

static void bear(tn_heap *heap, breed *b, int count) {
  for (int i = 0; i < count && b->made < b->to_make; i++)
    if (b->way == BY_CYCLE)
      drop_as_cycle(heap, offspring(heap, b));
    else
      tn_value_free(heap, offspring(heap, b));
}

static const long ENDLESS = 1L << 40;

static void what_finalizers_make_at_destroy_is_finalized_too(void) {
  for (int way = 0; way < WAYS; way++)
    for (int litter = 1; litter <= 2; litter++) {
      breed b = {.to_make = 15, .litter = litter, .way = way};
      tn_heap *heap = recorded_heap(0);
      keep_in_realm(heap, "first", offspring(heap, &b));
      CHECK_DESTROY(heap);
      CHECK(b.made == 15 && b.finalized == 15 && b.freed == 15);
    }
}

static void a_runaway_at_destroy_is_stopped_and_reported_and_every_hook_runs(void) {
  for (int way = 0; way < WAYS; way++)
    for (int litter = 1; litter <= 3; litter++)
      for (int by_hook = 0; by_hook < 2; by_hook++) {
        /* Hooks that breed by count get a whole allowance in each round: millions in all. */
        if (by_hook && way == BY_COUNT && litter > 1)
          continue;
        breed b = {.to_make = ENDLESS, .litter = litter, .way = way, .by_hook = by_hook};
        tn_heap *heap = recorded_heap(0);
        keep_in_realm(heap, "first", offspring(heap, &b));
        CHECK_EQ(tn_heap_destroy(heap), 0);
        CHECK_REPORTS(1, TN_REPORT_RUNAWAY, "no more finalizers");
        CHECK_EQ(b.freed, b.made);
      }
}

/* With one object a round, the finalizers that run are the rounds whose limit is above one. */
static void the_limit_starts_at_twice_the_entries_and_shrinks_by_a_quarter(void) {
  for (int padding = 0; padding <= 5000; padding += 2500) {
    breed b = {.to_make = ENDLESS, .litter = 1};
    tn_heap *heap = recorded_heap(0);
    tn_value array = tn_array(heap);
    for (int i = 0; i < padding; i++) {
      tn_value item = tn_object(heap);
      CHECK_OK(tn_array_push(heap, array, item));
      tn_value_free(heap, item);
    }
    keep_in_realm(heap, "padding", array);
    keep_in_realm(heap, "first", offspring(heap, &b));
    uint64_t entries = holdings_of(heap).values;
    long rounds = 0;
    for (uint64_t limit = 2 * (entries < 256 ? 256 : entries); limit > 1; limit = limit * 3 / 4)
      rounds++;
    CHECK_EQ(tn_heap_destroy(heap), 0);
    CHECK_REPORTS(1, TN_REPORT_RUNAWAY, "finalizers");
    CHECK_EQ(b.finalized, rounds);
  }
}

static void a_runaway_cannot_hang_a_release(tn_heap *heap) {
  for (int litter = 1; litter <= 2; litter++)
    for (int by_hook = 0; by_hook < 2; by_hook++) {
      breed b = {.to_make = ENDLESS, .litter = litter, .by_hook = by_hook};
      holdings before = holdings_of(heap);
      CHECK_MISUSE(bear(heap, &b, 1), TN_REPORT_RUNAWAY, "tn_gc_collect");
      CHECK(b.freed < b.made);
      CHECK_OK(tn_object(heap));
      b.to_make = 0;
      tn_gc_collect(heap);
      CHECK_EQ(b.freed, b.made);
      CHECK_EQ(b.finalized, by_hook ? 0 : b.made);
      CHECK_HOLDINGS(before);
    }
  CHECK_EQ(tn_heap_stat(heap, TN_STAT_MISUSES), 0);
}

static void a_runaway_cannot_hang_a_collection(tn_heap *heap) {
  for (int litter = 1; litter <= 2; litter++)
    for (int by_hook = 0; by_hook < 2; by_hook++) {
      breed b = {.to_make = ENDLESS, .litter = litter, .way = BY_CYCLE, .by_hook = by_hook};
      holdings before = holdings_of(heap);
      bear(heap, &b, 1);
      tn_gc_collect(heap);
      CHECK(b.made > 1);
      while (tn_gc_step(heap, 100))
        continue;
      b.to_make = 0;
      tn_gc_collect(heap);
      CHECK_EQ(b.freed, b.made);
      CHECK_HOLDINGS(before);
    }
}

static struct {
  tn_value saved;
  bool playing;
} rally;

/* Rescues its object, and so drops the other one. */
HANDLER(swap_places) {
  if (rally.playing) {
    tn_value_free(heap, rally.saved);
    rally.saved = tn_value_copy(heap, argv[0]);
  }
  return NO_VALUE;
}

static void endless_rescues_that_allocate_nothing_are_a_runaway_too(tn_heap *heap) {
  holdings before = holdings_of(heap);
  rally.playing = true;
  rally.saved = finalized_by(heap, swap_places, NULL);
  CHECK_MISUSE(tn_value_free(heap, finalized_by(heap, swap_places, NULL)), TN_REPORT_RUNAWAY, "");
  rally.playing = false;
  tn_value_free(heap, rally.saved);
  tn_gc_collect(heap);
  CHECK_HOLDINGS(before);
}

static void destroy_ends_a_runaway_that_was_put_off(void) {
  breed b = {.to_make = ENDLESS, .litter = 1};
  tn_heap *heap = recorded_heap(0);
  CHECK_MISUSE(bear(heap, &b, 1), TN_REPORT_RUNAWAY, "");
  CHECK_EQ(tn_heap_destroy(heap), 0);
  CHECK_REPORTS(1, TN_REPORT_RUNAWAY, "no more finalizers");
  CHECK_EQ(b.freed, b.made);
}

static void cleanup_that_never_ends(void *memory, tn_heap *heap) {
  long *calls = *(long **)memory;
  if (++*calls == 3000000)
    FAIL("the cleanups were never stopped");
  long **next = tn_scratch_alloc(heap, sizeof *next);
  if (next) {
    *next = calls;
    tn_scratch_set_cleanup(heap, next, cleanup_that_never_ends);
  }
}

static void a_runaway_of_scratch_cleanups_cannot_hang_destroy(void) {
  long calls = 0;
  tn_heap *heap = recorded_heap(0);
  cleanup_that_never_ends(&(long *){&calls}, heap);
  CHECK_EQ(tn_heap_destroy(heap), 0);
  CHECK(last_report.unclaimed > 0);
  CHECK_REPORTS(last_report.unclaimed, TN_REPORT_RUNAWAY, "");
}

static void destroy_ignores_the_limit_and_the_interrupt(void) {
  breed b = {.to_make = 5, .litter = 1};
  tn_heap *heap = recorded_heap(0);
  keep_in_realm(heap, "first", offspring(heap, &b));
  tn_heap_set_limit(heap, 1);
  tn_heap_interrupt(heap);
  CHECK_DESTROY(heap);
  CHECK_EQ(b.finalized, 5);
}

/* A collection gives up after some thousands of rounds that gain nothing. */
enum { MOST_GENERATIONS = 20000 };

HANDLER(breed_and_collect) {
  long *generations = info->data;
  if (*generations < 0)
    return NO_VALUE;
  CHECK(++*generations < MOST_GENERATIONS);
  let_die(heap, finalized_by(heap, breed_and_collect, generations), BY_CYCLE);
  return NO_VALUE;
}

static void a_finalizer_that_breeds_and_collects_cannot_hang_a_collection_or_steps(tn_heap *heap) {
  for (int by_steps = 0; by_steps < 2; by_steps++) {
    long generations = 0;
    drop_as_cycle(heap, finalized_by(heap, breed_and_collect, &generations));
    if (by_steps)
      while (tn_gc_step(heap, 0))
        continue;
    else
      tn_gc_collect(heap);
    CHECK(generations > 1);
    generations = -1;
    tn_gc_collect(heap);
  }
}

int main(void) {
  RUN_ALONE(destroy_forces_every_finalizer_reachable_or_not);
  RUN_ALONE(a_rescued_object_is_finalized_at_destroy_at_the_latest_and_cannot_be_rescued);
  RUN_ALONE(every_finalizer_runs_before_any_hook_at_destroy);
  RUN_ALONE(a_reference_that_a_hook_releases_is_no_leak);
  RUN_ALONE(what_finalizers_make_at_destroy_is_finalized_too);
  RUN_ALONE(a_runaway_at_destroy_is_stopped_and_reported_and_every_hook_runs);
  RUN_ALONE(the_limit_starts_at_twice_the_entries_and_shrinks_by_a_quarter);
  RUN(a_runaway_cannot_hang_a_release);
  RUN(a_runaway_cannot_hang_a_collection);
  RUN(endless_rescues_that_allocate_nothing_are_a_runaway_too);
  RUN_ALONE(destroy_ends_a_runaway_that_was_put_off);
  RUN_ALONE(a_runaway_of_scratch_cleanups_cannot_hang_destroy);
  RUN_ALONE(destroy_ignores_the_limit_and_the_interrupt);
  RUN(a_finalizer_that_breeds_and_collects_cannot_hang_a_collection_or_steps);
}
