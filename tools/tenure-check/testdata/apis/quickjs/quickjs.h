// As much of the shape of QuickJS's header as the test needs.
typedef struct JSContext JSContext;
typedef union { int int32; void *ptr; } JSValueUnion;
typedef struct JSValue { JSValueUnion u; long long tag; } JSValue;
#define JSValueConst JSValue
enum { JS_TAG_OBJECT = -1, JS_TAG_INT, JS_TAG_UNDEFINED = 3, JS_TAG_EXCEPTION = 6 };
#define JS_MKVAL(tag, n) (JSValue){(JSValueUnion){.int32 = n}, tag}
#define JS_VALUE_GET_TAG(v) ((int)(v).tag)
#define JS_UNDEFINED JS_MKVAL(JS_TAG_UNDEFINED, 0)
#define JS_EXCEPTION JS_MKVAL(JS_TAG_EXCEPTION, 0)
typedef JSValue JSCFunction(JSContext *, JSValueConst, int, JSValueConst *);

static inline JSValue JS_NewInt32(JSContext *c, int n) { return JS_MKVAL(JS_TAG_INT, n); }
static inline int JS_IsException(JSValueConst v) { return JS_VALUE_GET_TAG(v) == JS_TAG_EXCEPTION; }
void JS_FreeValue(JSContext *, JSValue);
JSValue JS_DupValue(JSContext *, JSValueConst), JS_NewObject(JSContext *), JS_ThrowTypeError(JSContext *, const char *, ...);
JSValue JS_GetPropertyStr(JSContext *, JSValueConst, const char *), JS_NewPromiseCapability(JSContext *, JSValue *);
JSValue JS_Call(JSContext *, JSValueConst, JSValueConst, int, JSValueConst *);
int JS_SetPropertyStr(JSContext *, JSValueConst, const char *, JSValue);
