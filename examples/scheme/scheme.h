/* A small Scheme on Tenure, with closures and proper tail calls. Numbers are 64-bit integers, and
 * there are no macros or continuations. eval.c lists the special forms, primitives.c the
 * procedures.
 *
 * Memory: every value that C holds is a temporary, so nothing is released by hand, and an error can
 * panic from anywhere. The interpreter calls neither malloc nor free.
 *
 * Recursion: the evaluator, the reader and the printer call themselves only through tn_call. That
 * releases their temporaries, and turns too deep a recursion into an exception.
 *
 *   Scheme                        Tenure
 *   integer, boolean              the same
 *   (), no value                  null, undefined
 *   symbol                        interned string
 *   pair                          array of two
 *   environment                   object, whose prototype is the enclosing one
 *   string, closure, port         object, whose prototype tells which
 *   primitive, special form       object with native data */
#ifndef SCHEME_H
#define SCHEME_H

#include <stdio.h>
#include <tenure.h>

/* Its values are temporaries of the native call that is the whole run. */
typedef struct {
  tn_heap *heap;
  tn_value globals, nil, eof, output;
  tn_value string_type, closure_type, port_type;
  tn_value evaluator, reader, printer;
  struct {
    tn_value text, parameters, body, environment, name, line, writable, quote, otherwise, dot;
  } keys;
  int64_t line;     /* where the top-level form that is running starts */
  bool lost_output; /* a finalizer could not write out a port */
} Scheme;

/* Undefined, which needs no release. */
#define NOTHING ((tn_value){0})

/* No upper limit on the number of arguments. */
#define MANY (SIZE_MAX - 1)

/* == value.c == */

/* Makes a result a temporary, or panics if it is an exception. */
TN_BORROWED tn_value keep(Scheme *s, TN_TAKES tn_value result);
/* Releases a result, or panics if it is an exception. */
void must(Scheme *s, TN_TAKES tn_value result);
TN_NORETURN __attribute__((format(printf, 3, 4))) void fail(Scheme *s, int kind, const char *format,
                                                            ...);
TN_BORROWED tn_value call_with(Scheme *s, tn_value function, tn_value first, tn_value second);

TN_BORROWED tn_value get(Scheme *s, tn_value object, tn_value key);
void set(Scheme *s, tn_value object, tn_value key, tn_value value);
TN_BORROWED tn_value instance_of(Scheme *s, tn_value prototype);
bool is_instance(Scheme *s, tn_value value, tn_value prototype);
void define_native(Scheme *s, const char *name, const tn_native_info *sort, const void *data);
const void *native_of(Scheme *s, tn_value value, const tn_native_info *sort);

TN_BORROWED tn_value integer(Scheme *s, int64_t number);
TN_BORROWED tn_value boolean(Scheme *s, bool truth);
TN_BORROWED tn_value string(Scheme *s, tn_value text);
TN_BORROWED tn_value text_of(Scheme *s, tn_value string);
TN_BORROWED tn_value new_text(Scheme *s, const char *characters);
void append(Scheme *s, tn_value *text, tn_value more);
void append_byte(Scheme *s, tn_value *text, int byte);
const char *characters(Scheme *s, tn_value text);
bool is_false(Scheme *s, tn_value value);
bool is_symbol(Scheme *s, tn_value value);
bool is_pair(Scheme *s, tn_value value);
bool is_nil(Scheme *s, tn_value value);

TN_BORROWED tn_value cons(Scheme *s, tn_value first, tn_value rest);
TN_BORROWED tn_value car(Scheme *s, tn_value pair);
TN_BORROWED tn_value cdr(Scheme *s, tn_value pair);
void set_part(Scheme *s, tn_value pair, size_t part, tn_value value);
/* The items of an array from `first` on, as a list that ends in `tail`. */
TN_BORROWED tn_value list_of(Scheme *s, tn_value array, size_t first, tn_value tail);
/* Pushes the items of a list on an array, and returns what the list ends in. */
TN_BORROWED tn_value push_all(Scheme *s, tn_value array, tn_value list);
TN_BORROWED tn_value item(Scheme *s, tn_value array, size_t index);

/* == port.c == */

void install_ports(Scheme *s);
/* A port that reads `text`, or if that is NULL, one on the file of this name. */
TN_BORROWED tn_value open_port(Scheme *s, tn_value name, bool writable, const char *text);
void close_port(Scheme *s, tn_value port);
/* The next byte, or EOF. CRLF is one '\n'. */
int next_byte(Scheme *s, tn_value port);
int peek_byte(Scheme *s, tn_value port);
int64_t line_of(Scheme *s, tn_value port);
void write_text(Scheme *s, tn_value port, tn_value text);

/* == read.c == */

void install_reader(Scheme *s);
/* Skips white space and comments, and peeks at what follows. */
int skip_space(Scheme *s, tn_value port);
/* The next datum, or s->eof. */
TN_BORROWED tn_value read_datum(Scheme *s, tn_value port);

/* == print.c == */

void install_printer(Scheme *s);
/* The text of a value; strings are in quotes if `quoted`. */
TN_BORROWED tn_value print(Scheme *s, tn_value value, bool quoted);
/* For an error message. It is a temporary's text. */
const char *show(Scheme *s, tn_value value);

/* == eval.c == */

void install_evaluator(Scheme *s);
TN_BORROWED tn_value eval(Scheme *s, tn_value expression, tn_value environment);

/* == primitives.c == */

/* `run` gets an array of `least` to `most` arguments. `apply` has none: the evaluator does it. */
typedef struct {
  const char *name;
  size_t least, most;
  TN_BORROWED tn_value (*run)(Scheme *s, tn_value arguments);
} Primitive;

extern const tn_native_info primitive_sort;
extern const char prelude[];

void install_primitives(Scheme *s);

#endif
