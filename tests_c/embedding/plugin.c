/* A plug-in that keeps a heap from its constructor to its destructor. */
#include "plugin.h"
#include "work.h"

static tn_heap *own;

__attribute__((constructor)) static void open_plugin(void) { own = recorded_heap(0); }

__attribute__((destructor)) static void close_plugin(void) { CHECK_DESTROY(own); }

static void work_in_own_heap(void) {
  work(own);
  heavy_work(own);
}

static tn_heap *own_heap(void) { return own; }

const plugin tenure_plugin = {work_in_own_heap, own_heap, work};
