/* In checked mode, destroy names the references that nothing traces and that kept a cycle alive. */
/* variants: linked asan */
#include "host_node.h"
#include "report_log.h"

static const tn_native_info blind_info = {sizeof blind_info, "blind", NULL, box_free};

static void a_value_that_holds_itself_untraced_is_reported_by_line(void) {
  source_place made;
  tn_heap *heap = logged_heap(1);
  for (int i = 0; i < 3; i++) {
    tn_value object = tn_object(heap);
    box *data = attach_box(heap, object, &blind_info);
    data->values[0] = AT(made, tn_value_copy(heap, object));
    data->values[1] = string_of(heap, "in no cycle");
    tn_value_free(heap, object);
  }
  CHECK_EQ(tn_heap_destroy(heap), 0);
  CHECK_EQ(logged_count, 1);
  CHECK_EQ(logged[0].kind, TN_REPORT_UNTRACED);
  CHECK_EQ(logged[0].count, 3);
  CHECK_TEXT(logged[0].made_at, made.text);
  CHECK_CONTAINS(logged[0].text, "3 references that nothing traces kept a cycle alive");
}

static void a_host_object_is_reported_by_the_line_that_attached_its_holder(void) {
  source_place attached;
  tn_heap *heap = logged_heap(1);
  node *button = new_node(heap, node_type(heap), NULL);
  box *data = calloc(1, sizeof *data);
  CHECK(data);
  *data = (box){.node = button, .owners = 1};
  button->value = tn_object(heap);
  CHECK_OK(AT(attached, tn_object_set_native(heap, button->value, &blind_info, data)));
  CHECK_EQ(tn_heap_destroy(heap), 0);
  CHECK_EQ(census.nodes, 0);
  CHECK_EQ(logged_count, 1);
  CHECK_EQ(logged[0].kind, TN_REPORT_UNTRACED);
  CHECK_TEXT(logged[0].made_at, attached.text);
  CHECK_CONTAINS(logged[0].cause, "type \"node\", most likely held by native data \"blind\"");
}

static void untraced_references_in_no_cycle_are_not_reported(void) {
  tn_heap *heap = logged_heap(1);
  const tn_type *type = node_type(heap);
  tn_value realm = tn_heap_realm(heap), all = tn_array(heap), last = tn_object(heap);
  for (int i = 0; i < 40; i++) {
    tn_value next = tn_object(heap);
    box *data = attach_box(heap, next, &blind_info);
    data->values[0] = last;
    data->node = node_ring(heap, type, 2);
    CHECK_OK(tn_array_push(heap, all, last = next));
  }
  tn_value_free(heap, last);
  give_named(heap, realm, "all", all);
  tn_value_free(heap, realm);
  CHECK_EQ(tn_heap_destroy(heap), 0);
  CHECK_EQ(logged_count, 0);
}

static void a_leak_is_counted_as_before_and_is_not_called_untraced(void) {
  tn_heap *heap = logged_heap(1);
  tn_value object = tn_object(heap);
  attach_box(heap, object, &blind_info)->values[0] = object;
  tn_value leaked = tn_array(heap); // tenure-check: ignore[leak] it is the test
  attach_box(heap, leaked, &box_info)->values[0] = tn_array(heap);
  CHECK_EQ(tn_heap_destroy(heap), 1);
  CHECK_EQ(logged_count, 2);
  CHECK(logged[0].kind == TN_REPORT_LEAK && logged[0].count == 1);
  CHECK(logged[1].kind == TN_REPORT_UNTRACED && logged[1].count == 1);
}

int main(void) {
  RUN_ALONE(a_value_that_holds_itself_untraced_is_reported_by_line);
  RUN_ALONE(a_host_object_is_reported_by_the_line_that_attached_its_holder);
  RUN_ALONE(untraced_references_in_no_cycle_are_not_reported);
  RUN_ALONE(a_leak_is_counted_as_before_and_is_not_called_untraced);
}
