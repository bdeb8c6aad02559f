/* Usage: demo [FILE.json]
 *
 * Loads a document and links every object and array to its parent, so that it is all cycles. One
 * deep node then keeps the whole document alive, and the collector frees it once that node goes.
 * Last comes a mistake, made on purpose, to show what checked mode says about it. */
#define _POSIX_C_SOURCE 200809L
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tenure.h>
#include <time.h>

static const char SAMPLE[] = "{\"name\": \"house\", \"parent\": \"street\", \"rooms\": ["
                             "{\"name\": \"hall\", \"size\": [2, 5.5]},"
                             "{\"name\": \"study\", \"desk\": {\"drawers\": [{\"pens\": 3}]}}]}";

/* No JSON text can hold this byte, so the link never takes the place of a document's own key. */
static const char PARENT[] = "\xffparent";

/* == Input and output == */

/* The whole of a file, which may be a pipe. NULL, with errno set, if it cannot be read. */
static char *read_file(const char *path, size_t *length) {
  FILE *file = fopen(path, "rb");
  if (!file)
    return NULL;
  char *text = NULL, *grown;
  *length = 0;
  for (size_t room = 1 << 16; (grown = realloc(text, room)); room *= 2) {
    text = grown;
    *length += fread(text + *length, 1, room - *length, file);
    if (*length < room)
      break;
  }
  int error = !grown || ferror(file) ? errno : 0;
  fclose(file);
  if (error) {
    free(text);
    text = NULL;
  }
  errno = error;
  return text;
}

/* Milliseconds since the last call. */
static double lap(void) {
  static struct timespec last;
  struct timespec before = last;
  clock_gettime(CLOCK_MONOTONIC, &last);
  return (double)(last.tv_sec - before.tv_sec) * 1e3 +
         (double)(last.tv_nsec - before.tv_nsec) / 1e6;
}

static void show_step(tn_heap *heap, const char *step) {
  printf("  %-38s %10" PRIu64 " %12" PRIu64 " %9.2f\n", step, tn_heap_stat(heap, TN_STAT_VALUES),
         tn_heap_stat(heap, TN_STAT_BYTES), lap());
}

/* Passes a result on, and ends the program if it is an exception. */
static TN_OWNED tn_value must(tn_heap *heap, TN_TAKES tn_value result) {
  if (tn_value_is_exception(heap, result)) {
    fprintf(stderr, "demo: %s\n", tn_error_message(heap, result));
    exit(1);
  }
  return result;
}

/* == Walking a document == */

typedef struct {
  tn_heap *heap;
  tn_value parent_key;
  bool linking;        /* whether to set the links, or only to count */
  size_t nodes, depth; /* of objects and arrays */
} walk;

static void meet_child(walk *w, tn_value parent, TN_TAKES tn_value child, tn_value next_level) {
  tn_heap *heap = w->heap;
  if (tn_value_is_object(heap, child)) {
    if (w->linking)
      tn_value_free(heap, must(heap, tn_object_set(heap, child, w->parent_key, parent)));
    tn_value_free(heap, must(heap, tn_array_push(heap, next_level, child)));
  }
  tn_value_free(heap, child);
}

static void meet_children(walk *w, tn_value node, tn_value next_level) {
  tn_heap *heap = w->heap;
  if (tn_value_kind(heap, node) == TN_KIND_ARRAY) {
    for (size_t i = 0, n = tn_array_length(heap, node); i < n; i++)
      meet_child(w, node, must(heap, tn_array_get(heap, node, i)), next_level);
    return;
  }
  tn_value keys = must(heap, tn_object_keys(heap, node));
  for (size_t i = 0, n = tn_array_length(heap, keys); i < n; i++) {
    tn_value key = must(heap, tn_array_get(heap, keys, i));
    if (!tn_value_same(heap, key, w->parent_key))
      meet_child(w, node, must(heap, tn_object_get(heap, node, key)), next_level);
    tn_value_free(heap, key);
  }
  tn_value_free(heap, keys);
}

/* Goes level by level, so depth takes no stack. Returns one of the deepest nodes. */
static TN_OWNED tn_value walk_down(walk *w, tn_value root) {
  tn_heap *heap = w->heap;
  tn_value level = must(heap, tn_array(heap)), deepest = tn_undefined(heap);
  tn_value_free(heap, must(heap, tn_array_push(heap, level, root)));
  w->nodes = w->depth = 0;
  for (size_t width; (width = tn_array_length(heap, level)) > 0; w->depth++) {
    tn_value next_level = must(heap, tn_array(heap));
    for (size_t i = 0; i < width; i++) {
      tn_value_free(heap, deepest);
      deepest = must(heap, tn_array_get(heap, level, i));
      meet_children(w, deepest, next_level);
    }
    w->nodes += width;
    tn_value_free(heap, level);
    level = next_level;
  }
  tn_value_free(heap, level);
  return deepest;
}

static TN_OWNED tn_value climb_to_root(walk *w, tn_value start) {
  tn_heap *heap = w->heap;
  tn_value node = tn_value_copy(heap, start);
  for (;;) {
    tn_value parent = must(heap, tn_object_get(heap, node, w->parent_key));
    if (!tn_value_is_object(heap, parent)) {
      tn_value_free(heap, parent);
      return node;
    }
    tn_value_free(heap, node);
    node = parent;
  }
}

/* == The demonstration == */

/* Returns whether every node could still be reached from the one that was kept. */
static bool keep_one_node(tn_heap *heap, TN_TAKES tn_value document) {
  walk w = {.heap = heap, .parent_key = must(heap, tn_key(heap, PARENT)), .linking = true};
  tn_value kept = walk_down(&w, document);
  size_t linked = w.nodes;
  show_step(heap, "link each node to its parent");

  tn_value_free(heap, document);
  tn_gc_collect(heap);
  show_step(heap, "keep one node, drop the rest, collect");

  w.linking = false;
  tn_value root = climb_to_root(&w, kept);
  tn_value_free(heap, walk_down(&w, root));
  tn_value_free(heap, root);
  show_step(heap, "walk the document from that node");

  tn_value_free(heap, kept);
  tn_value_free(heap, w.parent_key);
  show_step(heap, "drop that node");
  tn_gc_collect(heap);
  show_step(heap, "collect");

  printf("\nThe node at depth %zu kept %zu of %zu objects and arrays alive.\n", w.depth, w.nodes,
         linked);
  printf("Once it went, the collector freed %" PRIu64 " values as cycles.\n",
         tn_heap_stat(heap, TN_STAT_FREED_AS_CYCLES));
  return w.nodes == linked;
}

static bool show_document(tn_heap *heap, const char *name, const char *text, size_t length) {
  uint64_t values_before = tn_heap_stat(heap, TN_STAT_VALUES);
  uint64_t bytes_before = tn_heap_stat(heap, TN_STAT_BYTES);
  lap();
  tn_value document = tn_json_parse(heap, text, length);
  if (tn_value_is_exception(heap, document)) {
    fprintf(stderr, "demo: %s: %s\n", name, tn_error_message(heap, document));
    tn_value_free(heap, document);
    return false;
  }
  printf("%s, %zu bytes\n\n  %-38s %10s %12s %9s\n", name, length, "step", "values", "bytes", "ms");
  printf("  %-38s %10" PRIu64 " %12" PRIu64 "\n", "an empty heap", values_before, bytes_before);
  show_step(heap, "parse");

  bool whole = true;
  if (tn_value_is_object(heap, document)) {
    whole = keep_one_node(heap, document);
  } else {
    tn_value_free(heap, document);
    show_step(heap, "drop the document");
    puts("\nThe document is a single scalar, so there is nothing to link.");
  }
  bool emptied = tn_heap_stat(heap, TN_STAT_VALUES) == values_before;
  puts(emptied ? "Nothing of the document is left." : "Some of the document is left!");
  return whole && emptied;
}

static void print_report(tn_heap *heap, const tn_report *report, void *file) {
  (void)heap;
  fprintf(file, "%s\n", report->text);
}

/* Returns whether the mistake was caught. */
static bool show_mistake(void) {
  tn_heap *heap = tn_heap_new(&(tn_options){.size = sizeof(tn_options), .flags = TN_OPTION_CHECK});
  if (!heap)
    return false;
  tn_heap_set_report_handler(heap, print_report, stdout);
  puts("\nNow a mistake on purpose, in checked mode: one reference is released twice.\n");

  tn_value greeting = tn_string(heap, "hello", 5);
  tn_value alias = greeting;
  tn_value_free(heap, greeting);
  tn_value_free(heap, alias); /* tenure-check: ignore[double-free] this is the mistake */

  bool caught = tn_heap_stat(heap, TN_STAT_MISUSES) == 1;
  puts("\nThe heap is unharmed, and the program goes on.");
  return tn_heap_destroy(heap) == 0 && caught;
}

int main(int argc, char **argv) {
  if (argc > 2) {
    fputs("usage: demo [FILE.json]\n", stderr);
    return 2;
  }
  size_t length = sizeof SAMPLE - 1;
  char *text = NULL;
  if (argc == 2 && !(text = read_file(argv[1], &length))) {
    fprintf(stderr, "demo: cannot read %s: %s\n", argv[1], strerror(errno));
    return 1;
  }
  tn_heap *heap = tn_heap_new(NULL);
  bool shown = heap && show_document(heap, text ? argv[1] : "A built-in sample",
                                     text ? text : SAMPLE, length);
  free(text);
  return tn_heap_destroy(heap) == 0 && shown && show_mistake() ? 0 : 1;
}
