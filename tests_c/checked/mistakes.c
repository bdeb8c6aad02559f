/* Usage: mistakes [NAME...]. Makes the named mistakes, for mistakes.py to watch. Where it is not
 * asked to, it makes the same reads while they are still allowed. */
/* tenure-check: ignore-file[leak, double-free] the mistakes are the point */
#include "check.h"

static char **wanted;
static volatile char seen;

static bool is_wanted(const char *mistake) {
  for (char **name = wanted; *name; name++)
    if (strcmp(*name, mistake) == 0)
      return true;
  return false;
}

/* Reads the memory before the statement, and if the mistake is wanted, after it too. */
#define READ_AROUND(memory, statement)                                                             \
  do {                                                                                             \
    seen = *(memory);                                                                              \
    CHECK_EQ(seen, 'x');                                                                           \
    statement;                                                                                     \
    if (is_wanted(__func__))                                                                       \
      seen = *(memory);                                                                            \
  } while (0)

static void bytes_of_a_freed_string(tn_heap *heap) {
  tn_value string = string_of(heap, "x");
  const char *bytes = tn_string_bytes(heap, string, NULL);
  READ_AROUND(bytes, tn_value_free(heap, string));
}

static void bytes_of_a_freed_reference_to_a_live_string(tn_heap *heap) {
  tn_value string = string_of(heap, "x"), copy = tn_value_copy(heap, string);
  const char *bytes = tn_string_bytes(heap, copy, NULL);
  READ_AROUND(bytes, tn_value_free(heap, copy));
  tn_value_free(heap, string);
}

static void bytes_of_a_mutated_string(tn_heap *heap) {
  tn_value string = string_of(heap, "x");
  const char *bytes = tn_string_bytes(heap, string, NULL);
  READ_AROUND(bytes, CHECK_OK(tn_string_append(heap, &string, bytes, 1)));
  CHECK_STRING(string, "xx");
}

static char *scratch_of(tn_heap *heap) { return strcpy(tn_scratch_alloc(heap, 2), "x"); }

static void scratch_of_a_closed_scope(tn_heap *heap) {
  tn_scope scope = tn_scope_open(heap);
  char *scratch = scratch_of(heap);
  READ_AROUND(scratch, tn_scope_close(heap, scope));
}

static void scratch_that_was_freed(tn_heap *heap) {
  char *scratch = scratch_of(heap);
  READ_AROUND(scratch, tn_scratch_free(heap, scratch));
}

static void scratch_that_was_resized(tn_heap *heap) {
  char *scratch = scratch_of(heap);
  READ_AROUND(scratch, CHECK_TEXT(tn_scratch_realloc(heap, scratch, 3), "x"));
}

static void free_twice(void) {
  tn_options options = {.size = sizeof options,
                        .flags = is_wanted("with_option") ? TN_OPTION_ABORT : 0};
  tn_heap *heap = tn_heap_new(&options);
  tn_value objects[] = {tn_object(heap), tn_object(heap)};
  for (size_t i = 0; i < COUNT(objects); i++) {
    if (!is_wanted("leak"))
      tn_value_free(heap, objects[i]);
    if (is_wanted(__func__))
      tn_value_free(heap, objects[i]);
  }
  CHECK_EQ(tn_heap_destroy(heap), is_wanted("leak") ? COUNT(objects) : 0);
}

int main(int argc, char **argv) {
  (void)argc;
  wanted = argv + 1;
  RUN(bytes_of_a_freed_string);
  RUN(bytes_of_a_freed_reference_to_a_live_string);
  RUN(bytes_of_a_mutated_string);
  RUN(scratch_of_a_closed_scope);
  RUN(scratch_that_was_freed);
  RUN(scratch_that_was_resized);
  RUN_ALONE(free_twice);
}
