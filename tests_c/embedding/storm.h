/* A stream of one signal at the calling thread, and a handler that needs a deep stack. */
#ifndef STORM_H
#define STORM_H

#include "check.h"
#include <signal.h>
#include <time.h>
#include <ucontext.h>
#include <unistd.h>

/* With the kernel's frame, nearly all that docs/embedding.md promises. */
#define HANDLER_STACK (52 << 10)

static __thread struct {
  timer_t timer;
  uintptr_t stack, stack_size;
  size_t handler_stack;
  volatile int in_go; /* signals that found the thread on a goroutine's stack */
} storm;

static inline uintptr_t interrupted_stack(const ucontext_t *context) {
#if defined(__x86_64__)
  return (uintptr_t)context->uc_mcontext.gregs[REG_RSP];
#else
  return context->uc_mcontext.sp;
#endif
}

/* The next signal is timed from the end of this one, so the thread always gets on. */
static inline void arm_storm(void) {
  timer_settime(storm.timer, 0, &(struct itimerspec){.it_value.tv_nsec = 100000}, NULL);
}

static inline void on_storm(int number, siginfo_t *info, void *context) {
  (void)number, (void)info;
  char scribble[storm.handler_stack];
  memset(scribble, 0xa5, sizeof scribble);
  __asm__ volatile("" : : "r"(scribble) : "memory");
  storm.in_go += interrupted_stack(context) - storm.stack >= storm.stack_size;
  arm_storm();
}

static inline void handle_storm(int number, int flags) {
  struct sigaction action = {.sa_sigaction = on_storm, .sa_flags = SA_SIGINFO | flags};
  CHECK_EQ(sigaction(number, &action, NULL), 0);
}

static inline void start_storm(int number, int flags) {
  pthread_attr_t attributes;
  void *stack;
  CHECK_EQ(pthread_getattr_np(pthread_self(), &attributes), 0);
  CHECK_EQ(pthread_attr_getstack(&attributes, &stack, &storm.stack_size), 0);
  pthread_attr_destroy(&attributes);
  storm.stack = (uintptr_t)stack;
  storm.handler_stack = flags & SA_ONSTACK ? 8 << 10 : HANDLER_STACK;
  storm.in_go = 0;
  struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = number};
  event._sigev_un._tid = gettid();
  CHECK_EQ(timer_create(CLOCK_MONOTONIC, &event, &storm.timer), 0);
  arm_storm();
}

static inline void stop_storm(void) { CHECK_EQ(timer_delete(storm.timer), 0); }

#endif
