/* Usage: no_debug_info symbols|stripped. Without DWARF a place is a symbol and an offset, and
 * without symbols a module and an offset. Either must lead to the return address of the call. */
#define _GNU_SOURCE
#include "report_log.h"
#include <dlfcn.h>
#include <errno.h>
#include <link.h>

static tn_value kept;

/* At -O0 this stands just before the call that is reported, a few instructions away. */
static uintptr_t here(void) { return (uintptr_t)__builtin_return_address(0); }

static uintptr_t leak(tn_heap *heap) {
  uintptr_t before = here();
  kept = tn_object(heap); /* tenure-check: ignore[field-leak] */
  return before;
}

static uintptr_t load_bias(void) {
  struct link_map *map;
  CHECK_EQ(dlinfo(dlopen(NULL, RTLD_NOW), RTLD_DI_LINKMAP, &map), 0);
  return map->l_addr;
}

int main(int argc, char **argv) {
  CHECK_EQ(argc, 2);
  bool stripped = strcmp(argv[1], "stripped") == 0;
  const char *module = program_invocation_short_name;
  tn_heap *heap = logged_heap(1);
  uintptr_t before = leak(heap);
  CHECK_EQ(tn_heap_destroy(heap), 1);

  CHECK_CONTAINS(logged->made_at, "+0x");
  unsigned long offset = strtoul(strrchr(logged->made_at, '+') + 1, NULL, 16);
  CHECK_TEXT(logged->made_at, stripped ? formatted("%s+%#lx", module, offset)
                                       : formatted("leak+%#lx (%s)", offset, module));
  uintptr_t address = offset + (stripped ? load_bias() : (uintptr_t)leak);
  CHECK(before < address && address < before + 32);
}
