/* Usage: soak SECONDS
 *
 * Does a little of everything in one heap, which it never collects by hand, and in short-lived
 * heaps on short-lived threads. It prints the most resident memory in each tenth of the time, and
 * fails if that of the second half is a tenth above that of the first. */
#include "host_node.h"
#include <time.h>
#include <unistd.h>

enum { WINDOW = 20000, PERIODS = 10 };

typedef struct {
  tn_value window, proto, thrower;
  const tn_type *type;
  long turn;
} world;

static long finalized;

static tn_value count_finalized(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                                size_t argc) {
  (void)info, (void)argv, (void)argc;
  finalized++;
  return tn_undefined(heap);
}

static tn_value throw_after_work(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                                 size_t argc) {
  (void)info, (void)argc;
  CHECK(tn_scratch_alloc(heap, 300));
  CHECK_KIND(tn_value_copy(heap, tn_temp(heap, tn_json_stringify(heap, argv[0]))), TN_KIND_STRING);
  tn_panic(heap, tn_throw(heap, "on purpose"));
}

/* A cycle through a property, a list, native data and a host object, with a key of its own. */
static TN_OWNED tn_value tangle(tn_heap *heap, world *w) {
  char text[96];
  int length = snprintf(text, sizeof text, "{\"key %ld\":[1,2.5,\"%*ld\"]}", w->turn,
                        (int)(w->turn % 50), w->turn);
  tn_value object = MUST(tn_json_parse(heap, text, (size_t)length)),
           list = string_of(heap, "a {b c} 3");
  CHECK_THROWS(tn_call(heap, w->thrower, NO_VALUE, &object, 1), TN_ERROR_GENERAL, "on purpose");
  CHECK_OK(tn_object_set_proto(heap, object, w->proto));
  CHECK_OK(tn_list_append(heap, &list, object));
  give_named(heap, object, "list", list);
  give_named(heap, object, "weak", tn_weak(heap, object));
  box *data = attach_box(heap, object, &box_info);
  data->node = node_ring(heap, w->type, 2);
  data->node->value = tn_value_copy(heap, object);
  return object;
}

static void use_a_short_heap(tn_heap *heap) {
  (void)heap;
  tn_heap *own = recorded_heap(0);
  tn_value_free(own, object_ring(own, 3000));
  CHECK_DESTROY(own);
}

static void lap(tn_heap *heap, world *w) {
  for (int i = 0; i < 1000; i++, w->turn++) {
    tn_value object = tangle(heap, w);
    CHECK_OK(tn_array_set(heap, w->window, (size_t)(w->turn * 7919 % WINDOW), object));
    tn_value_free_later(heap, object);
  }
  on_stack_of(256, use_a_short_heap, heap);
}

static double resident_mib(void) {
  long pages;
  FILE *statm = fopen("/proc/self/statm", "r");
  CHECK(statm && fscanf(statm, "%*d %ld", &pages) == 1);
  fclose(statm);
  return (double)(pages * sysconf(_SC_PAGESIZE)) / (1 << 20);
}

int main(int argc, char **argv) {
  CHECK(argc == 2);
  tn_heap *heap = recorded_heap(0);
  world w = {tn_array(heap), tn_object(heap), tn_function(heap, throw_after_work, NULL),
             node_type(heap), 0};
  tn_value finalizer = tn_function(heap, count_finalized, NULL);
  CHECK_OK(tn_object_set_finalizer(heap, w.proto, finalizer));
  tn_value_free(heap, finalizer);

  long seconds = atol(argv[1]);
  double most[2] = {0, 0};
  time_t start = time(NULL);
  lap(heap, &w);
  for (int period = 1; seconds && period <= PERIODS; period++) {
    double peak = 0, *half = &most[period > PERIODS / 2];
    do {
      lap(heap, &w);
      double now = resident_mib();
      peak = now > peak ? now : peak;
    } while (time(NULL) - start < seconds * period / PERIODS);
    *half = peak > *half ? peak : *half;
    printf("%4ld s: %6.1f MiB, %ld turns\n", seconds * period / PERIODS, peak, w.turn);
    fflush(stdout);
  }
  CHECK(most[1] <= 1.1 * most[0]);

  tn_value_free(heap, w.window);
  tn_value_free(heap, w.proto);
  tn_value_free(heap, w.thrower);
  CHECK_DESTROY(heap);
  CHECK_EQ(finalized, w.turn + 1);
  CHECK_EQ(census.nodes + census.boxes, 0);
}
