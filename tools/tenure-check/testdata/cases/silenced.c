// Comments that silence a finding.
#include <stdlib.h>
#include <string.h>
#include <tenure.h>

void silenced(tn_heap *h, int c) {
  tn_object(h); // tenure-check: ignore[discarded] on purpose
  // tenure-check: ignore
  // (more about why)
  tn_object(h);
  tn_object(h); // want: discarded
  /* tenure-check: ignore[leak, double-free] */
  tn_object(h);                               // want: discarded
  tn_string(h, "// tenure-check: ignore", 1); // want: discarded
  tn_value v = tn_object(h);                  // tenure-check: ignore[leak]
  if (c)
    return;
}

// tenure-check: ignore-file[use-after-free]
void whole_file(tn_heap *h) {
  tn_value v = tn_object(h);
  tn_value_free(h, v);
  tn_value_is_true(h, v);
}
