"""Drives the library at argv[1] through ctypes, with a Python function as a handler."""
import ctypes
import json
import sys
from ctypes import POINTER, c_bool, c_char_p, c_int64, c_size_t, c_uint64, c_void_p

# A tn_value is passed as its one 64-bit member is, and a ctypes callback cannot return a struct.
Heap, Value = c_void_p, c_uint64
Handler = ctypes.CFUNCTYPE(Value, Heap, c_void_p, POINTER(Value), c_size_t)

tn = ctypes.CDLL(sys.argv[1])
for name, result, *parameters in [
    ("tn_heap_new", Heap, c_void_p),
    ("tn_heap_destroy", c_size_t, Heap),
    ("tn_value_free", None, Heap, Value),
    ("tn_ok", c_bool, Heap, Value),
    ("tn_int", Value, Heap, c_int64),
    ("tn_array_length", c_size_t, Heap, Value),
    ("tn_array_push", Value, Heap, Value, Value),
    ("tn_string_bytes", c_char_p, Heap, Value, c_void_p),
    ("tn_json_parse", Value, Heap, c_char_p, c_size_t),
    ("tn_json_stringify", Value, Heap, Value),
    ("tn_function", Value, Heap, Handler, c_void_p),
    ("tn_call", Value, Heap, Value, Value, POINTER(Value), c_size_t),
]:
    call = getattr(tn, name)
    call.restype, call.argtypes = result, parameters


@Handler
def length_of(heap, info, argv, argc):
    return tn.tn_int(heap, tn.tn_array_length(heap, argv[0]))


heap = tn.tn_heap_new(None)
document = [2**63 - 1, "naïve", {"nested": [None, True, 0.5]}]
text = json.dumps(document).encode()
array = tn.tn_json_parse(heap, text, len(text))
function = tn.tn_function(heap, length_of, None)
length = tn.tn_call(heap, function, 0, ctypes.byref(Value(array)), 1)
assert tn.tn_ok(heap, tn.tn_array_push(heap, array, length))
written = tn.tn_json_stringify(heap, array)
assert json.loads(tn.tn_string_bytes(heap, written, None)) == document + [3]
for value in array, function, length, written:
    tn.tn_value_free(heap, value)
assert tn.tn_heap_destroy(heap) == 0
