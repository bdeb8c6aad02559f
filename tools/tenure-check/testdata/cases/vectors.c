// An argument vector stays borrowed, whatever a helper does in reading it.
#include <tenure.h>

#define HANDLER(name) tn_value name(tn_heap *h, const tn_call_info *info, const tn_value *argv, size_t argc)

int opaque(size_t argc, const tn_value *argv);
extern int (*const tests[1])(tn_heap *, tn_value);

static int all_objects(tn_heap *h, size_t argc, const tn_value *argv) {
  for (size_t i = 0; i < argc; i++)
    if (!tn_value_is_object(h, argv[i]))
      return 0;
  return 1;
}

static int all_pass(tn_heap *h, size_t argc, const tn_value *argv) {
  for (size_t i = 0; i < argc; i++)
    if (!tests[0](h, argv[i]))
      return 0;
  return 1;
}

HANDLER(after_a_loop) {
  if (all_objects(h, argc, argv))
    tn_value_free(h, argv[0]); // want: free-borrowed
  return tn_null(h);
}

HANDLER(after_a_table) {
  if (all_pass(h, argc, argv))
    return argv[1]; // want: return-borrowed
  return tn_null(h);
}

HANDLER(read_before_and_after) {
  if (tn_value_is_object(h, argv[0]) && opaque(argc, argv))
    tn_value_free(h, argv[0]); // want: free-borrowed
  return tn_null(h);
}
