/* CPython: calls of C functions. */
#include "common.h"

static PyObject *successor(PyObject *self, PyObject *number) {
  (void)self;
  return PyLong_FromLong(PyLong_AsLong(number) + 1);
}

/* The prototypes are classes, whose look-ups CPython caches. */
static PyObject *make_heir(void) {
  static PyMethodDef methods[] = {{"next", successor, METH_O, NULL}, {0}};
  static PyType_Slot slots[] = {{Py_tp_methods, methods}, {0}};
  static PyType_Spec base = {"bench.base", sizeof(PyObject), 0, Py_TPFLAGS_BASETYPE, slots};
  PyObject *type = checked(PyType_FromSpec(&base));
  for (int level = 1; level < CHAIN_LENGTH; level++) {
    PyObject *heir = checked(PyObject_CallFunction((PyObject *)&PyType_Type, "s(O){sis()}", "heir",
                                                   type, field_names[level], level, "__slots__"));
    Py_DECREF(type);
    type = heir;
  }
  PyObject *self = checked(PyObject_CallNoArgs(type));
  Py_DECREF(type);
  return self;
}

static int64_t method(const trial *run) {
  PyObject *self = make_heir(), *name = checked(PyUnicode_InternFromString("next"));
  int64_t sum = 0, blocks = begin(run);
  for (int64_t i = 0; i < run->count; i++) {
    PyObject *arguments[2] = {self, integer(i)};
    sum += take_integer(PyObject_VectorcallMethod(name, arguments, 2, NULL));
    Py_DECREF(arguments[1]);
  }
  end(run, blocks);
  Py_DECREF(name);
  Py_DECREF(self);
  return sum;
}
PROVIDE(METHOD, method)

/* A new string may be filled in place, so this needs no buffer. */
static PyObject *to_capitals(PyObject *self, PyObject *text) {
  (void)self;
  size_t length;
  const char *bytes = bytes_of(text, &length);
  PyObject *capitals = checked(PyUnicode_New((Py_ssize_t)length, 127));
  copy_in_capitals(PyUnicode_DATA(capitals), bytes, length);
  return capitals;
}

static int64_t upper(const trial *run) {
  static PyMethodDef definition = {"upper", to_capitals, METH_O, NULL};
  PyObject *function = checked(PyCFunction_New(&definition, NULL));
  int64_t sum = 0, blocks = begin(run);
  for (int64_t i = 0; i < run->count; i++) {
    PyObject *text =
        checked(PyUnicode_FromStringAndSize(prose + piece_start(i), (Py_ssize_t)string_length(i)));
    sum += take_string_digest(PyObject_Vectorcall(function, &text, 1, NULL));
    Py_DECREF(text);
  }
  end(run, blocks);
  Py_DECREF(function);
  return sum;
}
PROVIDE(UPPER, upper)
