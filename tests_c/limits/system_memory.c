/* What heaps take from the system, what they give back, and what they do when it refuses. The
 * figures are the process's, so they mean nothing under a sanitizer. */
/* variants: linked */
#include "lifetimes.h"
#include <sys/resource.h>
#include <unistd.h>

static const long MIB = 1 << 20;

enum { MAPPED, RESIDENT };

static long process_bytes(int figure) {
  long pages[2];
  FILE *file = fopen("/proc/self/statm", "r");
  CHECK(file && fscanf(file, "%ld %ld", &pages[MAPPED], &pages[RESIDENT]) == 2);
  fclose(file);
  return pages[figure] * sysconf(_SC_PAGESIZE);
}

static void check_growth(long before, long most) {
  long growth = process_bytes(RESIDENT) - before;
  if (growth > most)
    FAIL("resident memory grew by %ld MiB, want at most %ld", growth / MIB, most / MIB);
}

/* Adds small values until the heap has this many bytes. Returns true, or the first exception. */
static TN_OWNED tn_value fill(tn_heap *heap, tn_value *chain, long bytes) {
  static const char text[900];
  for (int i = 0; i % 256 || (long)tn_heap_stat(heap, TN_STAT_BYTES) < bytes; i++) {
    tn_value items[] = {*chain, tn_string(heap, text, 100 + (size_t)i % 9 * 100)};
    tn_value link = tn_list(heap, items, 2);
    tn_value_free(heap, items[1]);
    if (tn_value_is_exception(heap, link))
      return link;
    tn_value_free(heap, *chain);
    *chain = link;
  }
  return tn_boolean(heap, true);
}

static void resident_memory_falls_back_after_a_collection_and_at_destroy(void) {
  long before = process_bytes(RESIDENT);
  tn_heap *heap = recorded_heap(0);
  tn_value chain = NO_VALUE;
  CHECK_OK(fill(heap, &chain, 96 * MIB));
  CHECK(process_bytes(RESIDENT) > before + 90 * MIB);
  tn_value_free(heap, chain);
  tn_gc_collect(heap);
  check_growth(before, 16 * MIB);

  chain = NO_VALUE;
  CHECK_OK(fill(heap, &chain, 64 * MIB));
  CHECK_EQ(tn_heap_destroy(heap), 1);
  CHECK_REPORTS(1, TN_REPORT_LEAK, "");
  check_growth(before, 16 * MIB);
}

enum { HEAPS = 10000 };

static void ten_thousand_heaps_live_at_once_and_share_nothing(void) {
  static tn_heap *heaps[HEAPS];
  static tn_value objects[HEAPS];
  long before = process_bytes(RESIDENT);
  for (int i = 0; i < HEAPS; i++) {
    heaps[i] = recorded_heap(0);
    objects[i] = tn_object(heaps[i]);
    give_named(heaps[i], objects[i], "number", tn_int(heaps[i], i));
  }
  check_growth(before, HEAPS * 64L * 1024);
  for (int i = 0; i < HEAPS; i++) {
    tn_heap *heap = heaps[i];
    CHECK_MISUSE(tn_value_is_object(heap, objects[(i + 1) % HEAPS]), TN_REPORT_FOREIGN, "");
    CHECK_INT(get_named(heap, objects[i], "number"), i);
    drop_as_cycle(heap, objects[i]);
    CHECK_DESTROY(heap);
  }
  check_growth(before, 64 * MIB);
}

static struct rlimit original;

static void leave_room(long bytes) {
  struct rlimit tight = {(rlim_t)(process_bytes(MAPPED) + bytes), original.rlim_max};
  CHECK_EQ(setrlimit(RLIMIT_AS, &tight), 0);
}

static void a_large_block_that_the_system_refuses_changes_nothing(tn_heap *heap) {
  tn_value array = tn_array(heap);
  CHECK_OK(tn_array_set(heap, array, 99999, array));
  holdings before = holdings_of(heap);
  leave_room(32 * MIB);
  CHECK_THROWS(tn_array_set(heap, array, 100 * MIB, array), TN_ERROR_MEMORY, "out of memory");
  CHECK(!tn_scratch_alloc(heap, 256 * MIB));
  CHECK_HOLDINGS(before);
  CHECK_EQ(tn_array_length(heap, array), 100000);
  CHECK_EQ(setrlimit(RLIMIT_AS, &original), 0);
  CHECK(tn_scratch_alloc(heap, 256 * MIB));
  tn_value_free(heap, array);
}

static void when_the_system_has_no_more_a_call_fails_and_a_release_makes_room(tn_heap *heap) {
  holdings before = holdings_of(heap);
  fate f = {0};
  tn_value chain = NO_VALUE, doomed = mortal(heap, &f);
  leave_room(24 * MIB);
  CHECK_THROWS(fill(heap, &chain, 8192 * MIB), TN_ERROR_MEMORY, "out of memory");
  tn_value_free(heap, doomed);
  CHECK_FATE(f, 1, 1);
  tn_value_free(heap, chain);
  chain = NO_VALUE;
  CHECK_OK(fill(heap, &chain, 8 * MIB));
  tn_value_free(heap, chain);
  CHECK_EQ(setrlimit(RLIMIT_AS, &original), 0);
  CHECK_HOLDINGS(before);
}

/* The collector has to work out that these are garbage with no memory to spare. */
static void when_the_system_has_no_more_cycles_are_collected(tn_heap *heap) {
  tn_gc_tune(heap, TN_GC_AUTOMATIC, 0);
  leave_room(24 * MIB);
  while (tn_heap_stat(heap, TN_STAT_FREED_AS_CYCLES) == 0) {
    tn_value array = MUST(tn_array(heap));
    CHECK_OK(tn_array_set(heap, array, 30, array));
    tn_value_free(heap, array);
  }
  CHECK_EQ(setrlimit(RLIMIT_AS, &original), 0);
}

int main(void) {
  CHECK_EQ(getrlimit(RLIMIT_AS, &original), 0);
  RUN(a_large_block_that_the_system_refuses_changes_nothing);
  RUN(when_the_system_has_no_more_a_call_fails_and_a_release_makes_room);
  RUN(when_the_system_has_no_more_cycles_are_collected);
  RUN_ALONE(resident_memory_falls_back_after_a_collection_and_at_destroy);
  RUN_ALONE(ten_thousand_heaps_live_at_once_and_share_nothing);
}
