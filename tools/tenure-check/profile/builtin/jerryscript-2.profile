# JerryScript 2.x, from its API reference: a result is released once, an argument is borrowed.
headers jerryscript*.h jerryscript-ext/*.h
declares jerry_release_value
value jerry_value_t
handler jerry_external_handler_t

jerry_release_value: takes 1
jerry_acquire_value: retains 1
jerry_get_value_from_error jerry_create_error_from_value jerry_create_abort_from_value: takes 1 if 2
jerry_set_realm: unknown # the old realm is borrowed, but an exception is owned
jerry_set_object_native_pointer: anchors 1
jerry_init_property_descriptor_fields: borrows 1
jerry_get_own_property_descriptor: borrows 3
jerry_to_property_descriptor: borrows 2
jerry_free_property_descriptor_fields: forgets 1
jerry_port_fatal: noreturn

kinds error object string number
immediate undefined null boolean
jerry_value_is_* jerry_get_boolean_value jerry_get_number_value: pure
jerry_value_is_error: tests error
jerry_value_is_object: tests object
jerry_value_is_string: tests string
jerry_value_is_number: tests number
jerry_value_is_undefined: tests undefined
jerry_value_is_null: tests null
jerry_value_is_boolean: tests boolean
jerry_value_is_function jerry_value_is_array jerry_value_is_constructor: implies object
jerry_create_undefined: makes undefined
jerry_create_null: makes null
jerry_create_boolean: makes boolean
jerry_create_error* jerry_create_abort_from_value: makes error
jerry_create_object jerry_create_array jerry_create_external_function jerry_get_global_object: makes object
jerry_create_string*: makes string
jerry_create_number*: makes number

# jerry-ext
jerryx_arg_js_iterator_pop jerryx_arg_js_iterator_peek jerryx_arg_js_iterator_restore: borrowed
jerryx_arg_transform_*: makes undefined error
jerryx_create_handle jerryx_create_handle_in_scope: takes 1, borrowed
jerryx_escape_handle jerryx_remove_handle: forgets 2, forgets 3
jerryx_set_properties: forgets 2
jerryx_release_property_entry: forgets 1
