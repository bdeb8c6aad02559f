#include <quickjs.h>

#define FUNCTION(name) JSValue name(JSContext *ctx, JSValueConst self, int argc, JSValueConst *argv)
JSValue elsewhere(JSContext *, JSValueConst);
int step(void);

FUNCTION(tags_need_no_release) {
  JSValue number = JS_NewInt32(ctx, 1), v = JS_GetPropertyStr(ctx, self, "x");
  if (JS_IsException(v)) {
    JS_ThrowTypeError(ctx, "no x");
    return JS_EXCEPTION;
  }
  switch ((unsigned)JS_VALUE_GET_TAG(v)) {
  case JS_TAG_INT:
  case JS_TAG_UNDEFINED:
    return number;
  }
  JS_SetPropertyStr(ctx, self, "y", v);
  return JS_IsException(v) ? JS_EXCEPTION : JS_UNDEFINED;
}

FUNCTION(an_object_does) {
  JSValue v = JS_GetPropertyStr(ctx, self, "x"); // want: leak
  unsigned tag = JS_VALUE_GET_TAG(v);
  if (tag == JS_TAG_OBJECT)
    return JS_UNDEFINED;
  return v;
}

FUNCTION(arguments_are_borrowed) {
  JS_SetPropertyStr(ctx, self, "a", JS_DupValue(ctx, argv[0]));
  JS_SetPropertyStr(ctx, self, "b", argv[1]); // want: free-borrowed
  return self; // want: return-borrowed
}

FUNCTION(vectors) {
  JSValue settle[2], promise = JS_NewPromiseCapability(ctx, settle); // want: leak
  if (JS_IsException(promise))
    return promise;
  JSValue argument = JS_NewObject(ctx); // want: leak
  JS_FreeValue(ctx, JS_Call(ctx, settle[0], JS_UNDEFINED, 1, &argument));
  JS_FreeValue(ctx, settle[0]);
  return promise;
}

void the_prototype_tells(JSContext *ctx) {
  JSValue o = JS_NewObject(ctx); // want: leak
  elsewhere(ctx, o); // want: discarded
}

int takes_on_one_path(JSContext *ctx, JSValue v) { // want: leak
  if (step())
    return -1;
  JS_FreeValue(ctx, v);
  return 0;
}
