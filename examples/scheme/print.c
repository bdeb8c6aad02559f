/* The printer: data to text. */
#include "scheme.h"

static TN_BORROWED tn_value print_list(Scheme *s, tn_value list, bool quoted) {
  tn_value items = keep(s, tn_array(s->heap)), tail = push_all(s, items, list);
  tn_value text = new_text(s, "("), space = new_text(s, " ");
  for (size_t i = 0; i < tn_array_length(s->heap, items); i++) {
    if (i)
      append(s, &text, space);
    append(s, &text, print(s, item(s, items, i), quoted));
  }
  if (!is_nil(s, tail)) {
    append(s, &text, new_text(s, " . "));
    append(s, &text, print(s, tail, quoted));
  }
  append(s, &text, new_text(s, ")"));
  return text;
}

static TN_BORROWED tn_value quote(Scheme *s, tn_value plain) {
  size_t length;
  const char *bytes = tn_string_bytes(s->heap, plain, &length);
  tn_value text = new_text(s, "\"");
  for (size_t i = 0; i < length; i++) {
    if (bytes[i] == '"' || bytes[i] == '\\' || bytes[i] == '\n')
      append_byte(s, &text, '\\');
    append_byte(s, &text, bytes[i] == '\n' ? 'n' : bytes[i]);
  }
  append(s, &text, new_text(s, "\""));
  return text;
}

static TN_BORROWED tn_value print_any(Scheme *s, tn_value value, bool quoted) {
  switch (tn_value_kind(s->heap, value)) {
  case TN_KIND_UNDEFINED:
    return new_text(s, "#<nothing>");
  case TN_KIND_NULL:
    return new_text(s, "()");
  case TN_KIND_BOOLEAN:
    return new_text(s, is_false(s, value) ? "#f" : "#t");
  case TN_KIND_INT:
  case TN_KIND_STRING:
    return keep(s, tn_value_to_string(s->heap, value));
  case TN_KIND_ARRAY:
    return print_list(s, value, quoted);
  }
  if (is_instance(s, value, s->string_type))
    return quoted ? quote(s, text_of(s, value)) : text_of(s, value);
  tn_value text = new_text(s, is_instance(s, value, s->port_type) ? "#<port " : "#<");
  append(s, &text, get(s, value, s->keys.name));
  append(s, &text, new_text(s, ">"));
  return text;
}

static tn_value printer(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                        size_t argc) {
  (void)argc;
  return tn_value_copy(heap, print_any(info->data, argv[0], tn_value_is_true(heap, argv[1])));
}

tn_value print(Scheme *s, tn_value value, bool quoted) {
  return call_with(s, s->printer, value, boolean(s, quoted));
}

const char *show(Scheme *s, tn_value value) { return characters(s, print(s, value, true)); }

void install_printer(Scheme *s) { s->printer = keep(s, tn_function(s->heap, printer, s)); }
