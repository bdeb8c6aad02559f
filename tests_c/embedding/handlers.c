/* The host's signal handlers run, whenever and however they were installed, also while the thread
 * is in Go. This program loads the library itself, so that they can come first. */
#define TN_LIBRARY tenure
#include <tenure/dlopen.h>

#include "process.h"
#include "storm.h"
#include "work.h"
#include <execinfo.h>
#include <sys/mman.h>
#include <sys/time.h>

tn_library tenure;

static struct {
  int number, flags;
  bool early;
} plan;

static void load(void) { CHECK(tn_library_open(&tenure, TENURE_PATH)); }

static tn_heap *open_heap_with(void (*install)(void)) {
  if (plan.early)
    install();
  load();
  tn_heap *heap = recorded_heap(0);
  if (!plan.early)
    install();
  return heap;
}

static void install_storm(void) { handle_storm(plan.number, plan.flags); }

/* Go would shrink the goroutine's stack in the collections that the heavy work brings about. */
static void a_handler_runs_while_the_thread_is_in_go(void) {
  tn_heap *heap = open_heap_with(install_storm);
  start_storm(plan.number, plan.flags);
  heavy_work(heap);
  for (storm.in_go = 0; storm.in_go < 50;)
    work(heap);
  stop_storm();
  CHECK_DESTROY(heap);
}

static void *work_in_storm(void *unused) {
  start_storm(SIGPROF, 0);
  while (storm.in_go < 3)
    work_in_new_heap();
  stop_storm();
  return unused;
}

static void a_handler_runs_during_the_start_and_a_first_entry(void) {
  handle_storm(SIGPROF, 0);
  load();
  pthread_t threads[32];
  for (size_t i = 0; i < COUNT(threads); i++)
    threads[i] = spawn(work_in_storm, NULL);
  for (size_t i = 0; i < COUNT(threads); i++)
    join(threads[i]);
}

static const tn_form *nesting;
static int levels;

static tn_value nest_deeper(void *data, tn_heap *heap) {
  for (storm.in_go = 0; !storm.in_go;)
    CHECK_OK(tn_json_parse(heap, "[[1]]", 5));
  if (++levels < 300)
    CHECK_STRING(tn_custom(heap, nesting, data), "text");
  return string_of(heap, "text");
}

static void a_handler_has_its_room_beneath_nested_callbacks(void) {
  static const tn_form_info info = {sizeof info, "nesting", .update_string = nest_deeper};
  tn_heap *heap = open_heap_with(install_storm);
  nesting = tn_form_register(heap, &info);
  start_storm(plan.number, plan.flags);
  CHECK_STRING(nest_deeper(&levels, heap), "text");
  stop_storm();
  heavy_work(heap);
  CHECK_DESTROY(heap);
}

static volatile sig_atomic_t samples;

static void take_sample(int number) {
  void *frames[32];
  samples += number == SIGPROF && backtrace(frames, COUNT(frames)) > 0;
}

static void a_profiler_can_unwind_from_go(void) {
  void *first[1];
  backtrace(first, 1); /* loads the unwinder, which a handler must not do */
  load();
  tn_heap *heap = recorded_heap(0);
  signal(SIGPROF, take_sample);
  CHECK_EQ(setitimer(ITIMER_PROF, &(struct itimerval){{0, 1000}, {0, 1000}}, NULL), 0);
  while (samples < 20)
    work(heap);
  CHECK_DESTROY(heap);
}

static volatile char *guarded;
static volatile sig_atomic_t faults;

static void unguard(int number, siginfo_t *info, void *context) {
  (void)number, (void)context;
  if (info->si_addr != guarded)
    _exit(9);
  faults++;
  mprotect((void *)guarded, 4096, PROT_READ | PROT_WRITE);
}

static void install_unguard(void) {
  struct sigaction action = {.sa_sigaction = unguard, .sa_flags = SA_SIGINFO | plan.flags};
  CHECK_EQ(sigaction(SIGSEGV, &action, NULL), 0);
}

static void guard(void) {
  guarded = mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  CHECK(guarded != MAP_FAILED);
}

static void touch_guarded(tn_heap *heap, const tn_report *report, void *data) {
  (void)heap, (void)report, (void)data;
  guard();
  *guarded = 1;
}

static void fault_beneath_go(tn_heap *heap) {
  tn_heap_set_report_handler(heap, touch_guarded, NULL);
  CHECK_EQ(tn_array_length(heap, NO_VALUE), 0);
}

/* As a host with a write barrier or a lazily filled buffer has them. */
static void a_real_fault_reaches_the_host_from_anywhere(void) {
  tn_heap *heap = open_heap_with(install_unguard);
  touch_guarded(heap, NULL, NULL);
  CHECK_EQ(faults, 1);
  fault_beneath_go(heap);
  CHECK_EQ(faults, 2);
  guard();
  CHECK_THROWS(tn_json_parse(heap, (const char *)guarded, 8), TN_ERROR_SYNTAX, "");
  CHECK_EQ(faults, 3);
  work(heap);
  CHECK_DESTROY(heap);
}

static volatile sig_atomic_t broken_pipes;

static void count_broken_pipe(int number) { broken_pipes += number == SIGPIPE; }

static void install_pipe_counter(void) {
  struct sigaction action = {.sa_handler = count_broken_pipe, .sa_flags = plan.flags};
  CHECK_EQ(sigaction(SIGPIPE, &action, NULL), 0);
}

static void break_pipe(tn_heap *heap, const tn_report *report, void *data) {
  (void)heap, (void)report, (void)data;
  int ends[2];
  CHECK_EQ(pipe(ends), 0);
  close(ends[0]);
  CHECK_EQ(write(ends[1], "x", 1), -1);
  close(ends[1]);
}

static void a_broken_pipe_reaches_the_host(void) {
  tn_heap *heap = open_heap_with(install_pipe_counter);
  break_pipe(heap, NULL, NULL);
  tn_heap_set_report_handler(heap, break_pipe, NULL);
  CHECK_EQ(tn_array_length(heap, NO_VALUE), 0);
  CHECK_EQ(broken_pipes, 2);
  CHECK_DESTROY(heap);
}

static void with_no_handler_a_broken_pipe_kills(void) {
  signal(SIGPIPE, SIG_DFL);
  load();
  break_pipe(recorded_heap(0), NULL, NULL);
}

static void with_no_handler_a_fault_kills(void) {
  load();
  touch_guarded(recorded_heap(0), NULL, NULL);
}

static void with_no_handler_a_fault_in_a_callback_kills(void) {
  load();
  fault_beneath_go(recorded_heap(0));
}

static void with_no_handler_a_sent_sigsegv_kills(void) {
  load();
  work_in_new_heap();
  raise(SIGSEGV);
}

static void with_no_handler_a_nil_pointer_in_go_is_a_report(void) {
  load();
  tn_heap *heap = recorded_heap(0);
  CHECK_REFUSED(tn_json_parse(heap, (const char *)8, 8), TN_REPORT_INTERNAL, "nil pointer");
  work(heap);
  CHECK_DESTROY(heap);
}

int main(void) {
  static const int numbers[] = {SIGSEGV, SIGPIPE, SIGPROF, SIGURG};
  for (int way = 0; way < 4; way++) {
    plan.early = way & 1;
    plan.flags = way & 2 ? SA_ONSTACK : 0;
    for (size_t i = 0; i < COUNT(numbers); i++) {
      plan.number = numbers[i];
      printf("%s, installed %s loading, with%s SA_ONSTACK\n", strsignal(plan.number),
             plan.early ? "before" : "after", plan.flags ? "" : "out");
      fflush(stdout);
      CASE(a_handler_runs_while_the_thread_is_in_go);
    }
    CASE(a_real_fault_reaches_the_host_from_anywhere);
    CASE(a_broken_pipe_reaches_the_host);
  }
  plan.flags = 0;
  CASE(a_handler_has_its_room_beneath_nested_callbacks);
  CASE(a_handler_runs_during_the_start_and_a_first_entry);
  CASE(a_profiler_can_unwind_from_go);
  CASE_ENDS(with_no_handler_a_broken_pipe_kills, -SIGPIPE, "");
  CASE_ENDS(with_no_handler_a_fault_kills, -SIGSEGV, "");
  CASE_ENDS(with_no_handler_a_fault_in_a_callback_kills, -SIGSEGV, "");
  CASE_ENDS(with_no_handler_a_sent_sigsegv_kills, -SIGSEGV, "");
  CASE(with_no_handler_a_nil_pointer_in_go_is_a_report);
}
