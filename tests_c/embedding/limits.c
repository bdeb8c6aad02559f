/* Under any limit on addresses or locked memory, the library works or says why it cannot. */
#include "process.h"
#include "work.h"
#include <sys/mman.h>

#define MIB ((rlim_t)1 << 20)

static rlim_t room;

static void set_limit(int resource, rlim_t bytes) {
  struct rlimit limit;
  CHECK_EQ(getrlimit(resource, &limit), 0);
  limit.rlim_cur = bytes < limit.rlim_max ? bytes : limit.rlim_max;
  CHECK_EQ(setrlimit(resource, &limit), 0);
}

static void work_unless_refused(void) {
  tn_heap *heap = tn_heap_new(NULL);
  if (!heap)
    exit(3);
  work(heap);
  /* The start makes sure of room for the collector's threads on up to 8 processors. */
  if (sysconf(_SC_NPROCESSORS_ONLN) <= 8)
    heavy_work(heap);
  CHECK_EQ(tn_heap_destroy(heap), 0);
}

static void work_in_room(void) {
  set_limit(RLIMIT_AS, room);
  work_unless_refused();
}

/* The search ends on both sides of the least limit, where Go is the most likely to run short. */
static void every_limit_on_addresses_works_or_is_refused(void) {
  rlim_t refused = 0, works = 65536 * MIB;
  while (works - refused > MIB) {
    room = (refused + works) / 2;
    ending end = in_child_of(fork, work_in_room);
    check_ending(CHECK_HERE("a limit"), end, end.status ? 3 : 0,
                 end.status ? "refused memory" : "");
    *(end.status ? &refused : &works) = room;
  }
  CHECK(refused > 0 && works < 65536 * MIB);
  printf("the least ulimit -v is %llu KiB\n", (unsigned long long)works >> 10);
}

static void a_refused_start_can_be_tried_again(void) {
  set_limit(RLIMIT_AS, 256 * MIB);
  CHECK(!tn_heap_new(NULL));
  CHECK(!tn_ok(NULL, tn_object(NULL)));
  CHECK_EQ(own_status("Threads:"), 1);
  set_limit(RLIMIT_AS, RLIM_INFINITY);
  work_in_new_heap();
}

static void running_out_later_is_an_exception(void) {
  tn_heap *heap = recorded_heap(0);
  heavy_work(heap);
  tn_value array = MUST(tn_array(heap));
  set_limit(RLIMIT_AS, (rlim_t)own_status("VmSize:") * 1024 + 256 * MIB);
  CHECK_THROWS(tn_array_set(heap, array, 100000000, array), TN_ERROR_MEMORY, "");
  work(heap);
  tn_value_free(heap, array);
  CHECK_DESTROY(heap);
}

/* Root is exempt from the limit on locked memory. */
static void a_low_limit_on_locked_memory_is_refused(void) {
  set_limit(RLIMIT_MEMLOCK, 8 * MIB);
  CHECK(geteuid() != 0 || setuid(65534) == 0);
  CHECK_EQ(mlockall(MCL_FUTURE), 0);
  work_unless_refused();
}

/* Locked pages cannot be discarded, so nothing may count on that to zero them. */
static void locked_memory_works(void) {
  tn_heap *heap = recorded_heap(0);
  if (mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) != 0) {
    puts("not tried: locking all memory takes CAP_IPC_LOCK, or ulimit -l unlimited");
    return;
  }
  heavy_work(heap);
  for (int i = 0; i < 600; i++)
    work_in_new_heap();
  CHECK_DESTROY(heap);
}

int main(void) {
  CASE(every_limit_on_addresses_works_or_is_refused);
  CASE_ENDS(a_refused_start_can_be_tried_again, 0, "ulimit -v");
  CASE(running_out_later_is_an_exception);
  CASE_ENDS(a_low_limit_on_locked_memory_is_refused, 3, "ulimit -l");
  CASE(locked_memory_works);
}
