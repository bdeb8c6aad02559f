/* Checked mode names the host's line, and never one of tenure.hpp. */
#include "check.h"
#include <tenure.hpp>

#define CHECK_PLACE(place, line) check_place_is(CHECK_HERE(#place), place, line)

static void check_place_is(check_place here, const char *place, int line) {
  char want[64];
  snprintf(want, sizeof want, "reports.cpp:%d ", line);
  if (strncmp(place, want, strlen(want)) != 0)
    check_fail(here, "got \"%s\", want it to start with \"%s\"", place, want);
}

static void a_misuse_names_three_lines_of_the_host(tn_heap *heap) {
  tn::Value owner = tn::HeapView(heap).object();
  const int made = __LINE__ - 1;
  tn::View view = owner;
  owner = tn::Value();
  CHECK_MISUSE(CHECK(!view.get("x").ok()), TN_REPORT_FREED, "tn_object_get");
  CHECK_PLACE(last_report.at, __LINE__ - 1);
  CHECK_PLACE(last_report.made_at, made);
  CHECK_PLACE(last_report.freed_at, made + 3);
}

static void a_destructor_is_placed_at_the_end_of_its_block(tn_heap *heap) {
  tn::View view;
  {
    tn::Value owner = tn::HeapView(heap).value(7);
    view = owner;
  }
  CHECK_MISUSE(view.as_int(), TN_REPORT_FREED, "tn_value_as_int");
  CHECK_PLACE(last_report.freed_at, __LINE__ - 2);
}

static void check_held_since(tn_heap *heap, uint32_t mark, int line) {
  CHECK_MISUSE(CHECK_EQ(tn_heap_report_since(heap, mark), 1), TN_REPORT_LEAK, "");
  CHECK_PLACE(last_report.made_at, line);
}

static void a_held_reference_is_placed_where_the_host_made_it(tn_heap *heap) {
  tn::Value list = tn::HeapView(heap).list(1);
  uint32_t mark = tn_heap_mark(heap);
  tn::Value copy = list;
  check_held_since(heap, mark, __LINE__ - 1);
  copy = tn::HeapView(heap).function([](const tn::Value &) { return 1; }, std::move(list));
  check_held_since(heap, mark, __LINE__ - 1);
  copy = copy.call();
  check_held_since(heap, mark, __LINE__ - 1);
  copy = tn::HeapView(heap).list(2);
  mark = tn_heap_mark(heap);
  for (const tn::Value &item : tn::list_items(copy))
    check_held_since(item.heap(), mark, __LINE__ - 1);
}

struct Button : tn::Tracked<Button> {
  static inline int alive;
  tn::Value on_click;
  Button() { alive++; }
  ~Button() { alive--; }
  auto members() { return std::tie(on_click); }
};

static void check_untraced_at_destroy(tn_heap *heap, size_t count, const char *words, int line) {
  tn_gc_collect(heap);
  CHECK_MISUSE(CHECK_EQ(tn_heap_destroy(heap), 0), TN_REPORT_UNTRACED, words);
  CHECK_EQ(last_report.count, count);
  CHECK_PLACE(last_report.made_at, line);
}

static void a_cycle_through_a_captured_ref_is_placed_at_its_lambda(void) {
  tn::HeapView heap = recorded_heap(TN_OPTION_CHECK);
  tn::Type<Button> buttons(heap, "Button");
  for (int i = 0; i < 100; i++) {
    tn::Ref<Button> button = buttons.make();
    button->on_click = heap.function([button] {});
  }
  check_untraced_at_destroy(heap, 100, "Button", __LINE__ - 2);
  CHECK_EQ(Button::alive, 0);
}

/* The lambda has a name, since GCC places the captures of a temporary at the function's end. */
static void a_cycle_through_a_captured_value_is_placed_at_its_lambda(void) {
  tn::HeapView heap = recorded_heap(TN_OPTION_CHECK);
  for (int i = 0; i < 100; i++) {
    tn::Value object = heap.object();
    auto body = [object] {};
    CHECK(object.set("f", heap.function(std::move(body))).ok());
  }
  check_untraced_at_destroy(heap, 100, "object {f}", __LINE__ - 3);
}

/* The runner requires that destroy reports nothing. The button's own cycle is a traced one. */
static void a_capture_in_no_cycle_is_not_reported(tn_heap *heap) {
  tn::HeapView h = heap;
  tn::Ref<Button> button = tn::Type<Button>(heap, "Button").make();
  button->on_click = h.function([](const tn::Ref<Button> &) {}, button);
  tn::Value inner = h.function([button, object = h.object()] {});
  CHECK(h.realm().set("f", h.function([inner] {})).ok());
}

int main() {
  RUN_WITH(a_misuse_names_three_lines_of_the_host, TN_OPTION_CHECK);
  RUN_WITH(a_destructor_is_placed_at_the_end_of_its_block, TN_OPTION_CHECK);
  RUN_WITH(a_held_reference_is_placed_where_the_host_made_it, TN_OPTION_CHECK);
  RUN_ALONE(a_cycle_through_a_captured_ref_is_placed_at_its_lambda);
  RUN_ALONE(a_cycle_through_a_captured_value_is_placed_at_its_lambda);
  RUN_WITH(a_capture_in_no_cycle_is_not_reported, TN_OPTION_CHECK);
}
