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

/* A deque has no C API, so its methods are bound once. `collections` takes it from this module. */
static int64_t queue(const trial *run) {
  PyObject *module = checked(PyImport_ImportModule("_collections"));
  PyObject *waiting = checked(PyObject_CallMethod(module, "deque", NULL));
  PyObject *append = checked(PyObject_GetAttrString(waiting, "append"));
  PyObject *popleft = checked(PyObject_GetAttrString(waiting, "popleft"));
  int64_t sum = 0, blocks = begin(run);
  for (int64_t i = 0; i < QUEUE_LENGTH + run->count; i++) {
    PyObject *item = integer(i);
    Py_DECREF(checked(PyObject_Vectorcall(append, &item, 1, NULL)));
    Py_DECREF(item);
    if (i >= QUEUE_LENGTH)
      sum += take_integer(PyObject_CallNoArgs(popleft));
  }
  Py_DECREF(checked(PyObject_CallMethod(waiting, "clear", NULL)));
  end(run, blocks);
  Py_DECREF(popleft);
  Py_DECREF(append);
  Py_DECREF(waiting);
  Py_DECREF(module);
  return sum;
}
PROVIDE(QUEUE, queue)
