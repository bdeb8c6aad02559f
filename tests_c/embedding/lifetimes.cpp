// The library works from the first constructor to the last destructor, of a process and of a
// thread.
#include "process.h"
#include "work.h"
#include <climits>
#include <vector>

namespace {

// The cases about the process run it again, with the name of a moment in the environment.
void work_if_asked(const char *moment) {
  const char *asked = getenv("MOMENT");
  if (!asked || !strstr(asked, moment))
    return;
  work_in_new_heap();
  fprintf(stderr, "%s;", moment);
}

__attribute__((constructor(102))) void first_constructor() { work_if_asked("constructor"); }
__attribute__((destructor(102))) void last_destructor() { work_if_asked("destructor"); }

struct Global {
  Global() { work_if_asked("global-made"); }
  ~Global() { work_if_asked("global-gone"); }
} global;

const char *moments;

void run_again() {
  setenv("MOMENT", moments, 1);
  execl("/proc/self/exe", "lifetimes", static_cast<char *>(nullptr));
  FAIL("exec");
}

void any_moment_can_be_that_of_the_first_call() {
  for (const char *moment :
       {"constructor;", "global-made;", "atexit;", "global-gone;", "destructor;",
        "constructor;global-made;atexit;global-gone;destructor;"}) {
    moments = moment;
    CHECK_CHILD(run_again, 0, moment);
  }
}

tn_heap *shared;

void destroy_shared() {
  work(shared);
  CHECK_DESTROY(shared);
  fputs("destroyed", stderr);
}

void a_heap_can_be_destroyed_at_exit() {
  atexit(destroy_shared);
  shared = recorded_heap(0);
  CHECK(tn_gc_start_background(shared, 0));
}

void *work_for_ever(void *barrier) {
  tn_heap *heap = tn_heap_new(nullptr);
  pthread_barrier_wait(static_cast<pthread_barrier_t *>(barrier));
  for (;;)
    work(heap);
}

void exit_does_not_wait_for_threads_in_the_library() {
  static pthread_barrier_t barrier;
  pthread_barrier_init(&barrier, nullptr, 2);
  shared = recorded_heap(0);
  CHECK(tn_gc_start_background(shared, 0));
  spawn(work_for_ever, &barrier);
  pthread_barrier_wait(&barrier);
}

void add_item() {
  tn_heap *heap = shared;
  tn_heap_lock(heap);
  tn_value realm = tn_heap_realm(heap), items = get_named(heap, realm, "items");
  tn_value item = MUST(tn_json_parse(heap, "7", 1));
  CHECK_OK(tn_array_push(heap, items, item));
  for (tn_value value : {realm, items, item})
    tn_value_free(heap, value);
  tn_heap_unlock(heap);
}

void open_items() {
  tn_heap *heap = shared = recorded_heap(0);
  tn_value realm = tn_heap_realm(heap);
  give_named(heap, realm, "items", tn_array(heap));
  tn_value_free(heap, realm);
}

void close_items(size_t expected) {
  tn_heap *heap = shared;
  tn_value realm = tn_heap_realm(heap), items = get_named(heap, realm, "items");
  CHECK_EQ(tn_array_length(heap, items), expected);
  tn_value_free(heap, items);
  tn_value_free(heap, realm);
  CHECK_DESTROY(heap);
}

void run_threads(int batches, int at_once, void *(*body)(void *)) {
  std::vector<pthread_t> threads(at_once);
  for (int i = 0; i < batches; i++) {
    for (pthread_t &thread : threads)
      thread = spawn(body, nullptr);
    for (pthread_t thread : threads)
      join(thread);
  }
}

void *add_one(void *) {
  add_item();
  return nullptr;
}

// A thread that kept its goroutine would leave 160 KiB of Go's memory behind: 600 MiB in all.
void thousands_of_short_threads_leave_nothing_behind() {
  open_items();
  run_threads(10, 8, add_one);
  long before = own_status("VmData:");
  run_threads(500, 8, add_one);
  CHECK(own_status("VmData:") - before < 150 << 10);
  close_items(510 * 8);
}

pthread_barrier_t everyone;

void *add_with_everyone(void *) {
  pthread_barrier_wait(&everyone);
  CHECK_EQ(tn_heap_destroy(tn_heap_new(nullptr)), 0);
  add_item();
  pthread_barrier_wait(&everyone);
  return nullptr;
}

void hundreds_of_threads_can_enter_at_once() {
  open_items();
  pthread_barrier_init(&everyone, nullptr, 300);
  run_threads(1, 300, add_with_everyone);
  close_items(300);
}

struct Local {
  ~Local() { add_item(); }
};

pthread_key_t keys[2];

// Setting the key again brings the destructor back in the next round, after all the others.
void add_in_each_round(void *rounds) {
  add_item();
  if (intptr_t left = reinterpret_cast<intptr_t>(rounds) - 1)
    pthread_setspecific(keys[1], reinterpret_cast<void *>(left));
}

void *leave_destructors(void *) {
  thread_local Local local;
  pthread_setspecific(keys[0], reinterpret_cast<void *>(1));
  pthread_setspecific(keys[1], reinterpret_cast<void *>(PTHREAD_DESTRUCTOR_ITERATIONS));
  return nullptr;
}

void *add_and_leave_destructors(void *) {
  add_item();
  return leave_destructors(nullptr);
}

// One key is older than Go's own and one is younger, so one destructor runs on each side of Go's.
void thread_local_destructors_can_call_in() {
  CHECK_EQ(pthread_key_create(&keys[0], add_in_each_round), 0);
  open_items();
  CHECK_EQ(pthread_key_create(&keys[1], add_in_each_round), 0);
  run_threads(10, 4, leave_destructors);
  run_threads(10, 4, add_and_leave_destructors);
  close_items(80 * (2 + PTHREAD_DESTRUCTOR_ITERATIONS) + 40);
}

void work_on_small_stack(tn_heap *) { work_in_new_heap(); }

void a_thread_with_a_small_stack_can_be_the_first() {
  on_stack_of(64, work_on_small_stack, nullptr);
  work_in_new_heap();
}

} // namespace

int main() {
  if (getenv("MOMENT"))
    return atexit([] { work_if_asked("atexit"); });
  CASE(any_moment_can_be_that_of_the_first_call);
  CASE_ENDS(a_heap_can_be_destroyed_at_exit, 0, "destroyed");
  CASE(exit_does_not_wait_for_threads_in_the_library);
  CASE(thousands_of_short_threads_leave_nothing_behind);
  CASE(hundreds_of_threads_can_enter_at_once);
  CASE(thread_local_destructors_can_call_in);
  CASE(a_thread_with_a_small_stack_can_be_the_first);
}
