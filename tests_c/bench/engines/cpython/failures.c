/* CPython: calls that fail. */
#include "common.h"

/* What the failed call raised. Before 3.12 it is left as it was given, with no exception object
 * made for it, which is the faster. */
static PyObject *fetch_raised(void) {
  PyObject *type, *value, *traceback;
  PyErr_Fetch(&type, &value, &traceback);
  Py_DECREF(checked(type));
  Py_XDECREF(traceback);
  if (PyExceptionInstance_Check(value))
    Py_SETREF(value, Py_NewRef(PyTuple_GET_ITEM(((PyBaseExceptionObject *)value)->args, 0)));
  return value;
}

static PyObject *refuse(PyObject *self, PyObject *nothing) {
  (void)self, (void)nothing;
  PyErr_SetString(PyExc_ValueError, FAILURE_MESSAGE);
  return NULL;
}

static int64_t throw_message(const trial *run) {
  static PyMethodDef definition = {"refuse", refuse, METH_NOARGS, NULL};
  PyObject *function = checked(PyCFunction_New(&definition, NULL));
  int64_t sum = 0, blocks = begin(run);
  for (int64_t i = 0; i < run->count; i++) {
    REQUIRE(PyObject_CallNoArgs(function) == NULL);
    PyObject *message = fetch_raised();
    size_t length;
    sum += message_digest(bytes_of(message, &length));
    Py_DECREF(message);
  }
  end(run, blocks);
  Py_DECREF(function);
  return sum;
}
PROVIDE(THROW, throw_message)

static PyObject *give_up(PyObject *self, PyObject *number) {
  (void)self;
  PyObject *code = integer(PyLong_AsLong(number) + 1);
  PyErr_SetObject(PyExc_ValueError, code);
  Py_DECREF(code);
  return NULL;
}

/* Holds a dict while it calls `inner`. CPython does not unwind: each caller returns. */
static PyObject *delegate(PyObject *inner, PyObject *number) {
  PyObject *held = checked(PyDict_New()), *result = PyObject_Vectorcall(inner, &number, 1, NULL);
  Py_DECREF(held);
  return result;
}

static int64_t panic(const trial *run) {
  static PyMethodDef inner = {"give_up", give_up, METH_O, NULL};
  static PyMethodDef outer = {"delegate", delegate, METH_O, NULL};
  PyObject *callee = checked(PyCFunction_New(&inner, NULL));
  PyObject *function = checked(PyCFunction_New(&outer, callee));
  int64_t sum = 0, blocks = begin(run);
  for (int64_t i = 0; i < run->count; i++) {
    PyObject *argument = integer(i);
    REQUIRE(PyObject_Vectorcall(function, &argument, 1, NULL) == NULL);
    sum += take_integer(fetch_raised());
    Py_DECREF(argument);
  }
  end(run, blocks);
  Py_DECREF(function);
  Py_DECREF(callee);
  return sum;
}
PROVIDE(PANIC, panic)
