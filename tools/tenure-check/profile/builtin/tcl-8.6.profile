# Tcl 8.6, from its manual pages. A new object has a count of zero, and belongs to whoever first
# raises it. Any other result is borrowed, and so is an argument.
headers tcl.h tclDecls.h tclPlatDecls.h
value Tcl_Obj *
package tcl
handler Tcl_ObjCmdProc
count refCount Tcl_IncrRefCount Tcl_DecrRefCount
table tclStubsPtr
strict-patterns
lasting-globals

Tcl*: borrowed
Tcl_IncrRefCount Tcl_DbIncrRefCount: retains 1
Tcl_DecrRefCount Tcl_DbDecrRefCount: takes 1
Tcl_BounceRefCount TclBounceRefCount: holds 1
TclFreeObj: forgets 1
Tcl_Alloc Tcl_AttemptAlloc Tcl_DbCkalloc Tcl_Realloc Tcl_AttemptRealloc Tcl_DbCkrealloc: allocates
Tcl_Free Tcl_DbCkfree: frees 1
Tcl_Panic Tcl_Exit Tcl_ExitThread: noreturn

# New objects.
Tcl_New*Obj Tcl_DbNew*Obj Tcl_DuplicateObj Tcl_ConcatObj Tcl_GetRange Tcl_ObjPrintf Tcl_Format: floating
Tcl_GetReturnOptions Tcl_ListMathFuncs Tcl_FSSplitPath Tcl_FSNewNativePath Tcl_FSFileSystemInfo: floating
Tcl_FSListVolumes Tcl_FSPathSeparator Tcl_ZlibStreamGetCommandName: floating
Tcl_FSGetCwd Tcl_FSGetTranslatedPath Tcl_EvalTokens: owned
Tcl_FSJoinPath Tcl_FSJoinToPath: unknown, forgets 1 # new, or one of the arguments
Tcl_SubstObj Tcl_FSLink Tcl_FS*Proc: unknown

# Calls that raise the count of an argument, for good or while they run.
Tcl_NewListObj Tcl_DbNewListObj: holds each 2 counted by 1
Tcl_SetListObj: holds each 3 counted by 2
Tcl_ListObjAppendElement: holds 3 if result == 0
Tcl_ListObjReplace: holds each 6 counted by 5
Tcl_DictObjPut: may-hold 3 if result == 0, holds 4 if result == 0
Tcl_DictObjPutKeyList: holds each 4 counted by 3, holds 5 if result == 0
Tcl_SetObjResult Tcl_SetObjErrorCode Tcl_SetReturnOptions Tcl_AppendObjToErrorInfo: holds 2
Tcl_SetVar2Ex Tcl_ObjSetVar2: holds 4
Tcl_EvalObj Tcl_EvalObjEx Tcl_GlobalEvalObj Tcl_RecordAndEvalObj Tcl_NREvalObj Tcl_CancelEval: holds 2
Tcl_EvalObjv: borrows each 3 counted by 2
Tcl_NREvalObjv: holds each 3 counted by 2
Tcl_NRCmdSwap: holds each 4 counted by 3
Tcl_CreateAliasObj: holds each 6 counted by 5
Tcl_SetChannelError Tcl_SetChannelErrorInterp Tcl_ZlibStreamSetCompressionDictionary: holds 2
Tcl_SetEnsembleSubcommandList Tcl_SetEnsembleMappingDict Tcl_SetEnsembleUnknownHandler: may-hold 3
Tcl_SetEnsembleParameterList Tcl_SetNamespaceUnknownHandler: may-hold 3
Tcl_SetStartupScript Tcl_SetEncodingSearchPath: holds 1
Tcl_ZlibStreamInit: holds 5

# Calls that fail only for an object that is no list, or no dictionary.
Tcl_ListObjLength Tcl_ListObjGetElements Tcl_ListObjReplace Tcl_DictObjSize Tcl_DictObjRemove: borrows 2 if result == 0

# Results through pointers.
Tcl_ListObjIndex Tcl_DictObjGet: lends 4 if result == 0
Tcl_DictObjFirst: lends 4, lends 5
Tcl_DictObjNext: lends 2, lends 3
Tcl_ExprObj: gives 3 if result == 0
Tcl_GetChannelError Tcl_GetChannelErrorInterp: gives 2
