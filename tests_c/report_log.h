/* For tests of checked mode: every report of a heap in order, and the places that they should name.
 */
#ifndef REPORT_LOG_H
#define REPORT_LOG_H

#include "check.h"

static report_record logged[16];
static size_t logged_count;

static inline void log_report(tn_heap *heap, const tn_report *report, void *data) {
  (void)data;
  CHECK(logged_count < COUNT(logged));
  CHECK_EQ(report->size, sizeof *report);
  CHECK(report->text && report->call && report->cause);
  CHECK(report->at && report->made_at && report->freed_at);
  record_report(heap, report, &logged[logged_count++]);
}

/* A heap in checked mode, whose reports start the log anew. */
static inline tn_heap *logged_heap(size_t stack_depth) {
  tn_options options = {
      .size = sizeof options, .flags = TN_OPTION_CHECK, .stack_depth = stack_depth};
  tn_heap *heap = tn_heap_new(&options);
  CHECK(heap);
  logged_count = 0;
  tn_heap_set_report_handler(heap, log_report, NULL);
  return heap;
}

typedef struct {
  char text[128];
} source_place;

static inline void note_place(source_place *place, const char *path, int line,
                              const char *function) {
  const char *slash = strrchr(path, '/');
  snprintf(place->text, sizeof place->text, "%s:%d (%s)", slash ? slash + 1 : path, line, function);
}

/* Evaluates the code, and notes its place as the compiler sees it. It must stand on one line. */
#define AT(place, code) (note_place(&(place), __FILE__, __LINE__, __func__), code)

__attribute__((format(printf, 1, 2))) static inline const char *formatted(const char *format, ...) {
  static char text[2048];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  return text;
}

#endif
