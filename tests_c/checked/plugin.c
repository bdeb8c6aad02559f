/* A plug-in that makes a reference, in a function whose name the build chooses. */
#include "report_log.h"

__attribute__((noinline)) static void PLUGIN_FUNCTION(tn_heap *heap, tn_value *out,
                                                      source_place *place) {
  *out = AT(*place, tn_object(heap));
}

void plugin_make(tn_heap *heap, tn_value *out, source_place *place) {
  PLUGIN_FUNCTION(heap, out, place);
}
