/* File ports. One that the program does not close is closed by the finalizer that it inherits. */
#include "scheme.h"
#include <errno.h>
#include <string.h>

static const tn_native_info file_sort = {sizeof file_sort, "FILE", NULL, NULL};

static TN_NORETURN void fail_to(Scheme *s, const char *verb, tn_value port) {
  const char *cause = strerror(errno);
  fail(s, TN_ERROR_GENERAL, "cannot %s %s: %s", verb, characters(s, get(s, port, s->keys.name)),
       cause);
}

/* Returns 0, or the errno of a failure. Standard output is only flushed. */
static int close_file(Scheme *s, tn_value port) {
  FILE *file = tn_object_get_native(s->heap, port, &file_sort);
  if (!file)
    return 0;
  must(s, tn_object_set_native(s->heap, port, &file_sort, NULL));
  return (file == stdout ? fflush(file) : fclose(file)) ? errno : 0;
}

static tn_value finalize(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                         size_t argc) {
  Scheme *s = info->data;
  int failure = argc ? close_file(s, argv[0]) : 0;
  if (failure) {
    s->lost_output = true;
    /* At the end of the run, the keys in `s` are gone. */
    tn_value name = get(s, argv[0], keep(s, tn_key(heap, "name")));
    fprintf(stderr, "scheme: cannot write %s: %s\n", characters(s, name), strerror(failure));
  }
  return NOTHING;
}

static FILE *file_of(Scheme *s, tn_value port, bool writable) {
  FILE *file = (FILE *)native_of(s, port, &file_sort);
  if (!file || tn_value_is_true(s->heap, get(s, port, s->keys.writable)) != writable)
    fail(s, TN_ERROR_TYPE, "not an open %s port: %s", writable ? "output" : "input", show(s, port));
  return file;
}

static int read_byte(Scheme *s, tn_value port, FILE *file) {
  int byte = getc(file);
  if (byte == EOF && ferror(file))
    fail_to(s, "read", port);
  return byte;
}

static void skip_byte_order_mark(Scheme *s, tn_value port, FILE *file) {
  static const unsigned char mark[] = {0xef, 0xbb, 0xbf};
  int byte = read_byte(s, port, file);
  if (byte == 0xfe || byte == 0xff)
    fail(s, TN_ERROR_GENERAL, "cannot read %s: it is not UTF-8, and may be UTF-16",
         characters(s, get(s, port, s->keys.name)));
  size_t matched = 0;
  for (; byte == mark[matched]; byte = read_byte(s, port, file))
    if (++matched == sizeof mark)
      return;
  ungetc(byte, file);
  while (matched)
    if (ungetc(mark[--matched], file) == EOF)
      fail_to(s, "read", port);
}

/* Ports that only a garbage cycle holds may be what has used up the descriptors. */
static FILE *open_file(Scheme *s, const char *path, const char *mode) {
  FILE *file = fopen(path, mode);
  if (!file && (errno == EMFILE || errno == ENFILE)) {
    tn_gc_collect(s->heap);
    file = fopen(path, mode);
  }
  return file;
}

tn_value open_port(Scheme *s, tn_value name, bool writable, const char *text) {
  tn_value port = instance_of(s, s->port_type);
  set(s, port, s->keys.name, name);
  set(s, port, s->keys.line, integer(s, 1));
  set(s, port, s->keys.writable, boolean(s, writable));
  size_t length;
  const char *path = tn_string_bytes(s->heap, name, &length);
  if (strlen(path) != length)
    fail(s, TN_ERROR_GENERAL, "a file's name cannot hold a NUL");
  FILE *file =
      text ? fmemopen((void *)text, strlen(text), "r") : open_file(s, path, writable ? "w" : "r");
  if (!file)
    fail_to(s, "open", port);
  /* No finalizer knows of the file until it is attached. */
  tn_value attached = tn_object_set_native(s->heap, port, &file_sort, file);
  if (tn_value_is_exception(s->heap, attached))
    fclose(file);
  must(s, attached);
  if (!writable)
    skip_byte_order_mark(s, port, file);
  return port;
}

void close_port(Scheme *s, tn_value port) {
  if (!is_instance(s, port, s->port_type))
    fail(s, TN_ERROR_TYPE, "not a port: %s", show(s, port));
  if ((errno = close_file(s, port)))
    fail_to(s, "write", port);
}

int64_t line_of(Scheme *s, tn_value port) {
  return tn_value_as_int(s->heap, get(s, port, s->keys.line));
}

/* The scopes here keep a long file from piling up temporaries. */
int peek_byte(Scheme *s, tn_value port) {
  tn_scope scope = tn_scope_open(s->heap);
  FILE *file = file_of(s, port, false);
  tn_scope_close(s->heap, scope);
  return ungetc(read_byte(s, port, file), file);
}

int next_byte(Scheme *s, tn_value port) {
  tn_scope scope = tn_scope_open(s->heap);
  int byte = read_byte(s, port, file_of(s, port, false));
  if (byte == '\r' && peek_byte(s, port) == '\n')
    byte = read_byte(s, port, file_of(s, port, false));
  if (byte == '\n')
    set(s, port, s->keys.line, integer(s, line_of(s, port) + 1));
  tn_scope_close(s->heap, scope);
  return byte;
}

void write_text(Scheme *s, tn_value port, tn_value text) {
  size_t length;
  const char *bytes = tn_string_bytes(s->heap, text, &length);
  if (fwrite(bytes, 1, length, file_of(s, port, true)) != length)
    fail_to(s, "write", port);
}

void install_ports(Scheme *s) {
  tn_value finalizer = keep(s, tn_function(s->heap, finalize, s));
  must(s, tn_object_set_finalizer(s->heap, s->port_type, finalizer));
  s->output = instance_of(s, s->port_type);
  set(s, s->output, s->keys.name, new_text(s, "standard output"));
  set(s, s->output, s->keys.writable, boolean(s, true));
  must(s, tn_object_set_native(s->heap, s->output, &file_sort, stdout));
}
