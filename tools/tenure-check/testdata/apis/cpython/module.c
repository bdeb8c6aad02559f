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

PyObject *counts_afterwards(PyObject *self, PyObject *item) {
  PyObject *list = PyList_New(2);
  PyList_SetItem(list, 0, item);
  Py_INCREF(item);
  PyList_SetItem(list, 1, self); // want: free-borrowed
  return list;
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

// Gives its argument back, or another in its place: either way the caller owns one reference.
int is_plain(void);
static PyObject *plain(PyObject *o) {
  if (is_plain())
    return o;
  Py_DECREF(o);
  return PyLong_FromLong(0);
}
void converts(void) { plain(PyList_New(0)); } // want: discarded

static int steals(PyObject *list, PyObject *o) { // want: leak
  if (is_plain())
    return -1;
  int result = PyList_Append(list, o);
  Py_DECREF(o);
  return result;
}
int adds(PyObject *list) { return steals(list, PyLong_FromLong(0)); }

// The path that loses the item meets many on which the same variable is null.
int one_path_among_many(PyObject *iterator) {
  PyObject *item;
  int n = 1, limit = 512, length(void);
  while ((item = PyIter_Next(iterator))) {
    if (!(item = plain(item))) // want: leak
      goto fail;
    if (is_plain())
      goto fail;
    while (n > limit)
      if (limit *= 2, is_plain()) {
        Py_DECREF(item);
        goto fail;
      }
    n += length();
    Py_DECREF(item);
  }
  if (PyErr_Occurred())
    goto fail;
fail:
  return n;
}

static void with_hook(Thing *self, PyObject *hook) {
  PyObject *old = self->hook;
  Py_INCREF(hook);
  self->hook = hook;
  is_plain();
  self->hook = old;
  Py_DECREF(hook);
}
void twice(Thing *self, PyObject *hook) { with_hook(self, hook), with_hook(self, hook); }

PyObject *constants[1];
void keeps_a_singleton(void) { constants[0] = Py_None; }

int add_error(PyObject *module) {
  Error = PyList_New(0);
  Py_INCREF(Error);
  if (PyModule_AddObject(module, "Error", Error) == -1) {
    Py_DECREF(Error);
    return -1;
  }
  return 0;
}

typedef struct { PyObject_HEAD PyObject *key, *value; } Entry;
int entry_init(Entry *self) { return (self->key = PyList_New(0)) && (self->value = PyList_New(0)); }
static void entry_clear(Entry *self) { Py_XDECREF(self->key); self->key = 0; }
static void entry_dealloc(PyObject *o) {
  entry_clear((Entry *)o);
  o->ob_type->tp_free(o); // want: field-leak
}
destructor entry_slots[] = {(destructor)entry_clear, entry_dealloc};

static char *inside(Entry *e) { return (char *)&e->key; }
void print(const char *);
void prints(void) { print(inside((Entry *)PyList_New(0))); } // want: owned-argument

typedef struct { PyObject_HEAD Thing *owner, *peer; PyObject *s0, *s1, *s2, *s3, *s4, *s5, *s6, *s7, *s8, *s9, *t0, *t1, *t2, *t3, *t4, *t5, *t6, *t7, *t8, *t9; } Wide;
#define TEN(do_, p) do_(p##0) do_(p##1) do_(p##2) do_(p##3) do_(p##4) do_(p##5) do_(p##6) do_(p##7) do_(p##8) do_(p##9)
#define SHARE(m) if (self->m) { Py_INCREF(self->m); copy->m = self->m; }
#define CLEAR(m) if (self->m) { Py_DECREF(self->m); self->m = 0; }

static void wide_empty(Wide *self) { TEN(CLEAR, s) TEN(CLEAR, t) CLEAR(peer) }
static PyObject *wide_copy(Wide *self, PyObject *other) {
  Wide *copy = (Wide *)PyList_New(0); // want: leak
  TEN(SHARE, s) TEN(SHARE, t)
  return is_plain() ? (PyObject *)copy : 0;
}
static PyObject *wide_set(Wide *self, PyObject *other) {
  wide_empty(self);
  self->s0 = PyList_New(0);
  self->owner = (Thing *)other; // nothing releases it, so it is a back pointer
  Py_RETURN_NONE;
}
static PyObject *wide_link(Wide *self, PyObject *other) {
  wide_empty(self);
  self->peer = (Thing *)other; // want: store-borrowed
  Py_RETURN_NONE;
}
PyMethodDef wide_methods[] = {{"", (PyCFunction)wide_copy}, {"", (PyCFunction)wide_set}, {"", (PyCFunction)wide_link}};

PyObject *PyInit_module(void) {
  if (is_plain() && (Error = PyList_New(0)))
    return PyList_New(0);
  Py_XDECREF(Error);
  return 0;
}

PyMethodDef methods[] = {
    {"new", (PyCFunction)thing_new}, {"name", (PyCFunction)get_name}, {"rename", (PyCFunction)rename_it},
    {"collect", collect}, {"look_up", look_up},
};
PyTypeObject ThingType = {.tp_dealloc = (destructor)thing_dealloc};
