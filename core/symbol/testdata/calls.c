#include "probe.h"

/* Large enough to cover the real code, once the linker has moved it to address 0. */
void unused(void) { __asm__ volatile(".fill 16384, 1, 0"); }

INLINED void middle(void) { from_header(); /* call of from_header */ }

NOT_INLINED static void hidden(void) { PROBE("hidden"); }

NOT_INLINED __attribute__((cold)) static void rare(void) { PROBE("rare"); }

NOT_INLINED void run(void) {
  PROBE("exported");
  hidden();
  middle(); /* call of middle */
  rare();
  __asm__ volatile("");
}
