# Tenure. Ownership comes from the marks in the header; the rest is what a mark cannot say.
headers tenure.h tenure/*.h
package tenure
value tn_value
define TENURE_CHECKER
mark owned tn_owned
mark borrowed tn_borrowed
mark takes tn_takes
handler tn_handler
mutators

tn_gc_root: roots 2
tn_panic: unwinds
tn_value_next: gives 4 if result != 0, gives 5 if result != 0

# Only the value that is all zero needs no release: checked mode reports any other undefined.
kinds exception undefined
zero undefined
tn_value_is_exception: tests exception
tn_value_is_undefined: tests undefined
tn_value_is_object tn_value_is_true: implies other
tn_value_kind: classifies undefined
tn_value_same: pure
tn_undefined: makes undefined
tn_throw tn_throw_value: makes exception
tn_null tn_boolean: makes other
tn_int tn_number tn_string tn_key tn_bytes tn_list tn_dict tn_custom: makes other exception
tn_object tn_array tn_function tn_proxy tn_error tn_host tn_weak tn_heap_realm: makes other exception
tn_record tn_map tn_key_from_bytes tn_string_concat tn_bytes_external tn_string_external: makes other exception
