/* scheme [--memory KIB] FILE...
 *
 * Exits with 1 after an error in the program, 2 for bad usage, and 3 if the interpreter itself has
 * leaked a reference or misused the heap. */
#include "scheme.h"
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DEPTH = 10000, DEFAULT_KIB = 1 << 20, MAX_KIB = 1 << 24 };

typedef struct {
  Scheme scheme;
  char **paths;
  const char *path; /* the one that is running */
} Run;

static TN_BORROWED tn_value named_object(Scheme *s, const char *name) {
  tn_value object = keep(s, tn_object(s->heap));
  set(s, object, s->keys.name, new_text(s, name));
  return object;
}

static void install(Scheme *s) {
  tn_heap *heap = s->heap;
  s->keys.text = keep(s, tn_key(heap, "text"));
  s->keys.parameters = keep(s, tn_key(heap, "parameters"));
  s->keys.body = keep(s, tn_key(heap, "body"));
  s->keys.environment = keep(s, tn_key(heap, "environment"));
  s->keys.name = keep(s, tn_key(heap, "name"));
  s->keys.line = keep(s, tn_key(heap, "line"));
  s->keys.writable = keep(s, tn_key(heap, "writable"));
  s->keys.quote = keep(s, tn_key(heap, "quote"));
  s->keys.otherwise = keep(s, tn_key(heap, "else"));
  s->keys.dot = keep(s, tn_key(heap, "."));
  s->globals = keep(s, tn_heap_realm(heap));
  s->nil = keep(s, tn_null(heap));
  s->eof = named_object(s, "eof");
  s->string_type = named_object(s, "string");
  s->closure_type = named_object(s, "lambda");
  s->port_type = named_object(s, "port");
  install_ports(s);
  install_reader(s);
  install_printer(s);
  install_evaluator(s);
  install_primitives(s);
}

static void load(Scheme *s, const char *name, const char *text) {
  s->line = 0;
  tn_value port = open_port(s, new_text(s, name), false, text);
  while (skip_space(s, port) != EOF) {
    tn_scope scope = tn_scope_open(s->heap);
    s->line = line_of(s, port);
    tn_value attempt[] = {read_datum(s, port), s->globals};
    tn_value result = tn_temp(s->heap, tn_call(s->heap, s->evaluator, NOTHING, attempt, 2));
    if (tn_value_is_exception(s->heap, result)) {
      tn_value thrown = keep(s, tn_exception_value(s->heap, result));
      if (tn_value_kind(s->heap, thrown) != TN_KIND_ERROR)
        fail(s, TN_ERROR_GENERAL, "raised and not caught: %s", show(s, thrown));
      tn_panic(s->heap, tn_value_copy(s->heap, result));
    }
    tn_scope_close(s->heap, scope);
  }
  close_port(s, port);
}

static tn_value run_all(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                        size_t argc) {
  (void)argv, (void)argc;
  Run *run = info->data;
  // tenure-check: ignore[store-borrowed] the temporaries that it stores last as long as this call
  install(&run->scheme);
  load(&run->scheme, run->path, prelude);
  for (char **path = run->paths; *path; path++)
    load(&run->scheme, run->path = *path, NULL);
  return tn_undefined(heap);
}

/* A syntax error knows its own place. Any other is placed at its top-level form. */
static void complain(const Run *run, tn_value exception) {
  tn_heap *heap = run->scheme.heap;
  fflush(stdout);
  fputs("scheme: ", stderr);
  if (run->scheme.line && tn_error_kind(heap, exception) != TN_ERROR_SYNTAX)
    fprintf(stderr, "%s:%" PRId64 ": ", run->path, run->scheme.line);
  fprintf(stderr, "%s\n", tn_error_message(heap, exception));
}

int main(int argc, char **argv) {
  long kib = DEFAULT_KIB;
  char *junk = "";
  int first = 1;
  if (argc > 2 && strcmp(argv[1], "--memory") == 0)
    kib = strtol(argv[2], &junk, 10), first = 3;
  if (first >= argc || *argv[first] == '-' || *junk || kib < 1 || kib > MAX_KIB) {
    fprintf(stderr, "usage: scheme [--memory KIB] FILE...\nKIB is 1 to %d; the default is %d.\n",
            MAX_KIB, DEFAULT_KIB);
    return 2;
  }

  tn_options options = {
      .size = sizeof options, .max_call_depth = MAX_DEPTH, .memory_limit = (size_t)kib * 1024};
  tn_heap *heap = tn_heap_new(&options);
  if (!heap)
    return 1;
  Run run = {.scheme.heap = heap, .paths = argv + first, .path = "prelude"};
  tn_value entry = tn_function(heap, run_all, &run),
           result = tn_call(heap, entry, NOTHING, NULL, 0);
  bool failed = tn_value_is_exception(heap, result);
  if (failed)
    complain(&run, result);
  tn_value_free(heap, result);
  tn_value_free(heap, entry);

  uint64_t misuses = tn_heap_stat(heap, TN_STAT_MISUSES);
  if (tn_heap_destroy(heap) || misuses)
    return 3;
  return failed || run.scheme.lost_output;
}
