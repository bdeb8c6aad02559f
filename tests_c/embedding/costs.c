/* Prints what the Go runtime costs a host. Times are CPU time, and the least of several runs. */
#include "process.h"
#include "work.h"
#include <time.h>
#include <ucontext.h>

enum { RUNS = 15, ENTRIES = 20000, THREADS = 200 };

static tn_heap *heap;

static double cpu_ns(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static double least_ns(clockid_t clock, void (*body)(void), int times) {
  double least = 0;
  for (int run = 0; run < RUNS; run++) {
    double start = cpu_ns(clock);
    for (int i = 0; i < times; i++)
      body();
    double each = (cpu_ns(clock) - start) / times;
    least = !run || each < least ? each : least;
  }
  return least;
}

/* This is the call with the least to do there. */
static void enter_go(void) { CHECK(tn_gc_tune(heap, TN_GC_AUTOMATIC, 1)); }

static void time_entries(void) {
  uint64_t before = tn_heap_stat(heap, TN_STAT_CORE_ENTRIES);
  printf("%.0f ns\n", least_ns(CLOCK_THREAD_CPUTIME_ID, enter_go, ENTRIES));
  CHECK(tn_heap_stat(heap, TN_STAT_CORE_ENTRIES) - before >= ENTRIES);
}

static void time_entries_on_fiber(void) {
  static char stack[64 << 10];
  ucontext_t fiber, back;
  getcontext(&fiber);
  fiber.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
  fiber.uc_link = &back;
  makecontext(&fiber, time_entries, 0);
  swapcontext(&back, &fiber);
}

static void *enter_if(void *asked) {
  if (asked)
    enter_go();
  return NULL;
}

static void run_idle_thread(void) { join(spawn(enter_if, NULL)); }

static void run_entering_thread(void) { join(spawn(enter_if, heap)); }

static pthread_barrier_t barrier;

static void *work_and_stay(void *asked) {
  if (asked) {
    tn_heap_lock(heap);
    work(heap);
    tn_heap_unlock(heap);
  }
  pthread_barrier_wait(&barrier);
  pthread_barrier_wait(&barrier);
  return NULL;
}

static double resident_kib_per_thread(void *works) {
  pthread_t threads[THREADS];
  long before = own_status("VmRSS:");
  pthread_barrier_init(&barrier, NULL, THREADS + 1);
  for (int i = 0; i < THREADS; i++)
    threads[i] = spawn(work_and_stay, works);
  pthread_barrier_wait(&barrier);
  long after = own_status("VmRSS:");
  pthread_barrier_wait(&barrier);
  for (int i = 0; i < THREADS; i++)
    join(threads[i]);
  pthread_barrier_destroy(&barrier);
  return (double)(after - before) / THREADS;
}

static void print_footprint(const char *when) {
  printf("%s: %ld threads, %ld KiB resident (%ld anonymous), %ld MiB of addresses\n", when,
         own_status("Threads:"), own_status("VmRSS:"), own_status("RssAnon:"),
         own_status("VmSize:") >> 10);
}

int main(void) {
  print_footprint("loaded");
  double start = cpu_ns(CLOCK_PROCESS_CPUTIME_ID);
  heap = recorded_heap(0);
  printf("the first heap: %.1f ms\n", (cpu_ns(CLOCK_PROCESS_CPUTIME_ID) - start) / 1e6);
  print_footprint("with one heap");
  printf("an entry into Go: "), time_entries();
  printf("the same from a fiber: "), time_entries_on_fiber();
  heavy_work(heap);
  print_footprint("after Go has collected");
  double idle = least_ns(CLOCK_PROCESS_CPUTIME_ID, run_idle_thread, THREADS);
  printf("a thread's first entry and its end: %.0f us\n",
         (least_ns(CLOCK_PROCESS_CPUTIME_ID, run_entering_thread, THREADS) - idle) / 1e3);
  idle = resident_kib_per_thread(NULL);
  printf("a live thread that has entered: %.0f KiB resident\n",
         resident_kib_per_thread(heap) - idle);
  sleep(1);
  start = cpu_ns(CLOCK_PROCESS_CPUTIME_ID);
  sleep(2);
  printf("at rest: %.0f us a second\n", (cpu_ns(CLOCK_PROCESS_CPUTIME_ID) - start) / 2e3);
  CHECK_DESTROY(heap);
}
