/* The deadline and the interrupt. A test that waits for one spins, so none depends on timing. */
#define _GNU_SOURCE
#include "lifetimes.h"
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

static const uint64_t HOUR = 3600000000u;

HANDLER(count_call) { return ++*(int *)info->data, NO_VALUE; }

HANDLER(poll_until_stopped) {
  for (;;) {
    tn_value result = tn_heap_poll(heap);
    if (tn_value_is_exception(heap, result))
      return result;
    CHECK_BOOLEAN(result, true);
  }
}

static void check_calls_fail_until_cleared(tn_heap *heap) {
  int calls = 0;
  for (int i = 0; i < 3; i++)
    CHECK_THROWS(call_once(heap, count_call, &calls), TN_ERROR_TIMEOUT, "timeout");
  tn_heap_set_deadline(heap, 0);
  tn_heap_set_deadline(heap, HOUR);
  CHECK_THROWS(tn_heap_poll(heap), TN_ERROR_TIMEOUT, "");
  CHECK_OK(tn_json_parse(heap, "[1]", 3));
  CHECK_EQ(calls, 0);
  tn_heap_clear_timeout(heap);
  CHECK_OK(call_once(heap, count_call, &calls));
  CHECK_EQ(calls, 1);
}

static void a_deadline_stops_a_loop_of_calls(tn_heap *heap) {
  int calls = 0;
  tn_heap_set_deadline(heap, 2000);
  while (tn_ok(heap, call_once(heap, count_call, &calls)))
    continue;
  check_calls_fail_until_cleared(heap);
}

static void a_long_handler_can_poll_for_the_deadline(tn_heap *heap) {
  tn_heap_set_deadline(heap, 2000);
  CHECK_THROWS(call_once(heap, poll_until_stopped, NULL), TN_ERROR_TIMEOUT, "");
  check_calls_fail_until_cleared(heap);
}

static void a_deadline_that_is_far_off_does_not_strike(tn_heap *heap) {
  const uint64_t deadlines[] = {HOUR, 0, INT64_MAX / 1000, INT64_MAX, UINT64_MAX};
  int calls = 0;
  for (size_t i = 0; i < COUNT(deadlines); i++) {
    tn_heap_set_deadline(heap, deadlines[i]);
    CHECK_OK(call_once(heap, count_call, &calls));
    CHECK_BOOLEAN(tn_heap_poll(heap), true);
  }
}

static void the_first_call_after_the_deadline_fails(tn_heap *heap) {
  tn_heap_set_deadline(heap, 100);
  usleep(20000);
  check_calls_fail_until_cleared(heap);
}

static void *interrupt_heap(void *heap) { return tn_heap_interrupt(heap), NULL; }

HANDLER(be_interrupted_by_a_thread) {
  CHECK_EQ(pthread_create(info->data, NULL, interrupt_heap, heap), 0);
  return poll_until_stopped(heap, info, argv, argc);
}

static void another_thread_can_interrupt(tn_heap *heap) {
  pthread_t thread;
  tn_heap_lock(heap);
  CHECK_THROWS(call_once(heap, be_interrupted_by_a_thread, &thread), TN_ERROR_TIMEOUT, "");
  CHECK_EQ(pthread_join(thread, NULL), 0);
  tn_heap_unlock(heap);
  check_calls_fail_until_cleared(heap);
}

static tn_heap *signalled_heap;
static void on_alarm(UNUSED int number) { tn_heap_interrupt(signalled_heap); }

/* The loop spends its time inside the library, so that is where the signals land. */
static void interrupt_by_signals(tn_heap *heap, int flags) {
  int calls = 0;
  signalled_heap = heap;
  CHECK_EQ(sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm, .sa_flags = flags}, NULL),
           0);
  for (int i = 0; i < 50; i++) {
    tn_heap_clear_timeout(heap);
    CHECK_EQ(setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = 300}, NULL), 0);
    while (tn_ok(heap, call_once(heap, count_call, &calls)))
      CHECK_OK(tn_json_parse(heap, "[[1,2],{\"a\":[\"b\"]}]", 19));
  }
  check_calls_fail_until_cleared(heap);
}

static void a_signal_handler_can_interrupt(tn_heap *heap) {
  interrupt_by_signals(heap, SA_ONSTACK);
  interrupt_by_signals(heap, 0);
}

HANDLER(call_from_finalizer) { return call_once(heap, count_call, info->data); }

static void finalizers_and_their_calls_run_during_a_timeout(tn_heap *heap) {
  int calls = 0;
  tn_heap_interrupt(heap);
  for (int way = 0; way < WAYS; way++) {
    let_die(heap, finalized_by(heap, call_from_finalizer, &calls), way);
    CHECK_EQ(calls, way + 1);
  }
  check_calls_fail_until_cleared(heap);
}

HANDLER(time_out_with_a_temporary) {
  tn_value object = tn_temp(heap, mortal(heap, info->data));
  tn_heap_interrupt(heap);
  return tn_call_unprotected(heap, info->function, object, NULL, 0);
}

static void finalizers_run_while_a_timeout_unwinds(tn_heap *heap) {
  fate f = {0};
  CHECK_THROWS(call_once(heap, time_out_with_a_temporary, &f), TN_ERROR_TIMEOUT, "");
  CHECK_FATE(f, 1, 1);
}

static void an_interrupt_is_for_one_heap_and_stops_its_traps_too(tn_heap *heap) {
  int calls = 0;
  tn_heap *other = recorded_heap(0);
  tn_value traps = tn_temp(heap, tn_object(heap));
  give_named(heap, traps, "keys", tn_function(heap, count_call, &calls));
  tn_heap_interrupt(heap);
  CHECK_THROWS(tn_object_keys(heap, tn_temp(heap, tn_proxy(heap, traps, traps))), TN_ERROR_TIMEOUT,
               "");
  CHECK(tn_ok(other, call_once(other, count_call, &calls)));
  CHECK_EQ(calls, 1);
  CHECK_DESTROY(other);
}

int main(void) {
  RUN(a_deadline_stops_a_loop_of_calls);
  RUN(a_long_handler_can_poll_for_the_deadline);
  RUN(a_deadline_that_is_far_off_does_not_strike);
  RUN(the_first_call_after_the_deadline_fails);
  RUN(another_thread_can_interrupt);
  RUN(a_signal_handler_can_interrupt);
  RUN(finalizers_and_their_calls_run_during_a_timeout);
  RUN(finalizers_run_while_a_timeout_unwinds);
  RUN(an_interrupt_is_for_one_heap_and_stops_its_traps_too);
}
