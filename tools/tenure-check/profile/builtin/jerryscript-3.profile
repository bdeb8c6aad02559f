# JerryScript 3.x, from its API reference: a result is released once, an argument is borrowed.
headers jerryscript*.h jerryscript-ext/*.h
declares jerry_value_free
value jerry_value_t
handler jerry_external_handler_t

jerry_value_free: takes 1
jerry_value_copy: retains 1
jerry_exception_value jerry_throw_value jerry_throw_abort: takes 1 if 2
jerry_set_realm: unknown # the old realm is borrowed, but an exception is owned
jerry_object_set_native_ptr: anchors 1
jerry_native_ptr_set: forgets 1
jerry_property_descriptor_free: borrows 1
jerry_object_get_own_prop: borrows 3
jerry_property_descriptor_from_object: borrows 2
jerry_port_fatal: noreturn

kinds exception object string number
immediate undefined null boolean
jerry_value_is_* jerry_value_as_*: pure
jerry_value_is_exception: tests exception
jerry_value_is_object: tests object
jerry_value_is_string: tests string
jerry_value_is_number: tests number
jerry_value_is_undefined: tests undefined
jerry_value_is_null: tests null
jerry_value_is_boolean: tests boolean
jerry_value_is_true jerry_value_is_false: implies boolean
jerry_value_is_function jerry_value_is_array jerry_value_is_constructor: implies object
jerry_undefined: makes undefined
jerry_null: makes null
jerry_boolean: makes boolean
jerry_throw jerry_throw_*: makes exception
jerry_object jerry_array jerry_function_external jerry_current_realm: makes object
jerry_string jerry_string_sz: makes string
jerry_number jerry_infinity jerry_nan: makes number

# jerry-ext
jerryx_arg_js_iterator_pop jerryx_arg_js_iterator_peek jerryx_arg_js_iterator_restore: borrowed
jerryx_arg_transform_* jerryx_print_value: makes undefined exception
jerryx_create_handle jerryx_create_handle_in_scope: takes 1, borrowed
jerryx_escape_handle jerryx_remove_handle: forgets 2, forgets 3
jerryx_set_properties: forgets 2
jerryx_release_property_entry: forgets 1
jerryx_print_unhandled_exception: takes 1
