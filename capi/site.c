/* Checked mode: numbering the place that a call came from. */
#include "_cgo_export.h"
#include "side.h"
#include <execinfo.h>
#include <link.h>

/* The library's own frames that a backtrace may start with. */
#define OWN_FRAMES 8
/* The entries of the cache in which one place can be. */
#define SITE_WAYS 8

SLOW uint32_t intern_site(tn_heap *h, uint32_t call, void *caller, uint64_t unloads) {
  void *frames[OWN_FRAMES + MaxStackDepth];
  int count = h->s.StackDepth > 1 ? backtrace(frames, OWN_FRAMES + h->s.StackDepth) : 0, first = 0;
  while (first < count && frames[first] != caller)
    first++;
  if (first == count)
    frames[first = 0] = caller, count = 1;
  count = count - first < h->s.StackDepth ? count - first : h->s.StackDepth;
  Op op = {.Code = StepSite,
           .Call = call,
           .Frame = (mem_Addr)&h->s.Base,
           .Args = {(uint64_t)&frames[first], (uint64_t)count, unloads}};
  tenurePerform(h->core, &op);
  return (uint32_t)op.Result;
}

/* The executable's code, which is never unloaded. */
static uintptr_t program_start, program_size;

/* The first object that the loader lists is the executable. */
static int read_unloads(struct dl_phdr_info *info, size_t size, void *unloads) {
  (void)size;
  for (int i = 0; i < info->dlpi_phnum && !LOAD(program_size); i++)
    if (info->dlpi_phdr[i].p_type == PT_LOAD && info->dlpi_phdr[i].p_flags & PF_X) {
      STORE(program_start, info->dlpi_addr + info->dlpi_phdr[i].p_vaddr);
      __atomic_store_n(&program_size, info->dlpi_phdr[i].p_memsz, __ATOMIC_RELEASE);
    }
  *(uint64_t *)unloads = info->dlpi_subs;
  return 1;
}

/* A place's entry, or else the one to use for it. Two places in one loop may be looked for at the
 * same entry first, and must not keep putting each other out. */
static KnownSite *entry_for(tn_heap *h, uint32_t call, void *caller) {
  size_t first = (size_t)(known_site(h, call, caller) - h->sites);
  for (size_t i = 0; i < SITE_WAYS; i++) {
    KnownSite *known = &h->sites[(first + i) % SITE_CACHE];
    if (!known->key || known->key == site_key(call, caller))
      return known;
  }
  return &h->sites[(first + h->s.Stats.Entries % SITE_WAYS) % SITE_CACHE];
}

/* The number of unloads is part of the key, since another plug-in may come to have the same
 * address. */
uint32_t find_site(tn_heap *h, uint32_t call, void *caller) {
  uint64_t key = site_key(call, caller), unloads = 0;
  uintptr_t size = __atomic_load_n(&program_size, __ATOMIC_ACQUIRE);
  bool in_program = (uintptr_t)caller - LOAD(program_start)<size, deep = h->s.StackDepth> 1;
  if (!in_program)
    dl_iterate_phdr(read_unloads, &unloads);
  KnownSite *known = entry_for(h, call, caller);
  if (known->key != key || known->unloads != unloads || deep)
    *known = (KnownSite){key, unloads, intern_site(h, call, caller, unloads), false};
  known->settled = in_program && !deep;
  return known->site;
}
