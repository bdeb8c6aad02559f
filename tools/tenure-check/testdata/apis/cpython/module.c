#include <Python.h>

typedef struct { PyObject_HEAD PyObject *name, *hook; } Thing;
static PyObject *Error;

static PyObject *thing_new(PyTypeObject *type, PyObject *args) {
  PyObject *name;
  if (!PyArg_ParseTuple(args, "O", &name))
    return 0;
  Thing *self = (Thing *)type->tp_alloc(type, 0);
  if (!self)
    return 0;
  Py_INCREF(name);
  self->name = name;
  if (!(self->hook = PyList_New(0))) {
    Py_DECREF(self);
    return 0;
  }
  return (PyObject *)self;
}

static void thing_dealloc(Thing *self) {
  Py_XDECREF(self->name);
  self->ob_base.ob_type->tp_free(self); // want: field-leak
}

static PyObject *get_name(Thing *self, PyObject *unused) {
  return self->name; // want: return-borrowed
}

static PyObject *rename_it(Thing *self, PyObject *name) {
  Py_INCREF(name);
  self->name = name; // want: field-overwritten
  Py_RETURN_NONE;
}

static PyObject *collect(PyObject *self, PyObject *iterator) {
  PyObject *item, *list = PyList_New(1); // want: leak
  if (!list)
    return PyErr_Format(PyExc_TypeError, "no list");
  PyList_SetItem(list, 0, PyLong_FromLong(0));
  PyList_Append(list, PyLong_FromLong(1)); // want: owned-argument
  while ((item = PyIter_Next(iterator))) {
    int failed = PyList_Append(list, item);
    Py_DECREF(item);
    if (failed)
      return 0;
  }
  return Py_BuildValue("(NO)", list, self);
}

static PyObject *look_up(PyObject *self, PyObject *dict) {
  PyObject *found = PyDict_GetItemString(dict, "key");
  Py_XDECREF(found); // want: free-borrowed
  Thing *thing = (Thing *)PyIter_Next(self);
  if (PyErr_Occurred())
    return 0;
  Py_DECREF(thing);
  PyList_Append(dict, thing->name); // want: use-after-free
  Py_RETURN_NONE;
}

int add_error(PyObject *module) {
  Error = PyList_New(0);
  Py_INCREF(Error);
  if (PyModule_AddObject(module, "Error", Error) == -1) {
    Py_DECREF(Error);
    return -1;
  }
  return 0;
}

PyMethodDef methods[] = {
    {"new", (PyCFunction)thing_new}, {"name", (PyCFunction)get_name}, {"rename", (PyCFunction)rename_it},
    {"collect", collect}, {"look_up", look_up},
};
PyTypeObject ThingType = {.tp_dealloc = (destructor)thing_dealloc};
