# QuickJS and QuickJS-NG, from their manuals and the rules in quickjs.h: a JSValue is owned, as a
# result and as a parameter, and a JSValueConst is borrowed.
headers quickjs.h quickjs-libc.h
value JSValue
borrowed-type JSValueConst
tag tag
handler JSCFunction JSCFunctionMagic JSCFunctionData
strict-patterns

JS_FreeValue JS_FreeValueRT: takes 2
JS_DupValue JS_DupValueRT: retains 2
js_dup: retains 1
js_malloc js_mallocz js_calloc js_realloc js_realloc2 js_malloc_rt js_mallocz_rt js_calloc_rt js_realloc_rt: allocates
js_free js_free_rt: frees 2
JS_SetOpaque JS_SetOpaqueInternal: anchors 1
JS_MarkValue: peeks 2

# Arguments that are taken, even on failure. An object keeps what is set in it alive.
JS_Throw: keeps 2
JS_EvalFunction js_std_await: takes 2
JS_SetClassProto JS_SetModulePrivateValue: keeps 3
JS_SetProperty JS_SetPropertyUint32 JS_SetPropertyInt64 JS_SetPropertyStr JS_SetPropertyInternal: keeps 4
JS_DefinePropertyValue JS_DefinePropertyValueUint32 JS_DefinePropertyValueStr JS_SetModuleExport: keeps 4
JS_DefinePropertyGetSet: keeps 4, keeps 5
JS_NewArrayFrom: keeps each 3 counted by 2
JS_NewObjectFrom JS_NewObjectFromStr: keeps each 4 counted by 2

# Vectors that are borrowed, and results through pointers.
JS_Call JS_Invoke JS_CallConstructor2: borrows each 5 counted by 4
JS_CallConstructor JS_EnqueueJob: borrows each 4 counted by 3
JS_NewCFunctionData: borrows each 6 counted by 5
JS_NewPromiseCapability: gives each 2 exactly 2 if result != 6

# Results that are known by their tags. 6 is that of an exception.
JS_Throw JS_Throw*Error JS_ThrowOutOfMemory JS_ThrowDOMException: returns 6
