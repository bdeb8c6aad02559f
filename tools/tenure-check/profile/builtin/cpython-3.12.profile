# From CPython 3.12 on, the singletons are immortal, and Py_RETURN_NONE counts nothing.
headers Python.h
declares _Py_IsImmortal
immortal _Py_NoneStruct _Py_TrueStruct _Py_FalseStruct _Py_NotImplementedStruct _Py_EllipsisObject
