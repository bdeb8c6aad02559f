/* The reader: text to data. */
#include "scheme.h"
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static TN_NORETURN void reject(Scheme *s, tn_value port, int64_t line, const char *cause,
                               const char *detail) {
  fail(s, TN_ERROR_SYNTAX, "%s:%" PRId64 ": %s%s", characters(s, get(s, port, s->keys.name)), line,
       cause, detail);
}

static bool is_space(int byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }

int skip_space(Scheme *s, tn_value port) {
  for (bool in_comment = false;; next_byte(s, port)) {
    int byte = peek_byte(s, port);
    in_comment = byte == ';' || (in_comment && byte != '\n' && byte != '\r');
    if (byte == EOF || !(in_comment || is_space(byte)))
      return byte;
  }
}

static TN_BORROWED tn_value read_string(Scheme *s, tn_value port, int64_t line) {
  tn_value text = new_text(s, "");
  for (int byte; (byte = next_byte(s, port)) != '"'; append_byte(s, &text, byte)) {
    if (byte == '\\') {
      byte = next_byte(s, port);
      if (byte == 'n' || byte == 't')
        byte = byte == 'n' ? '\n' : '\t';
      else if (byte != '"' && byte != '\\' && byte != EOF)
        reject(s, port, line_of(s, port), "the only escapes are ", "\\n \\t \\\" and \\\\");
    }
    if (byte == EOF)
      reject(s, port, line, "this string is never closed", "");
  }
  return string(s, text);
}

static TN_BORROWED tn_value read_atom(Scheme *s, tn_value port, int64_t line) {
  tn_value text = new_text(s, "");
  for (int byte; (byte = peek_byte(s, port)) != EOF && !is_space(byte); next_byte(s, port)) {
    if (byte < ' ' || byte == 0x7f)
      reject(s, port, line, "a control character outside a string", "");
    if (strchr("()\";'", byte))
      break;
    append_byte(s, &text, byte);
  }
  const char *word = characters(s, text), *digits = word + (*word == '-' || *word == '+');
  if (*digits >= '0' && *digits <= '9') {
    char *end;
    errno = 0;
    int64_t number = strtoll(word, &end, 10);
    if (*end || errno)
      reject(s, port, line, "not an integer of 64 bits: ", word);
    return integer(s, number);
  }
  if (strcmp(word, "#t") == 0 || strcmp(word, "#f") == 0)
    return boolean(s, word[1] == 't');
  if (strchr("#`,", *word))
    reject(s, port, line, "unknown syntax: ", word);
  return keep(s, tn_key(s->heap, word));
}

static TN_BORROWED tn_value read_list(Scheme *s, tn_value port, int64_t line) {
  tn_value items = keep(s, tn_array(s->heap)), tail = s->nil;
  for (int byte; (byte = skip_space(s, port)) != ')';) {
    if (byte == EOF)
      reject(s, port, line, "this ( is never closed", "");
    tn_value datum = call_with(s, s->reader, port, NOTHING);
    if (!tn_value_same(s->heap, datum, s->keys.dot)) {
      must(s, tn_array_push(s->heap, items, datum));
      continue;
    }
    bool well_placed = tn_array_length(s->heap, items) && skip_space(s, port) != ')';
    tail = well_placed ? read_datum(s, port) : tail;
    if (!well_placed || skip_space(s, port) != ')')
      reject(s, port, line_of(s, port), "a dot must stand before the last item of a list", "");
  }
  next_byte(s, port);
  return list_of(s, items, 0, tail);
}

static TN_BORROWED tn_value read_any(Scheme *s, tn_value port) {
  int byte = skip_space(s, port);
  int64_t line = line_of(s, port);
  if (byte == EOF)
    return s->eof;
  if (byte != '(' && byte != ')' && byte != '"' && byte != '\'')
    return read_atom(s, port, line);
  next_byte(s, port);
  if (byte == ')')
    reject(s, port, line, "this ) closes nothing", "");
  if (byte != '\'')
    return byte == '(' ? read_list(s, port, line) : read_string(s, port, line);
  if (skip_space(s, port) == EOF)
    reject(s, port, line, "nothing follows this quote", "");
  return cons(s, s->keys.quote, cons(s, read_datum(s, port), s->nil));
}

static tn_value reader(tn_heap *heap, const tn_call_info *info, const tn_value *argv, size_t argc) {
  (void)argc;
  return tn_value_copy(heap, read_any(info->data, argv[0]));
}

tn_value read_datum(Scheme *s, tn_value port) {
  tn_value datum = call_with(s, s->reader, port, NOTHING);
  if (tn_value_same(s->heap, datum, s->keys.dot))
    reject(s, port, line_of(s, port), "a dot must stand before the last item of a list", "");
  return datum;
}

void install_reader(Scheme *s) { s->reader = keep(s, tn_function(s->heap, reader, s)); }
