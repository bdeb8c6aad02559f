/* What the workloads on CPython share. They use its full public API, macros included, with interned
 * keys and vector calls. Its cycle collector is on, as it is by default. */
#ifndef BENCH_CPYTHON_COMMON_H
#define BENCH_CPYTHON_COMMON_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "engine.h"

extern int64_t (*bodies[WORKLOAD_COUNT])(const trial *);

/* These start and stop the clock. `begin` gives the blocks in use, and `end` checks that they have
 * not grown. */
int64_t begin(const trial *run);
void end(const trial *run, int64_t blocks_before);

/* Interns the first `count` of field_names, and returns a dict in which field f holds f + 1. */
PyObject *numbered_dict(PyObject **keys, int count);

static inline PyObject *checked(PyObject *result) {
  REQUIRE(result != NULL);
  return result;
}

static inline PyObject *integer(int64_t value) { return checked(PyLong_FromLong(value)); }

static inline void set_integer(PyObject *dict, PyObject *key, int64_t value) {
  PyObject *number = integer(value);
  REQUIRE(PyDict_SetItem(dict, key, number) == 0);
  Py_DECREF(number);
}

static inline int64_t get_integer(PyObject *dict, PyObject *key) {
  return PyLong_AsLong(checked(PyDict_GetItemWithError(dict, key)));
}

static inline int64_t take_integer(PyObject *number) {
  int64_t value = PyLong_AsLong(checked(number));
  Py_DECREF(number);
  return value;
}

/* The UTF-8 of a string. That of ASCII text needs no call. */
static inline const char *bytes_of(PyObject *text, size_t *length) {
  Py_ssize_t size = PyUnicode_GET_LENGTH(text);
  const char *bytes =
      PyUnicode_IS_ASCII(text) ? PyUnicode_DATA(text) : PyUnicode_AsUTF8AndSize(text, &size);
  REQUIRE(bytes != NULL);
  *length = (size_t)size;
  return bytes;
}

static inline int64_t take_string_digest(PyObject *text) {
  size_t length;
  const char *bytes = bytes_of(checked(text), &length);
  int64_t sum = string_digest(bytes, length);
  Py_DECREF(text);
  return sum;
}

#endif
