# CPython 3, from the Python/C API reference. A result is a new reference or null, and an
# argument is borrowed, except where the reference says "borrowed" or "steals".
headers Python.h pythoncapi_compat.h
directory Python.h
value PyObject *
package python3
handler PyCFunction PyCFunctionWithKeywords
count ob_refcnt Py_INCREF Py_DECREF
singleton _Py_NoneStruct _Py_TrueStruct _Py_FalseStruct _Py_NotImplementedStruct _Py_EllipsisObject
strict-patterns
lasting-globals

# What is private has no contract, and a type's own reference to itself is counted in many ways.
_Py* Py_TYPE PyObject_Init PyObject_InitVar PyModuleDef_Init: unknown
PyObject_Init PyObject_InitVar _Py_Dealloc _Py_NewReference _Py_ForgetReference Py_SET_REFCNT: forgets 1
Py_SET_TYPE _Py_SET_TYPE: forgets 2
_PyObject_New _PyObject_NewVar _PyObject_GC_New _PyObject_GC_NewVar _PyObject_Call* _Py_BuildValue_SizeT: owned
_PyLong_FromByteArray _PyObject_Vectorcall* _PyObject_FastCall*: owned
_PyObject_GC_Resize: forgets 1

Py_INCREF Py_XINCREF _Py_INCREF _Py_XINCREF Py_IncRef _Py_IncRef Py_NewRef Py_XNewRef _Py_NewRef _Py_XNewRef: retains 1
Py_DECREF Py_XDECREF _Py_DECREF _Py_XDECREF Py_DecRef _Py_DecRef: takes 1
PyObject_Free PyObject_GC_Del PyMem_Free PyMem_RawFree freefunc: frees 1
PyObject_Malloc PyObject_Calloc PyMem_Malloc PyMem_Calloc PyMem_Realloc PyMem_RawMalloc PyMem_RawCalloc: allocates
PyObject_GC_Track PyObject_GC_UnTrack Py_REFCNT _Py_REFCNT: peeks 1
destructor inquiry: forgets 1
PyErr_Occurred: borrowed, reports-failure
Py_TYPE _Py_TYPE Py_IS_TYPE _Py_IS_TYPE PyType_HasFeature PyObject_TypeCheck _PyObject_TypeCheck: pure

# Results that are never a singleton, and results that are always null.
kinds fresh
immediate null
PyLong_From* PyFloat_From* PyUnicode_From* PyBytes_From* PyList_New PyTuple_New PyTuple_Pack PyDict_New: makes fresh
_PyObject_New _PyObject_GC_New allocfunc PyType_GenericAlloc PyType_GenericNew PyModule_Create2: makes fresh
PyErr_Format PyErr_FormatV PyErr_NoMemory PyErr_SetFrom* PyErr_SetExcFrom* PyErr_SetImportError*: makes null
PyCodec_StrictErrors: makes null

# Borrowed results.
PyDict_GetItem PyDict_GetItemString PyDict_GetItemWithError PyDict_SetDefault: borrowed
PyList_GetItem PyTuple_GetItem PyStructSequence_GetItem PyWeakref_GetObject PyWeakref_GET_OBJECT PyCell_GET: borrowed
PyEval_GetBuiltins PyEval_GetFrame PyEval_GetGlobals PyEval_GetLocals: borrowed
PyFunction_Get* PyFunction_GET_* PyMethod_Function PyMethod_Self PyMethod_GET_* PyInstanceMethod_Function: borrowed
PyInstanceMethod_GET_FUNCTION PyCFunction_GetSelf PyCFunction_GET_* PyMemoryView_GET_BASE: borrowed
PyImport_AddModule PyImport_AddModuleObject PyImport_GetModuleDict PyModule_GetDict PyState_FindModule: borrowed
PySys_GetObject PySys_GetXOptions PyThreadState_GetDict PyInterpreterState_GetDict: borrowed
PyType_GetModule PyType_GetModuleByDef: borrowed

# Arguments that are stolen.
PyList_SetItem PyList_SET_ITEM PyTuple_SetItem PyTuple_SET_ITEM PyStructSequence_SetItem PyModule_Add: keeps 3
PyModule_AddObject: keeps 3 if result == 0, returns -1 to 0
PyErr_Restore PyErr_SetExcInfo _PyErr_ChainExceptions: keeps 1, keeps 2, keeps 3
PyErr_SetRaisedException _PyErr_ChainExceptions1 PyGen_New PyGen_NewWithQualName PyCoro_New: keeps 1
PyException_SetContext PyException_SetCause PyCell_SET: keeps 2
Py_BuildValue _Py_BuildValue_SizeT: format 1 keeps N holds OS
PyObject_CallFunction _PyObject_CallFunction_SizeT PyEval_CallFunction: format 2 keeps N holds OS
PyObject_CallMethod _PyObject_CallMethod_SizeT PyEval_CallMethod: format 3 keeps N holds OS
PyBytes_Concat PyUnicode_Append PyUnicode_InternInPlace: replaces 1
PyBytes_ConcatAndDel PyUnicode_AppendAndDel: replaces 1, takes 2
_PyBytes_Resize _PyTuple_Resize PyUnicode_Resize: replaces 1 if result == 0, returns -1 to 0
PyErr_NormalizeException: replaces 1, replaces 2, replaces 3

# Containers, which keep an argument alive after the caller's release.
PyList_Append PySet_Add PyCell_Set PyErr_SetObject PySys_SetObject: holds 2
PyList_Insert PyDict_SetItemString PyModule_AddObjectRef PyObject_SetAttr PyObject_SetAttrString: holds 3
PySequence_SetItem PyMapping_SetItemString: holds 3
PyDict_SetItem PyDict_SetDefault PyObject_SetItem: holds 2, holds 3
PyTuple_Pack: holds 2...

# Results through pointers.
PyArg_Parse PyArg_ParseTuple _PyArg_Parse_SizeT _PyArg_ParseTuple_SizeT: lends 3...
PyArg_ParseTupleAndKeywords _PyArg_ParseTupleAndKeywords_SizeT PyArg_UnpackTuple: lends 5...
PyDict_Next: lends 3 if result != 0, lends 4 if result != 0
PyErr_Fetch PyErr_GetExcInfo: gives 1, gives 2, gives 3
PyContextVar_Get: gives 3 if result == 0
PyIter_Send: gives 3 if result >= 0
PyDict_GetItemRef PyDict_GetItemStringRef PyMapping_GetOptionalItem* PyObject_GetOptionalAttr*: gives 3 if result > 0
PyWeakref_GetRef PyIter_NextItem: gives 2 if result > 0
PyUnicode_FSConverter PyUnicode_FSDecoder: forgets 2
