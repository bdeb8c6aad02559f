/* Keeping Valgrind's Memcheck from taking Go's handling of stacks for mistakes. */
#include "runtime.h"
#include <sys/mman.h>

enum {
  PAUSE_REPORTS = 0x1801,
  MARK_DEFINED = 'M' << 24 | 'C' << 16 | 2,
  CHECK_ADDRESSES = 'M' << 24 | 'C' << 16 | 13,
  IGNORE_ADDRESSES = 'M' << 24 | 'C' << 16 | 14
};

/* Go maps its heap 4 MiB or more at a time. */
#define MAX_RANGES 256

uintptr_t __real_x_cgo_mmap(void *start, uintptr_t size, int32_t protection, int32_t flags,
                            int32_t file, uint32_t offset) LINKED_IN;
void __real_x_cgo_init(void *goroutine, void *set_goroutine, void *slot, void *base) LINKED_IN;

static struct { uintptr_t start, size; } ranges[MAX_RANGES];
static size_t range_count;

/* The rotations that mark a request to Valgrind come to whole turns, so a processor does nothing.
 */
static void ask_valgrind(uintptr_t code, uintptr_t first, uintptr_t second) {
#if defined(__x86_64__)
  uintptr_t request[6] = {code, first, second}, answer = 0;
  __asm__ volatile("rol $3, %%rdi; rol $13, %%rdi; rol $61, %%rdi; rol $51, %%rdi;"
                   "xchg %%rbx, %%rbx"
                   : "+d"(answer)
                   : "a"(request)
                   : "cc", "memory");
#endif
}

/* To grow a stack, Go reads words of it that were never written. So the calling thread's reports
 * are paused for the two times that this is sure to happen: Go's start, and a thread's first entry.
 */
void pause_memcheck(void) { ask_valgrind(PAUSE_REPORTS, 1, 0); }

void resume_memcheck(void) { ask_valgrind(PAUSE_REPORTS, (uintptr_t)-1, 0); }

/* Runs on Go's first thread, which resumes the reports when it comes to package main. */
void __wrap_x_cgo_init(void *goroutine, void *set_goroutine, void *slot, void *base) {
  pause_memcheck();
  __real_x_cgo_init(goroutine, set_goroutine, slot, base);
}

/* Memcheck holds what was once beneath a stack pointer to be dead, also after Go has reused it, as
 * for the text of a report. Go's heap is what it maps over addresses that it has reserved. */
uintptr_t __wrap_x_cgo_mmap(void *start, uintptr_t size, int32_t protection, int32_t flags,
                            int32_t file, uint32_t offset) {
  if (flags & MAP_FIXED && protection & PROT_WRITE) {
    size_t i = __atomic_fetch_add(&range_count, 1, __ATOMIC_RELAXED);
    if (i < MAX_RANGES)
      ranges[i].start = (uintptr_t)start, ranges[i].size = size;
    ask_valgrind(IGNORE_ADDRESSES, (uintptr_t)start, size);
  }
  return __real_x_cgo_mmap(start, size, protection, flags, file, offset);
}

/* Memcheck warns of ranges that are still ignored at exit, and its leak check passes them over. */
__attribute__((destructor(101))) static void restore_ranges(void) {
  for (size_t i = 0; i < MAX_RANGES && ranges[i].size; i++) {
    ask_valgrind(MARK_DEFINED, ranges[i].start, ranges[i].size);
    ask_valgrind(CHECK_ADDRESSES, ranges[i].start, ranges[i].size);
  }
}
