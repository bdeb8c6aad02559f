/* tenure.hpp: structures of any depth are dropped on a small stack, and shallow ones in order. */
/* variants: linked asan */
#include "check.h"
#include <map>
#include <tenure.hpp>
#include <ucontext.h>
#include <vector>

constexpr int deep = 20000, in_order = 64;
static long alive;

struct Life {
  Life() { alive++; }
  ~Life() { alive--; }
};

template <class T> static tn::Ref<T> fresh() { return tn::Ref<T>::adopt(new T); }

/* Puts `length` new objects before `head`. */
template <class T> static tn::Ref<T> chain(int length, tn::Ref<T> head = nullptr) {
  for (int i = 0; i < length; i++) {
    tn::Ref<T> link = fresh<T>();
    link->next = std::exchange(head, link);
  }
  return head;
}

struct Link : tn::Counted<Link> {
  Life life;
  tn::Ref<Link> next;
};

static void a_million_links_are_dropped(tn_heap *) {
  chain<Link>(1000000).reset();
  CHECK_EQ(alive, 0);
}

struct Any : tn::Counted<Any> {
  Life life;
  tn::Ref<Any> next;
  std::vector<tn::Ref<Any>> children;
  std::map<int, std::optional<tn::Ref<Any>>> named;
  tn::Value value;
  virtual ~Any() = default;
};

static void a_chain_may_run_through_anything(tn_heap *heap) {
  tn::HeapView h = heap;
  tn::Type<Any> anys(heap, "Any");
  constexpr int ways = 6;
  for (int way = 0; way <= ways; way++) {
    tn::Ref<Any> head;
    for (int i = 0; i < deep; i++) {
      tn::Ref<Any> link = anys.make(), next = std::exchange(head, link);
      switch (way == ways ? i % ways : way) {
      case 0:
        link->children = {anys.make(), next, anys.make()};
        break;
      case 1:
        link->named[i] = next;
        break;
      case 2:
        link->value = anys.wrap(next);
        break;
      case 3:
        link->value = h.function([next] {});
        break;
      case 4:
        link->value = h.function([](const tn::Ref<Any> &) {}, next);
        break;
      case 5:
        link->value = h.list(h.function([value = anys.wrap(next)] {}));
        break;
      }
    }
    head.reset();
    CHECK_EQ(alive, 0);
  }
}

static void a_chain_of_lambdas_alone_is_dropped(tn_heap *heap) {
  tn::Value head;
  for (int i = 0; i < deep; i++)
    head = tn::HeapView(heap).function([next = head, link = fresh<Link>()] {});
  head.reset();
  CHECK_EQ(alive, 0);
}

template <int> struct Sort : Any {};

template <int... n> static void add_one_of_each(tn::Ref<Any> &head) {
  for (const tn::Ref<Any> &link : {tn::Ref<Any>(fresh<Sort<n>>())...})
    link->next = std::exchange(head, link);
}

struct Odd;
struct Even : tn::Counted<Even> {
  tn::Ref<Odd> next;
};
struct Odd : tn::Counted<Odd> {
  Life life;
  tn::Ref<Even> next;
};

static void a_chain_may_mix_classes(tn_heap *) {
  tn::Ref<Any> head;
  tn::Ref<Even> even;
  for (int i = 0; i < deep / 4; i++) {
    add_one_of_each<0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17>(head);
    tn::Ref<Odd> odd = fresh<Odd>();
    odd->next = std::exchange(even, fresh<Even>());
    even->next = odd;
  }
  head.reset();
  even.reset();
  CHECK_EQ(alive, 0);
}

struct Node : tn::Tracked<Node> {
  Life life;
  tn::Ref<Node> next;
  tn::Ref<Link> links;
  auto members() { return std::tie(next, links); }
};

/* The collector never knew of the second chain, so it dies by count. */
static void a_chain_of_tracked_objects_is_dropped(tn_heap *heap) {
  tn::Type<Node> nodes(heap, "Node");
  tn::Ref<Node> head = nodes.make();
  head->links = chain<Link>(deep);
  for (int i = 0; i < deep; i++) {
    tn::Ref<Node> node = nodes.make();
    node->next = std::exchange(head, node);
  }
  head.reset();
  tn_gc_collect(heap);
  CHECK_EQ(alive, 0);
  chain<Node>(deep).reset();
  CHECK_EQ(alive, 0);
}

/* Each notes how many owners are still being destroyed when its own turn comes. */
struct Nested : tn::Counted<Nested> {
  static inline int open;
  static inline std::vector<int> seen;
  tn::Ref<Nested> next;
  ~Nested() {
    seen.push_back(open++);
    next.reset();
    open--;
  }
};

static void a_shallow_member_dies_inside_its_owner(tn_heap *) {
  for (int length : {in_order, deep, in_order}) {
    Nested::seen.clear();
    chain<Nested>(length).reset();
    CHECK_EQ(Nested::seen.size(), length);
    for (int i = 0; i < in_order; i++)
      CHECK_EQ(Nested::seen[i], i);
  }
}

static void a_part_dies_inside_its_link_at_any_depth(tn_heap *) {
  struct Whole : Any {
    ~Whole() {
      long before = alive;
      children.clear();
      CHECK_EQ(alive, before - 2);
    }
    Whole() {
      children.push_back(fresh<Sort<0>>());
      children[0]->next = fresh<Sort<1>>();
    }
  };
  tn::Ref<Any> head;
  for (int i = 0; i < 1000; i++) {
    tn::Ref<Any> link = fresh<Whole>();
    link->next = std::exchange(head, link);
  }
  head.reset();
  CHECK_EQ(alive, 0);
}

struct Branch : tn::Counted<Branch> {
  Life life;
  int place = 0, *siblings_gone = nullptr;
  std::vector<tn::Ref<Branch>> children;
  ~Branch() { CHECK(!siblings_gone || place == (*siblings_gone)++); }
};

static void siblings_die_in_order_at_any_depth(tn_heap *) {
  std::vector<int> gone(deep);
  tn::Ref<Branch> root = fresh<Branch>();
  Branch *parent = root.get();
  for (int level = 0; level < deep; level++) {
    for (int place = 0; place < 3; place++) {
      tn::Ref<Branch> child = fresh<Branch>();
      child->place = place;
      child->siblings_gone = &gone[level];
      parent->children.push_back(child);
    }
    parent = parent->children[level % 3].get();
  }
  root.reset();
  CHECK_EQ(alive, 0);
}

/* As a cache does, whose entries take themselves out in their destructors. */
static void a_waiting_object_may_be_found_and_kept(tn_heap *) {
  static tn::Ref<Any> kept;
  static Any *cached;
  struct Entry : Any {
    ~Entry() {
      cached = next.get();
      next.reset(); /* if that destroys it, it clears `cached` */
      if (cached && !kept)
        kept = tn::Ref<Any>(cached);
      cached = nullptr;
    }
  };
  tn::Ref<Any> head;
  for (int i = 0; i < 1000; i++) {
    tn::Ref<Any> link = fresh<Entry>();
    link->next = std::exchange(head, link);
  }
  head.reset();
  CHECK(kept && kept->ref_count() == 1 && alive > 0);
  while (kept)
    kept.reset();
  CHECK_EQ(alive, 0);
}

static void nothing_waits_past_the_end_of_its_heap(tn_heap *) {
  struct World : Any {
    tn::Heap heap;
    tn::Ref<Any> things;
    ~World() {
      things.reset();
      CHECK_EQ(heap.destroy(), 0);
    }
  };
  tn::Ref<World> world = fresh<World>();
  auto holding_a_value = [&] {
    tn::Ref<Any> last = fresh<Any>();
    last->value = world->heap.object();
    return chain(200, last);
  };
  world->things = holding_a_value();
  CHECK(world->heap.realm().set("f", world->heap.function([held = holding_a_value()] {})).ok());
  chain<Any>(200, std::move(world)).reset();
  CHECK_EQ(alive, 0);
}

#if !defined(__SANITIZE_ADDRESS__) /* which cannot follow these switches and jumps */
static ucontext_t scheduler, fibers[2];
static int running;

struct Yielding : tn::Counted<Yielding> {
  Life life;
  tn::Ref<Yielding> next;
  ~Yielding() { swapcontext(&fibers[running], &scheduler); }
};

static void check_no_level_is_left(tn_heap *heap) {
  int depth = tn_gc_defer();
  tn_gc_resume(depth);
  CHECK_EQ(depth, 0);
  a_shallow_member_dies_inside_its_owner(heap);
}

static void destructors_may_switch_fibers(tn_heap *heap) {
  static char stacks[2][64 << 10];
  static bool done[2];
  for (int i = 0; i < 2; i++) {
    getcontext(&fibers[i]);
    fibers[i].uc_stack = {stacks[i], 0, sizeof stacks[i]};
    fibers[i].uc_link = &scheduler;
    auto body = [] {
      chain<Yielding>(running ? 3000 : 40).reset();
      done[running] = true;
    };
    makecontext(&fibers[i], body, 0);
  }
  for (running = 0; !done[0] || !done[1]; running ^= 1)
    if (!done[running])
      swapcontext(&scheduler, &fibers[running]);
  CHECK_EQ(alive, 0);
  check_no_level_is_left(heap);
}

/* It loses the objects whose destructors it jumps over, but nothing after them. */
static void a_panic_in_a_destructor_leaves_no_level_behind(tn_heap *heap) {
  static tn_heap *panicking;
  struct Last : Any {
    ~Last() { tn_panic(panicking, tn_throw(panicking, "from a destructor")); }
  };
  tn::Value drop = tn::HeapView(panicking = heap)
                       .adopt(tn_function(
                           heap,
                           [](tn_heap *, const tn_call_info *, const tn_value *, size_t) {
                             chain<Any>(200, fresh<Last>()).reset();
                             return NO_VALUE;
                           },
                           nullptr));
  CHECK(!drop.call().ok());
  alive = 0;
  check_no_level_is_left(heap);
}
#endif

template <void (*test)(tn_heap *)> static void on_a_small_stack(tn_heap *heap) {
#if defined(__SANITIZE_ADDRESS__)
  on_stack_of(128, test, heap);
#else
  on_stack_of(64, test, heap);
#endif
}

int main() {
  RUN(on_a_small_stack<a_million_links_are_dropped>);
  RUN(on_a_small_stack<a_chain_may_run_through_anything>);
  RUN(on_a_small_stack<a_chain_of_lambdas_alone_is_dropped>);
  RUN(on_a_small_stack<a_chain_may_mix_classes>);
  RUN(on_a_small_stack<a_chain_of_tracked_objects_is_dropped>);
  RUN(a_shallow_member_dies_inside_its_owner);
  RUN(a_part_dies_inside_its_link_at_any_depth);
  RUN(on_a_small_stack<siblings_die_in_order_at_any_depth>);
  RUN(a_waiting_object_may_be_found_and_kept);
  RUN(nothing_waits_past_the_end_of_its_heap);
#if !defined(__SANITIZE_ADDRESS__)
  RUN(destructors_may_switch_fibers);
  RUN(a_panic_in_a_destructor_leaves_no_level_behind);
#endif
}
