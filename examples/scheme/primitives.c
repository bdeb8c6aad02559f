/* The procedures that are written in C, and the prelude of those that are not. */
#include "scheme.h"

const tn_native_info primitive_sort = {sizeof primitive_sort, "primitive", NULL, NULL};

#define PRIMITIVE(name) static TN_BORROWED tn_value name(Scheme *s, tn_value arguments)
#define ARGUMENT(index) item(s, arguments, index)
#define COUNT tn_array_length(s->heap, arguments)

/* == Integers == */

static int64_t number(Scheme *s, tn_value value) {
  if (tn_value_kind(s->heap, value) != TN_KIND_INT)
    fail(s, TN_ERROR_TYPE, "not a number: %s", show(s, value));
  return tn_value_as_int(s->heap, value);
}

static TN_BORROWED tn_value fold(Scheme *s, char sign, int64_t total, tn_value arguments,
                                 size_t first) {
  for (size_t i = first; i < COUNT; i++) {
    int64_t next = number(s, ARGUMENT(i));
    if (sign == '+'   ? __builtin_add_overflow(total, next, &total)
        : sign == '-' ? __builtin_sub_overflow(total, next, &total)
                      : __builtin_mul_overflow(total, next, &total))
      fail(s, TN_ERROR_RANGE, "integer overflow");
  }
  return integer(s, total);
}

static int64_t divisor(Scheme *s, tn_value value) {
  if (number(s, value) == 0)
    fail(s, TN_ERROR_RANGE, "division by zero");
  return number(s, value);
}

PRIMITIVE(add) { return fold(s, '+', 0, arguments, 0); }
PRIMITIVE(multiply) { return fold(s, '*', 1, arguments, 0); }
PRIMITIVE(subtract) {
  return fold(s, '-', COUNT > 1 ? number(s, ARGUMENT(0)) : 0, arguments, COUNT > 1);
}
PRIMITIVE(quotient) {
  int64_t a = number(s, ARGUMENT(0)), b = divisor(s, ARGUMENT(1));
  if (a == INT64_MIN && b == -1)
    fail(s, TN_ERROR_RANGE, "integer overflow");
  return integer(s, a / b);
}
PRIMITIVE(remainder_of) {
  int64_t a = number(s, ARGUMENT(0)), b = divisor(s, ARGUMENT(1));
  return integer(s, b == -1 ? 0 : a % b);
}
PRIMITIVE(less) { return boolean(s, number(s, ARGUMENT(0)) < number(s, ARGUMENT(1))); }
PRIMITIVE(equal) { return boolean(s, number(s, ARGUMENT(0)) == number(s, ARGUMENT(1))); }

/* == Pairs, strings and types == */

PRIMITIVE(make_pair) { return cons(s, ARGUMENT(0), ARGUMENT(1)); }
PRIMITIVE(first) { return car(s, ARGUMENT(0)); }
PRIMITIVE(rest) { return cdr(s, ARGUMENT(0)); }
PRIMITIVE(set_first) { return set_part(s, ARGUMENT(0), 0, ARGUMENT(1)), NOTHING; }
PRIMITIVE(set_rest) { return set_part(s, ARGUMENT(0), 1, ARGUMENT(1)), NOTHING; }
PRIMITIVE(same) { return boolean(s, tn_value_same(s->heap, ARGUMENT(0), ARGUMENT(1))); }
PRIMITIVE(test_pair) { return boolean(s, is_pair(s, ARGUMENT(0))); }
PRIMITIVE(test_nil) { return boolean(s, is_nil(s, ARGUMENT(0))); }
PRIMITIVE(test_symbol) { return boolean(s, is_symbol(s, ARGUMENT(0))); }
PRIMITIVE(test_number) { return boolean(s, tn_value_kind(s->heap, ARGUMENT(0)) == TN_KIND_INT); }
PRIMITIVE(test_string) { return boolean(s, is_instance(s, ARGUMENT(0), s->string_type)); }
PRIMITIVE(test_eof) { return boolean(s, tn_value_same(s->heap, ARGUMENT(0), s->eof)); }
PRIMITIVE(same_text) {
  return boolean(s, tn_value_same(s->heap, text_of(s, ARGUMENT(0)), text_of(s, ARGUMENT(1))));
}
PRIMITIVE(join) {
  tn_value text = new_text(s, "");
  for (size_t i = 0; i < COUNT; i++)
    append(s, &text, text_of(s, ARGUMENT(i)));
  return string(s, text);
}

/* == Errors == */

PRIMITIVE(raise_value) { tn_panic(s->heap, tn_value_copy(s->heap, ARGUMENT(0))); }
PRIMITIVE(raise_error) {
  tn_value text = new_text(s, "");
  for (size_t i = 0; i < COUNT; i++) {
    append(s, &text, new_text(s, i ? " " : ""));
    append(s, &text, print(s, ARGUMENT(i), i > 0));
  }
  tn_panic(s->heap, tn_throw(s->heap, characters(s, text)));
}

/* == Ports == */

PRIMITIVE(open_input) { return open_port(s, text_of(s, ARGUMENT(0)), false, NULL); }
PRIMITIVE(open_output) { return open_port(s, text_of(s, ARGUMENT(0)), true, NULL); }
PRIMITIVE(close_any) { return close_port(s, ARGUMENT(0)), NOTHING; }
PRIMITIVE(read_one) { return read_datum(s, ARGUMENT(0)); }
PRIMITIVE(read_line) {
  tn_value port = ARGUMENT(0), text = new_text(s, "");
  if (peek_byte(s, port) == EOF)
    return s->eof;
  for (int byte; (byte = next_byte(s, port)) != EOF && byte != '\n';)
    append_byte(s, &text, byte);
  return string(s, text);
}

static TN_BORROWED tn_value put(Scheme *s, tn_value arguments, bool quoted) {
  write_text(s, COUNT > 1 ? ARGUMENT(1) : s->output, print(s, ARGUMENT(0), quoted));
  return NOTHING;
}

PRIMITIVE(display) { return put(s, arguments, false); }
PRIMITIVE(write_one) { return put(s, arguments, true); }
PRIMITIVE(collect) { return (void)arguments, tn_gc_collect(s->heap), NOTHING; }

static const Primitive primitives[] = {
    {"+", 0, MANY, add},
    {"-", 1, MANY, subtract},
    {"*", 0, MANY, multiply},
    {"quotient", 2, 2, quotient},
    {"remainder", 2, 2, remainder_of},
    {"<", 2, 2, less},
    {"=", 2, 2, equal},
    {"cons", 2, 2, make_pair},
    {"car", 1, 1, first},
    {"cdr", 1, 1, rest},
    {"set-car!", 2, 2, set_first},
    {"set-cdr!", 2, 2, set_rest},
    {"eq?", 2, 2, same},
    {"pair?", 1, 1, test_pair},
    {"null?", 1, 1, test_nil},
    {"symbol?", 1, 1, test_symbol},
    {"number?", 1, 1, test_number},
    {"string?", 1, 1, test_string},
    {"eof-object?", 1, 1, test_eof},
    {"string=?", 2, 2, same_text},
    {"string-append", 0, MANY, join},
    {"apply", 2, 2, NULL},
    {"raise", 1, 1, raise_value},
    {"error", 1, MANY, raise_error},
    {"open-input-file", 1, 1, open_input},
    {"open-output-file", 1, 1, open_output},
    {"close-port", 1, 1, close_any},
    {"read", 1, 1, read_one},
    {"read-line", 1, 1, read_line},
    {"display", 1, 2, display},
    {"write", 1, 2, write_one},
    {"collect-garbage", 0, 0, collect},
};

const char prelude[] =
    "(define (not x) (if x #f #t))\n"
    "(define (> a b) (< b a))\n"
    "(define (<= a b) (not (< b a)))\n"
    "(define (>= a b) (not (< a b)))\n"
    "(define (list . items) items)\n"
    "(define (cadr x) (car (cdr x)))\n"
    "(define (caddr x) (car (cdr (cdr x))))\n"
    "(define (newline . port) (apply display (cons \"\\n\" port)))\n"
    "(define (fold f total items)\n"
    "  (if (null? items) total (fold f (f (car items) total) (cdr items))))\n"
    "(define (length items) (fold (lambda (x n) (+ n 1)) 0 items))\n"
    "(define (reverse items) (fold cons '() items))\n"
    "(define (append a b) (fold cons b (reverse a)))\n"
    "(define (map f items) (reverse (fold (lambda (x r) (cons (f x) r)) '() items)))\n"
    "(define (for-each f items) (fold (lambda (x r) (f x) r) (begin) items))\n"
    "(define (filter keep? items)\n"
    "  (reverse (fold (lambda (x r) (if (keep? x) (cons x r) r)) '() items)))\n"
    "(define (equal? a b)\n"
    "  (cond ((eq? a b))\n"
    "        ((pair? a) (and (pair? b) (equal? (car a) (car b)) (equal? (cdr a) (cdr b))))\n"
    "        (else (and (string? a) (string? b) (string=? a b)))))\n";

void install_primitives(Scheme *s) {
  for (size_t i = 0; i < sizeof primitives / sizeof *primitives; i++)
    define_native(s, primitives[i].name, &primitive_sort, &primitives[i]);
}
