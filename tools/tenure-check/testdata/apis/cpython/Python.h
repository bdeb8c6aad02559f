// As much of the shape of CPython's header as the test needs.
typedef struct _object { long ob_refcnt; struct _typeobject *ob_type; } PyObject;
#define PyObject_HEAD PyObject ob_base;
typedef PyObject *(*PyCFunction)(PyObject *, PyObject *);
typedef PyObject *(*allocfunc)(struct _typeobject *, long);
typedef void (*destructor)(PyObject *), (*freefunc)(void *);
typedef struct _typeobject { PyObject_HEAD destructor tp_dealloc; allocfunc tp_alloc; freefunc tp_free; } PyTypeObject;
typedef struct { const char *ml_name; PyCFunction ml_meth; } PyMethodDef;

void _Py_Dealloc(PyObject *);
#if VERSION < 8
#define Py_INCREF(o) (((PyObject *)(o))->ob_refcnt++)
#define Py_DECREF(o) do { PyObject *tmp = (PyObject *)(o); if (--tmp->ob_refcnt == 0) _Py_Dealloc(tmp); } while (0)
#else
static inline void Py_INCREF(PyObject *o) { o->ob_refcnt++; }
static inline void Py_DECREF(PyObject *o) { if (--o->ob_refcnt == 0) _Py_Dealloc(o); }
#define Py_INCREF(o) Py_INCREF((PyObject *)(o))
#define Py_DECREF(o) Py_DECREF((PyObject *)(o))
#endif
#define Py_XDECREF(o) do { if (o) Py_DECREF(o); } while (0)

extern PyObject _Py_NoneStruct, *PyExc_TypeError;
#define Py_None (&_Py_NoneStruct)
#if VERSION < 12
#define Py_RETURN_NONE return Py_INCREF(Py_None), Py_None
#else
int _Py_IsImmortal(PyObject *);
#define Py_RETURN_NONE return Py_None
#endif

PyObject *PyList_New(long), *PyLong_FromLong(long), *PyDict_GetItemString(PyObject *, const char *);
PyObject *Py_BuildValue(const char *, ...), *PyErr_Format(PyObject *, const char *, ...), *PyErr_Occurred(void);
PyObject *PyIter_Next(PyObject *);
int PyList_Append(PyObject *, PyObject *), PyList_SetItem(PyObject *, long, PyObject *);
int PyArg_ParseTuple(PyObject *, const char *, ...), PyModule_AddObject(PyObject *, const char *, PyObject *);
