/* A correct host, for ASan, TSan and Valgrind to find nothing in. With an argument it then makes
 * that mistake, which they must still find. */
#include "process.h"
#include "work.h"

static void report_length(tn_heap *heap, const tn_report *report, void *total) {
  (void)heap;
  *(size_t *)total += strlen(report->text) + strlen(report->cause) + strlen(report->made_at);
}

static tn_value fill_scratch(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                             size_t argc) {
  (void)info, (void)argv, (void)argc;
  for (size_t size = 8; size <= 1 << 18; size *= 8)
    memset(tn_scratch_alloc(heap, size), 1, size);
  tn_panic(heap, tn_throw(heap, "done"));
}

/* The threads share nothing, but the memory of one's heap is soon another's. */
static void *use_heaps(void *rounds) {
  for (int i = 0; i < *(int *)rounds; i++) {
    size_t reported = 0;
    tn_heap *heap = tn_heap_new(NULL);
    tn_heap_set_report_handler(heap, report_length, &reported);
    CHECK_EQ(tn_array_length(heap, NO_VALUE), 0);
    CHECK(reported > 0);
    tn_value function = MUST(tn_function(heap, fill_scratch, NULL));
    CHECK_THROWS(tn_call(heap, function, NO_VALUE, NULL, 0), TN_ERROR_GENERAL, "done");
    tn_value_free(heap, function);
    work(heap);
    if (i == 0)
      heavy_work(heap);
    CHECK_EQ(tn_heap_destroy(heap), 0);
  }
  return NULL;
}

static void *open_and_close_heaps(void *unused) {
  for (int i = 0; i < 300; i++)
    CHECK_EQ(tn_heap_destroy(tn_heap_new(NULL)), 0);
  return unused;
}

static void on_two_threads(void *(*body)(void *), void *argument) {
  pthread_t other = spawn(body, argument);
  join(spawn(body, argument));
  join(other);
}

static void heaps_on_other_threads_reuse_memory(void) {
  on_two_threads(use_heaps, &(int){8});
  on_two_threads(open_and_close_heaps, NULL);
}

typedef struct {
  tn_heap *heap;
  tn_value holder, held;
  int mark;
} native;

static int freed;

static void trace_native(void *data, tn_visitor *visitor) {
  tn_visit_value(visitor, ((native *)data)->held);
}

static void free_native(void *data, tn_heap *heap) {
  freed += ((native *)data)->mark;
  tn_value_free(heap, ((native *)data)->held);
  free(data);
}

static const tn_native_info native_info = {sizeof native_info, "native", trace_native, free_native};

static native *new_native(tn_heap *heap) {
  native *data = malloc(sizeof *data);
  *data = (native){heap, MUST(tn_object(heap)), MUST(tn_object(heap)), 0};
  CHECK_OK(tn_object_set_native(heap, data->holder, &native_info, data));
  return data;
}

static void *mark_and_release(void *argument) {
  native *data = argument;
  data->mark = 1;
  tn_value_free_later(data->heap, data->holder);
  return NULL;
}

/* Only the library orders the other thread's write before the free hook's read. */
static void a_value_is_handed_over_by_free_later(tn_heap *heap) {
  pthread_t other = spawn(mark_and_release, new_native(heap));
  while (!freed)
    tn_gc_step(heap, 100), sched_yield();
  join(other);
}

static void *work_under_lock(void *heap) {
  for (int i = 0; i < 10; i++) {
    tn_heap_lock(heap);
    work(heap);
    tn_heap_unlock(heap);
  }
  return NULL;
}

static void threads_share_a_heap_with_the_collector(tn_heap *heap) {
  CHECK(tn_gc_start_background(heap, 0));
  on_two_threads(work_under_lock, heap);
}

/* The only pointers to these blocks are in the heap, which a host need not destroy before exit. */
static void *leave_heap_alive(void *flags) {
  tn_heap *heap = recorded_heap(*(uint32_t *)flags);
  tn_value realm = tn_heap_realm(heap);
  native *data = new_native(heap);
  set_named(heap, data->held, "holder", data->holder);
  set_named(heap, realm, "kept", data->holder);
  tn_value_free(heap, data->holder);
  tn_value_free(heap, realm);
  tn_gc_collect(heap);
  return NULL;
}

static void *volatile escaped;

static void *leak(void *unused) {
  for (int i = 0; i < 10; i++)
    escaped = malloc(100);
  return unused;
}

static void *race(void *unused) {
  tn_heap *heap = tn_heap_new(NULL);
  for (int i = 0; i < 1000; i++)
    escaped = (void *)(uintptr_t)tn_heap_stat(heap, TN_STAT_VALUES);
  return unused;
}

static void overrun(tn_heap *heap, const tn_report *report, void *data) {
  (void)heap, (void)report, (void)data;
  escaped = malloc(8);
  ((volatile char *)escaped)[8] = 1;
}

static void make_mistake(const char *mistake) {
  tn_heap *heap = tn_heap_new(NULL);
  if (strcmp(mistake, "leak") == 0) {
    join(spawn(leak, NULL));
  } else if (strcmp(mistake, "race") == 0) {
    on_two_threads(race, NULL);
  } else {
    tn_heap_set_report_handler(heap, overrun, NULL);
    CHECK_EQ(tn_array_length(heap, NO_VALUE), 0);
  }
}

int main(int argc, char **argv) {
  if (argc > 1) {
    make_mistake(argv[1]);
    return 0;
  }
  RUN_ALONE(heaps_on_other_threads_reuse_memory);
  RUN(a_value_is_handed_over_by_free_later);
  RUN(threads_share_a_heap_with_the_collector);
  join(spawn(leave_heap_alive, &(uint32_t){0}));
  join(spawn(leave_heap_alive, &(uint32_t){TN_OPTION_CHECK}));
}
