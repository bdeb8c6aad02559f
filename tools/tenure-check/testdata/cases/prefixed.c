// A prefixed literal in a header must not keep a file from being checked.
#include "prefixed.h"
#include <tenure.h>

void discards(tn_heap *h) {
  tn_int(h, greeting[0]); // want: discarded
}
