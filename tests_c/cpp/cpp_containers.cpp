/* tenure.hpp: a container that is half changed is never traced, though what it drops allocates. */
/* variants: linked static check asan */
#include "check.h"
#include <array>
#include <deque>
#include <forward_list>
#include <list>
#include <map>
#include <set>
#include <string>
#include <tenure.hpp>
#include <unordered_map>
#include <vector>

static bool changing;
static long traces, half_changed_traces, logs_made, logs_gone;

/* Garbage that only a collection frees. */
static void litter(tn::HeapView heap) {
  tn::Value cycle = heap.object();
  CHECK(cycle.set("self", cycle).ok() && cycle.set("text", std::string(200, 'x')).ok());
}

struct Log : tn::Counted<Log> {
  tn::HeapView heap;
  explicit Log(tn::HeapView h) : heap(h) { logs_made++; }
  ~Log() {
    litter(heap);
    logs_gone++;
  }
};

/* Makes references whose release allocates, in each way that it can. */
struct Items {
  tn::HeapView heap;
  tn::Type<Log> logs{heap, "Log"};
  tn::Value finalizer = heap.function([](const tn::Call &call) { Log log(call.heap()); });
  int made = 0;

  void make(tn::Ref<Log> &item) { item = logs.make(heap); }
  void make(tn::Value &item) {
    switch (made++ % 3) {
    case 0:
      item = logs.wrap(logs.make(heap));
      break;
    case 1:
      item = heap.function([log = std::make_shared<Log>(heap)] {});
      break;
    default:
      item = heap.object();
      CHECK(item.set_finalizer(finalizer).ok());
    }
  }
  template <class T> void make(std::vector<T> &item) { make(item.emplace_back()); }
  template <class T> void make(std::pair<int, T> &item) { item.first = made++, make(item.second); }

  template <class T> std::vector<T> some(int number) {
    std::vector<T> items(number);
    for (T &item : items)
      make(item);
    return items;
  }
};

template <class C> struct Holder : tn::Tracked<Holder<C>> {
  C items;
  auto members() {
    (changing ? half_changed_traces : traces)++;
    return std::tie(items);
  }
};

/* Fills a new tracked object's container, and changes it just when a step that would trace it is
 * due. That step must come after the change. */
template <class C, class Fill, class Change>
static void try_change(tn_heap *heap, tn::Type<Holder<C>> holders, Fill &fill, Change change) {
  tn_gc_collect(heap);
  tn_gc_tune(heap, TN_GC_YOUNG_BYTES, 1);
  tn_gc_tune(heap, TN_GC_AUTOMATIC, 0);
  tn::Ref<Holder<C>> holder = holders.make();
  C other;
  fill(holder->items);
  fill(other);
  traces = half_changed_traces = 0;
  long before = logs_gone;
  tn_gc_tune(heap, TN_GC_AUTOMATIC, 1);
  changing = true;
  change(holder->items, other);
  changing = false;
  CHECK_EQ(half_changed_traces, 0);
  CHECK(traces == 0 && logs_gone > before);
  litter(heap);
  CHECK(traces > 0);
}

template <class C> using Resizing = decltype(std::declval<C &>().resize(1));
template <class C> using Erasing = decltype(std::declval<C &>().erase(std::declval<C &>().end()));

template <class C, class Item = typename C::value_type>
static void a_container_is_whole(tn_heap *heap) {
  Items source{heap};
  tn::Type<Holder<C>> holders(heap, "Holder");
  auto fill = [&](C &items) {
    std::vector<Item> fresh = source.some<Item>(9);
    items = C(fresh.begin(), fresh.end());
  };
  try_change(heap, holders, fill, [](C &items, C &) { items.clear(); });
  try_change(heap, holders, fill, [](C &items, C &other) { items = other; });
  try_change(heap, holders, fill, [](C &items, C &other) { items = std::move(other); });
  try_change(heap, holders, fill, [](C &items, C &other) { items.swap(other), other.clear(); });
  if constexpr (tn::detail::allows<C, Erasing>)
    try_change(heap, holders, fill, [](C &items, C &) {
      items.erase(std::next(items.erase(items.begin()), 5), items.end());
    });
  if constexpr (tn::detail::allows<C, Resizing>) {
    try_change(heap, holders, fill,
               [](C &items, C &other) { items.resize(3), items.resize(20, other.front()); });
    try_change(heap, holders, fill, [](C &items, C &other) { items.assign(20, other.front()); });
    try_change(heap, holders, fill,
               [](C &items, C &other) { items.assign(other.begin(), other.end()); });
  }
}

template <template <class...> class Map, class Item> static void a_map_is_whole(tn_heap *heap) {
  a_container_is_whole<Map<int, Item>, std::pair<int, Item>>(heap);
}

static void a_box_or_variant_is_whole(tn_heap *heap) {
  using Many = std::vector<tn::Value>;
  using Boxes = std::tuple<std::optional<Many>, std::unique_ptr<Many>, std::variant<int, Many>,
                           std::array<Many, 1>>;
  Items source{heap};
  tn::Type<Holder<Boxes>> holders(heap, "Holder");
  auto fill = [&](Boxes &boxes) {
    auto many = [&] { return source.some<tn::Value>(9); };
    boxes = Boxes(many(), std::make_unique<Many>(many()), many(), std::array{many()});
  };
  try_change(heap, holders, fill, [](Boxes &boxes, Boxes &) { boxes = Boxes(); });
  try_change(heap, holders, fill, [](Boxes &boxes, Boxes &other) { boxes = std::move(other); });
  try_change(heap, holders, fill,
             [](Boxes &boxes, Boxes &other) { boxes.swap(other), other = Boxes(); });
}

/* Each lap's clear() makes about 70 KB of cycles, and one small allocation must pay for it all. */
template <class Item> static void the_collector_catches_up(tn_heap *heap) {
  Items source{heap};
  auto holder = tn::Type<Holder<std::vector<Item>>>(heap, "Holder").make();
  uint64_t most = 0;
  for (int lap = 0; lap < 300; lap++) {
    holder->items = source.some<Item>(200);
    changing = true;
    holder->items.clear();
    changing = false;
    most = std::max(most, tn_heap_stat(heap, TN_STAT_BYTES));
  }
  CHECK_EQ(half_changed_traces, 0);
  if (most > 4 << 20)
    FAIL("the heap grew to %llu bytes", static_cast<unsigned long long>(most));
}

int main() {
  using Ref = tn::Ref<Log>;
  using tn::Value;
  RUN(a_container_is_whole<std::vector<Value>>);
  RUN(a_container_is_whole<std::vector<Ref>>);
  RUN(a_container_is_whole<std::deque<Value>>);
  RUN(a_container_is_whole<std::list<Ref>>);
  RUN(a_container_is_whole<std::forward_list<Value>>);
  RUN(a_container_is_whole<std::set<Ref>>);
  RUN((a_map_is_whole<std::map, std::vector<Value>>));
  RUN((a_map_is_whole<std::multimap, Ref>));
  RUN((a_map_is_whole<std::unordered_map, Value>));
  RUN(a_box_or_variant_is_whole);
  RUN(the_collector_catches_up<Value>);
  RUN(the_collector_catches_up<Ref>);
  CHECK_EQ(logs_gone, logs_made);
}
