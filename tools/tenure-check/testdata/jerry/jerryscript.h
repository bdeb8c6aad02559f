// Just enough of JerryScript's API to exercise its two profiles. The cases use the 3.x names,
// which stand for the 2.x ones when VERSION is 2.
#include <stdbool.h>
#include <stdint.h>

typedef uint32_t jerry_value_t;

#if VERSION == 2
#define jerry_value_free jerry_release_value
#define jerry_value_copy jerry_acquire_value
#define jerry_object jerry_create_object
#define jerry_undefined jerry_create_undefined
#define jerry_throw_sz jerry_create_error
#define jerry_value_is_exception jerry_value_is_error
#define jerry_exception_value jerry_get_value_from_error
#define jerry_object_set_native_ptr jerry_set_object_native_pointer
#define CALL_INFO jerry_value_t function, jerry_value_t self
#else
typedef struct {
  jerry_value_t function, this_value;
} jerry_call_info_t;
#define CALL_INFO const jerry_call_info_t *info
#endif

typedef jerry_value_t (*jerry_external_handler_t)(CALL_INFO, const jerry_value_t args[],
                                                  uint32_t n);

void jerry_value_free(jerry_value_t);
jerry_value_t jerry_value_copy(jerry_value_t);
jerry_value_t jerry_object(void);
jerry_value_t jerry_undefined(void);
jerry_value_t jerry_throw_sz(int type, const char *message);
jerry_value_t jerry_exception_value(jerry_value_t, bool release);
bool jerry_value_is_exception(jerry_value_t);
void jerry_object_set_native_ptr(jerry_value_t, void *, void *);
uint32_t jerry_size(jerry_value_t);
