/* CPython: objects with a few named fields, and a type of the host's. */
#include "common.h"

/* A class with __slots__ is faster than a dict, even one that is copied at its final size. */
static int64_t wide(const trial *run) {
  PyObject *keys[WIDE_FIELD_COUNT], *slots = numbered_dict(keys, WIDE_FIELD_COUNT);
  PyObject *type = checked(PyObject_CallFunction((PyObject *)&PyType_Type, "s(){sN}", "wide",
                                                 "__slots__", PyDict_Keys(slots)));
  int64_t sum = 0, blocks = begin(run);
  for (int64_t i = 0; i < run->count; i++) {
    PyObject *object = checked(PyType_GenericAlloc((PyTypeObject *)type, 0));
    for (int f = 0; f < WIDE_FIELD_COUNT; f++) {
      PyObject *number = integer(i + f);
      REQUIRE(PyObject_GenericSetAttr(object, keys[f], number) == 0);
      Py_DECREF(number);
    }
    if (is_sampled(i))
      for (int f = 0; f < WIDE_FIELD_COUNT; f++)
        sum += take_integer(PyObject_GetAttr(object, keys[f]));
    Py_DECREF(object);
  }
  end(run, blocks);
  Py_DECREF(type);
  Py_DECREF(slots);
  return sum;
}
PROVIDE(WIDE, wide)

static int64_t walk(const trial *run) {
  PyObject *keys[FIELD_COUNT], *dict = numbered_dict(keys, FIELD_COUNT), *key, *value;
  int64_t sum = 0, blocks = begin(run);
  for (int64_t i = 0; i < run->count; i += FIELD_COUNT)
    for (Py_ssize_t cursor = 0; PyDict_Next(dict, &cursor, &key, &value);)
      sum += PyLong_AsLong(value);
  end(run, blocks);
  Py_DECREF(dict);
  return sum;
}
PROVIDE(WALK, walk)

typedef struct {
  PyObject head;
  entity *held;
} wrapper;

static void release_entity(PyObject *self) {
  ((wrapper *)self)->held->count--;
  PyObject_Free(self);
}

static int64_t wrap(const trial *run) {
  static PyTypeObject type = {PyVarObject_HEAD_INIT(NULL, 0).tp_name = "entity",
                              .tp_basicsize = sizeof(wrapper), .tp_dealloc = release_entity};
  REQUIRE(PyType_Ready(&type) == 0);
  entity all[ENTITY_COUNT];
  entities_make(all);
  int64_t sum = 0, blocks = begin(run);
  for (int64_t i = 0; i < run->count; i++) {
    wrapper *made = PyObject_New(wrapper, &type);
    REQUIRE(made != NULL);
    made->held = &all[pick(i, ENTITY_COUNT)];
    made->held->count++;
    REQUIRE(Py_IS_TYPE(made, &type));
    sum += made->held->id;
    Py_DECREF(made);
  }
  end(run, blocks);
  REQUIRE(entities_are_released(all));
  return sum;
}
PROVIDE(WRAP, wrap)
