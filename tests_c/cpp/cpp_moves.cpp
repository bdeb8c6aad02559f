/* tenure.hpp: on the heap's thread, references move between tracked objects with no rule. */
/* variants: linked asan */
#include "check.h"
#include "seeded_dice.h"
#include <list>
#include <tenure.hpp>
#include <vector>

static long emptied, traces;

struct Canary : tn::Counted<Canary> {
  ~Canary() { emptied++; }
};

/* A task has one link, in whichever member the test is about. */
template <bool counted> struct Task : tn::Tracked<Task<counted>> {
  static constexpr bool counted_moves = counted;

  tn::Ref<Task> ref;
  tn::Value value;
  std::vector<tn::Ref<Task>> vector;
  std::list<tn::Value> list;
  tn::Ref<Canary> canary = tn::Ref<Canary>::adopt(new Canary);

  auto members() { return traces++, std::tie(ref, value, vector, list, canary); }
};

using Free = Task<false>;
using Counting = Task<true>;

/* With no time to spend, a step does the least work that it can, and so the same in every run. */
static bool step(tn_heap *heap) { return tn_gc_step(heap, 0); }

/* Rotates a live run queue between the steps of rounds that read all of it. `link` gives a task its
 * successor, and `move` passes one task's link to another, changing no count. */
template <class T, class Link, class Move> static void rotate(tn_heap *heap, Link link, Move move) {
  constexpr size_t length = 300;
  tn::Type<T> tasks(heap, "Task");
  T head, spare; /* never tracked, so their links are held from outside */
  std::vector<T *> queue;
  for (size_t i = 0; i < length; i++) {
    tn::Ref<T> task = tasks.make();
    link(tasks, i ? *queue.back() : head, task);
    queue.push_back(task.get());
  }
  dice d = {1};
  emptied = 0;
  for (size_t first = 0, rounds = 0; rounds < 40; rounds += !step(heap)) {
    CHECK_EQ(emptied, 0);
    for (size_t turns = roll(&d, length); turns; turns--, first++) {
      move(head, spare);
      move(*queue[first % length], head);
      move(spare, *queue[(first + length - 1) % length]);
    }
  }
  CHECK_EQ(emptied, 0);
}

static void a_value_may_be_moved(tn_heap *heap) {
  rotate<Free>(
      heap, [](auto tasks, Free &from, auto to) { from.value = tasks.wrap(to); },
      [](Free &from, Free &to) { to.value = std::move(from.value); });
}

static void a_container_of_refs_may_be_swapped(tn_heap *heap) {
  rotate<Free>(
      heap, [](auto, Free &from, auto to) { from.vector = {to}; },
      [](Free &from, Free &to) { to.vector.swap(from.vector); });
}

static void a_list_of_values_may_be_spliced(tn_heap *heap) {
  rotate<Free>(
      heap, [](auto tasks, Free &from, auto to) { from.list = {tasks.wrap(to)}; },
      [](Free &from, Free &to) { to.list.splice(to.list.end(), from.list); });
}

static void the_move_of_a_ref_keeps_the_promise_to_count(tn_heap *heap) {
  rotate<Counting>(
      heap, [](auto, Counting &from, auto to) { from.ref = to; },
      [](Counting &from, Counting &to) { to.ref = std::move(from.ref); });
}

/* The most tasks that one step reads while a dead ring is collected. */
template <class T> static long longest_reading(tn_heap *heap, const char *name, long length) {
  tn::Type<T> tasks(heap, name);
  tn::Ref<T> first = tasks.make(), last = first;
  for (long i = 1; i < length; i++)
    last = last->ref = tasks.make();
  last->ref = std::move(first);
  last.reset();
  emptied = 0;
  long most = 0;
  for (bool more = true; more; most = std::max(most, traces)) {
    traces = 0;
    more = step(heap);
  }
  CHECK_EQ(emptied, length);
  return most;
}

static void a_class_that_counts_its_moves_is_read_in_slices(tn_heap *heap) {
  constexpr long length = 10000;
  CHECK(longest_reading<Free>(heap, "Free", length) >= length);
  CHECK(longest_reading<Counting>(heap, "Counting", length) < length / 4);
}

int main() {
  RUN(a_value_may_be_moved);
  RUN(a_container_of_refs_may_be_swapped);
  RUN(a_list_of_values_may_be_spliced);
  RUN(the_move_of_a_ref_keeps_the_promise_to_count);
  RUN(a_class_that_counts_its_moves_is_read_in_slices);
}
