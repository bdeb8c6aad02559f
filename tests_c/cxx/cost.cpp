/* tenure.hpp makes no more calls into the library than the same work in C, and allocates no more.
 * Every tn_* call goes through tenure/dlopen.h's table, and fetching the table counts it. */
#define TN_LIBRARY (*counted_library())
#pragma GCC diagnostic ignored "-Wparentheses"
#include <tenure/dlopen.h>

#include "check.h"
#include <tenure.hpp>

static tn_library library;
static long calls, allocations;

tn_library *counted_library() { return calls++, &library; }

void *operator new(size_t size) { return allocations++, malloc(size); }
void *operator new(size_t size, const std::nothrow_t &) noexcept { return operator new(size); }
void operator delete(void *memory) noexcept { free(memory); }
void operator delete(void *memory, size_t) noexcept { free(memory); }

/* Both must give `want`. `mallocs` is what C would need for its structs. */
template <class C, class Cpp>
static void compare(tn_heap *heap, int64_t want, long mallocs, C in_c, Cpp in_cpp) {
  calls = 0;
  CHECK_EQ(in_c(), want);
  long c_calls = std::exchange(calls, 0);
  allocations = 0;
  CHECK_EQ(in_cpp(tn::HeapView(heap)), want);
  printf("%s: %ld calls in C, %ld in C++\n", check_test_name, c_calls, calls);
  CHECK(calls > 0 && calls <= c_calls);
  CHECK_EQ(allocations, mallocs);
}

static void properties_cost_the_same(tn_heap *heap) {
  auto in_c = [heap] {
    tn_value object = tn_object(heap), key = tn_key(heap, "x"), seven = tn_int(heap, 7);
    CHECK(tn_ok(heap, tn_object_set(heap, object, key, seven)));
    tn_value_free(heap, seven);
    tn_value copy = tn_value_copy(heap, object), got = tn_object_get(heap, copy, key);
    int64_t result = tn_value_as_int(heap, got);
    for (tn_value each : {got, copy, key, object})
      tn_value_free(heap, each);
    return result;
  };
  compare(heap, 7, 0, in_c, [](tn::HeapView h) {
    tn::Value object = h.object(), key = h.key("x");
    CHECK(object.set(key, 7).ok());
    tn::Value copy = object, moved = std::move(copy);
    copy = std::move(moved);
    return tn::View(copy).get(key).as_int();
  });
}

static void loops_cost_the_same(tn_heap *heap) {
  auto in_c = [heap] {
    tn_value array = tn_json_parse(heap, "[1,2,3,4]", 9);
    int64_t sum = 0;
    for (size_t i = 0, length = tn_array_length(heap, array); i < length; i++) {
      tn_value item = tn_array_get(heap, array, i);
      sum += tn_value_as_int(heap, item);
      tn_value_free(heap, item);
    }
    tn_value_free(heap, array);
    return sum;
  };
  compare(heap, 10, 0, in_c, [](tn::HeapView h) {
    int64_t sum = 0;
    for (tn::View item : tn::array_items(h.json_parse("[1,2,3,4]")))
      sum += item.as_int();
    return sum;
  });
}

static tn_value add(tn_heap *heap, const tn_call_info *info, const tn_value *argv, size_t) {
  return tn_int(heap, tn_value_as_int(heap, argv[0]) + *static_cast<int64_t *>(info->data));
}

static int64_t call_with_one(tn_heap *heap, TN_TAKES tn_value function) {
  tn_value one = tn_int(heap, 1), sum = tn_call(heap, function, NO_VALUE, &one, 1);
  int64_t result = tn_value_as_int(heap, sum);
  for (tn_value each : {one, sum, function})
    tn_value_free(heap, each);
  return result;
}

static void small_lambdas_cost_the_same(tn_heap *heap) {
  int64_t step = 5;
  auto in_c = [&] { return call_with_one(heap, tn_function(heap, add, &step)); };
  compare(heap, 6, 0, in_c, [&](tn::HeapView h) {
    return h.function([&step](tn::Call call) { return call[0].as_int() + step; }).call(1).as_int();
  });
}

static void closures_cost_the_same(tn_heap *heap) {
  static const tn_native_info owned = {sizeof owned, "step", nullptr,
                                       [](void *data, tn_heap *) { free(data); }};
  auto in_c = [heap] {
    int64_t *step = static_cast<int64_t *>(malloc(sizeof *step));
    *step = 5;
    tn_value function = tn_function(heap, add, step);
    CHECK(tn_ok(heap, tn_object_set_native(heap, function, &owned, step)));
    return call_with_one(heap, function);
  };
  compare(heap, 6, 1, in_c, [](tn::HeapView h) {
    auto body = [step = 5](tn::Call call) mutable { return call[0].as_int() + step++; };
    return h.function(body).call(1).as_int();
  });
}

static void host_objects_cost_the_same(tn_heap *heap) {
  struct Node : tn::Tracked<Node> {
    tn::Ref<Node> next;
    auto members() { return std::tie(next); }
  };
  static_assert(sizeof(Node) == 2 * sizeof(void *), "a count and a pointer, as in C");
  tn::Type<Node> nodes(heap, "Node");
  auto in_c = [&] {
    Node *node = new Node;
    CHECK(tn_gc_notify(heap, nodes.raw(), node));
    tn_value value = tn_host(heap, nodes.raw(), node);
    bool same = tn_host_get(heap, value, nodes.raw()) == node;
    tn_value_free(heap, value);
    node->release();
    return same;
  };
  compare(heap, true, 1, in_c, [&](tn::HeapView) {
    tn::Ref<Node> node = nodes.make();
    return nodes.unwrap(nodes.wrap(node)) == node;
  });
}

/* Not a cost, but this is the program whose calls go through the table. */
static void a_destructor_defers_the_loaded_library(tn_heap *heap) {
  static int depth;
  struct Probe : tn::Counted<Probe> {
    ~Probe() { tn_gc_resume(depth = tn_gc_defer()); }
  };
  tn::Type<Probe>(heap, "Probe").make().reset();
  CHECK_EQ(depth, 1);
}

int main(int, char **argv) {
  if (!tn_library_open(&library, argv[1]))
    FAIL("%s", library.error);
  RUN(properties_cost_the_same);
  RUN(loops_cost_the_same);
  RUN(small_lambdas_cost_the_same);
  RUN(closures_cost_the_same);
  RUN(host_objects_cost_the_same);
  RUN(a_destructor_defers_the_loaded_library);
}
