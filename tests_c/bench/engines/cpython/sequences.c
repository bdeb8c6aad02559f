/* CPython: tuples and deques. */
#include "common.h"

static int64_t tuple(const trial *run) {
  int64_t sum = 0, blocks = begin(run);
  for (int64_t i = 0; i < run->count; i++) {
    PyObject *items = checked(PyTuple_New(3));
    for (int item = 0; item < 3; item++)
      PyTuple_SET_ITEM(items, item, integer(i + item));
    sum += PyLong_AsLong(PyTuple_GET_ITEM(items, 1));
    Py_DECREF(items);
  }
  end(run, blocks);
  return sum;
}
PROVIDE(TUPLE, tuple)
