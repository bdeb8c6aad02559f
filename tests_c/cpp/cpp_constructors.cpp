/* tenure.hpp: a constructor that hands out `this`, and whose object is then never finished. */
/* variants: linked check asan */
#include "check.h"
#include <atomic>
#include <functional>
#include <mutex>
#include <tenure.hpp>
#include <thread>
#include <vector>

/* Objects, and the blocks that the classes' own operators have given out. */
static std::atomic<int> alive, blocks;

struct Life {
  Life() { alive++; }
  ~Life() { CHECK(--alive >= 0); }
};

static void *take(size_t size, size_t alignment = 16) {
  blocks++;
  return aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
}

static void give_back(void *memory) {
  CHECK(--blocks >= 0);
  free(memory);
}

/* It has only the operators that 1.0 needed, so none is meant for a constructor that throws. */
struct Pooled {
  static void *operator new(size_t size, const std::nothrow_t &) noexcept { return take(size); }
  static void operator delete(void *memory) { give_back(memory); }
};

struct Widget;
using Script = std::function<void(Widget *)>;

struct Badge : tn::Counted<Badge> {
  tn::Ref<Widget> owner;
  Life life;
};

/* Its constructor does whatever a test says. */
struct Widget : tn::Tracked<Widget>, Pooled {
  Life life;
  tn::Ref<Widget> parent;
  std::vector<tn::Ref<Widget>> children;
  tn::Ref<Badge> badge;
  tn::Value data;
  std::mutex mutex;

  explicit Widget(const Script &script = nullptr) {
    if (script)
      script(this);
  }
  virtual ~Widget() = default;
  auto members() { return std::tie(parent, children, badge, data); }
  std::mutex &members_lock() { return mutex; }

  void add(tn::Ref<Widget> child) {
    child->parent = tn::Ref<Widget>(this);
    children.push_back(std::move(child));
  }
};

template <class T, class... A> static void fail_to_make(tn::Type<T> type, A &&...arguments) {
  try {
    tn::Ref<T> never = type.make(std::forward<A>(arguments)...);
    FAIL("the exception was lost");
  } catch (int) {
  }
}

#define CHECK_LEFT(objects, memory) (CHECK_EQ(alive, objects), CHECK_EQ(blocks, memory))

static void with_no_other_reference_the_memory_goes_at_once(tn_heap *heap) {
  tn::Type<Widget> widgets(heap, "Widget");
  fail_to_make(widgets, [](Widget *) { throw 7; });
  CHECK_LEFT(0, 0);
  fail_to_make(widgets, [&](Widget *self) {
    self->parent = tn::Ref<Widget>(self);
    self->data = widgets.wrap(self->parent);
    self->badge = tn::Ref<Badge>::adopt(new Badge);
    self->badge->owner = self->parent;
    throw 7;
  });
  CHECK_LEFT(0, 0);
}

static void a_tracked_child_keeps_the_memory_until_it_is_collected(tn_heap *heap) {
  tn::Type<Widget> widgets(heap, "Widget");
  tn::Ref<Widget> child;
  fail_to_make(widgets, [&](Widget *self) {
    self->add(child = widgets.make());
    throw 7;
  });
  tn_gc_collect(heap);
  CHECK_LEFT(1, 2);
  CHECK_EQ(child->parent->ref_count(), 1);
  child.reset();
  tn_gc_collect(heap);
  CHECK_LEFT(0, 0);
}

static void the_last_holder_of_any_sort_frees_the_memory(tn_heap *heap) {
  tn::HeapView h = heap;
  tn::Type<Widget> widgets(heap, "Widget");
  tn::Type<Badge> badges(heap, "Badge");
  constexpr int sorts = 5;
  for (int last = 0; last < sorts; last++) {
    tn::Ref<Widget> plain;
    tn::Ref<Badge> badge = badges.make();
    tn::Value values[3];
    fail_to_make(widgets, [&](Widget *self) {
      badge->owner = plain = tn::Ref<Widget>(self);
      values[0] = widgets.wrap(plain);
      values[1] = h.function([plain] {});
      values[2] = h.function([](const tn::Ref<Widget> &) {}, plain);
      throw 7;
    });
    CHECK(!widgets.unwrap(values[0]) && widgets.wrap(plain).same(values[0]));
    for (int i = 1; i <= sorts; i++) {
      h.collect();
      CHECK_EQ(blocks, 1);
      int sort = (last + i) % sorts;
      sort < 3 ? values[sort].reset() : sort == 3 ? plain.reset() : badge.reset();
    }
    CHECK_LEFT(0, 0);
  }
}

static void destroying_the_heap_frees_the_memory(void) {
  tn_heap *heap = recorded_heap(0);
  tn::Type<Widget> widgets(heap, "Widget");
  fail_to_make(widgets, [&](Widget *self) {
    self->add(widgets.make());
    CHECK(tn::HeapView(heap).realm().set("w", widgets.wrap(tn::Ref<Widget>(self))).ok());
    throw 7;
  });
  CHECK_DESTROY(heap);
  CHECK_LEFT(0, 0);
}

struct Step {
  explicit Step(bool fails) {
    if (fails)
      throw 7;
  }
  virtual ~Step() = default;
};

/* The Widget is neither its first base nor all of its size, which its operator checks. */
struct Dialog : Step, Widget {
  Step member;

  Dialog(int failing, tn::Ref<Widget> &out)
      : Step(failing == 0), Widget([&](Widget *self) {
          out = tn::Ref<Widget>(self);
          Step(failing == 1);
        }),
        member(failing == 2) {
    Step(failing == 3);
  }
  static void operator delete(void *memory, size_t size) {
    CHECK_EQ(size, sizeof(Dialog));
    give_back(memory);
  }
};

static void a_subclass_may_fail_at_any_stage(tn_heap *heap) {
  tn::Type<Dialog> dialogs(heap, "Dialog");
  for (int failing = 0; failing < 4; failing++) {
    tn::Ref<Widget> kept;
    fail_to_make(dialogs, failing, kept);
    CHECK_LEFT(0, failing > 0);
    kept.reset();
    CHECK_LEFT(0, 0);
  }
}

static void makes_may_nest_and_fail_at_any_level(tn_heap *heap) {
  tn::Type<Widget> widgets(heap, "Widget");
  Script inner = [&](Widget *self) {
    self->add(widgets.make());
    throw 7;
  };
  fail_to_make(widgets, [&](Widget *self) {
    self->add(widgets.make());
    self->add(widgets.make(inner));
  });
  tn::Ref<Widget> survivor = widgets.make([&](Widget *self) {
    self->add(widgets.make());
    fail_to_make(widgets, inner);
  });
  tn_gc_collect(heap);
  CHECK_LEFT(2, 2);
  CHECK(survivor->children[0]->parent == survivor);
  survivor.reset();
  tn_gc_collect(heap);
  CHECK_LEFT(0, 0);
}

/* The other thread's release races with the unwinding. */
static void any_thread_may_fail_and_any_may_free(tn_heap *heap) {
  tn::Type<Widget> widgets(heap, "Widget");
  std::thread([&] {
    for (int i = 0; i < 200; i++) {
      std::thread other;
      fail_to_make(widgets, [&](Widget *self) {
        other = std::thread([ref = tn::Ref<Widget>(self)]() mutable { ref.reset(); });
        throw 7;
      });
      other.join();
      CHECK_LEFT(0, 0);
    }
  }).join();
}

struct Global {};

struct Throwing {
  static void *operator new(size_t size) { return take(size); }
  static void operator delete(void *memory) { give_back(memory); }
};

struct Aligning : Pooled {
  static void *operator new(size_t size, std::align_val_t to, const std::nothrow_t &) noexcept {
    return take(size, static_cast<size_t>(to));
  }
  static void operator delete(void *) { FAIL("the alignment was forgotten"); }
  static void operator delete(void *memory, std::align_val_t) { give_back(memory); }
};

struct Matching : Pooled {
  static void operator delete(void *) { FAIL("the operator for a failed constructor was missed"); }
  static void operator delete(void *memory, const std::nothrow_t &) { give_back(memory); }
};

template <class Operators, size_t alignment>
struct alignas(alignment) Tiny : tn::Counted<Tiny<Operators, alignment>>, Operators {
  explicit Tiny(tn::Ref<Tiny> &out) {
    CHECK_EQ(reinterpret_cast<uintptr_t>(this) % alignment, 0);
    out = tn::Ref<Tiny>(this);
    throw 7;
  }
};

/* Only its Type makes it, and only its count destroys it. */
class Private : public tn::Counted<Private> {
  friend class tn::Type<Private>;
  friend class tn::Counted<Private>;

  explicit Private(tn::Ref<Private> &out) {
    out = tn::Ref<Private>(this);
    throw 7;
  }
  ~Private() = default;
  static void *operator new(size_t size, const std::nothrow_t &) noexcept { return take(size); }
  static void operator delete(void *memory) { give_back(memory); }
};

/* ASan checks the global operators: that the memory is kept, freed, and freed as it was made. */
template <class T> static void check_operators(tn_heap *heap, const char *name, int own_blocks) {
  tn::Ref<T> kept;
  fail_to_make(tn::Type<T>(heap, name), kept);
  CHECK(kept->ref_count() == 1 && blocks == own_blocks);
  kept.reset();
  CHECK_EQ(blocks, 0);
}

static void the_memory_goes_back_the_way_it_came(tn_heap *heap) {
  check_operators<Tiny<Global, 4>>(heap, "global", 0);
  check_operators<Tiny<Global, 256>>(heap, "global, aligned", 0);
  check_operators<Tiny<Throwing, 4>>(heap, "throwing", 1);
  check_operators<Tiny<Aligning, 256>>(heap, "aligning", 1);
  check_operators<Tiny<Matching, 4>>(heap, "matching", 1);
  check_operators<Private>(heap, "private", 1);
}

/* The system rarely refuses memory, so this Type is given a heap that does not know it. */
static void an_object_that_the_collector_refuses_leaves_no_cycle(tn_heap *heap) {
  tn::Heap other;
  tn::Type<Widget> widgets(heap, "Widget"), refused(other, "Widget");
  std::memcpy(static_cast<void *>(&refused), &heap, sizeof heap);
  tn::Ref<Widget> kept;
  Script script = [&](Widget *self) {
    self->parent = kept = tn::Ref<Widget>(self);
    self->add(widgets.make());
    self->data = widgets.wrap(kept);
  };
  CHECK_MISUSE(CHECK(!refused.make(script)), TN_REPORT_ARGUMENT, "tn_gc_notify");
  tn_gc_collect(heap);
  CHECK_LEFT(1, 1);
  CHECK(kept->children.empty());
  kept.reset();
  CHECK_LEFT(0, 0);
}

int main() {
  RUN(with_no_other_reference_the_memory_goes_at_once);
  RUN(a_tracked_child_keeps_the_memory_until_it_is_collected);
  RUN(the_last_holder_of_any_sort_frees_the_memory);
  RUN_WITH(the_last_holder_of_any_sort_frees_the_memory, TN_OPTION_STRESS);
  RUN_ALONE(destroying_the_heap_frees_the_memory);
  RUN(a_subclass_may_fail_at_any_stage);
  RUN_WITH(makes_may_nest_and_fail_at_any_level, TN_OPTION_STRESS);
  RUN(any_thread_may_fail_and_any_may_free);
  RUN(the_memory_goes_back_the_way_it_came);
  RUN(an_object_that_the_collector_refuses_leaves_no_cycle);
}
