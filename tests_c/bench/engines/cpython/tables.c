/* CPython: dicts whose keys are data. */
#include "common.h"

/* Releases the key. */
static int64_t count_key(PyObject *table, PyObject *key) {
  PyObject *seen = PyDict_GetItemWithError(table, key);
  int64_t next = seen ? PyLong_AsLong(seen) + 1 : 1;
  set_integer(table, key, next);
  Py_DECREF(key);
  return next;
}

static int64_t sparse(const trial *run) {
  int64_t sum = 0, blocks = begin(run);
  PyObject *table = checked(PyDict_New());
  for (int64_t i = 0; i < run->count; i++)
    sum += count_key(table, integer(sparse_id(i)));
  Py_DECREF(table);
  end(run, blocks);
  return sum;
}
PROVIDE(SPARSE, sparse)

static int64_t override(const trial *run) {
  PyObject *keys[FIELD_COUNT], *defaults = numbered_dict(keys, FIELD_COUNT);
  int64_t sum = 0, blocks = begin(run);
  for (int64_t i = 0; i < run->count; i++) {
    PyObject *settings = checked(PyDict_Copy(defaults));
    set_integer(settings, keys[i % FIELD_COUNT], i);
    sum += get_integer(settings, keys[(i + 1) % FIELD_COUNT]);
    if (is_sampled(i))
      sum += get_integer(settings, keys[i % FIELD_COUNT]);
    Py_DECREF(settings);
  }
  end(run, blocks);
  return sum;
}
PROVIDE(OVERRIDE, override)
