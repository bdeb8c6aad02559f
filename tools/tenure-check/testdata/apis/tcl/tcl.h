// As much of the shape of Tcl's header as the test needs.
typedef struct Tcl_Interp Tcl_Interp;
typedef struct Tcl_Obj { int refCount; char *bytes; } Tcl_Obj;
typedef int(Tcl_ObjCmdProc)(void *, Tcl_Interp *, int, struct Tcl_Obj *const *);

void TclFreeObj(Tcl_Obj *), Tcl_SetObjResult(Tcl_Interp *, Tcl_Obj *), Tcl_AppendObjToObj(Tcl_Obj *, Tcl_Obj *), Tcl_Free(char *);
Tcl_Obj *Tcl_NewIntObj(int), *Tcl_NewListObj(int, Tcl_Obj *const[]), *Tcl_GetObjResult(Tcl_Interp *);
int Tcl_ListObjAppendElement(Tcl_Interp *, Tcl_Obj *, Tcl_Obj *), Tcl_GetIntFromObj(Tcl_Interp *, Tcl_Obj *, int *);
int Tcl_EvalObjEx(Tcl_Interp *, Tcl_Obj *, int);
char *Tcl_Alloc(unsigned);

#define Tcl_IncrRefCount(o) ++(o)->refCount
#define Tcl_DecrRefCount(o) do { Tcl_Obj *last = (o); if (last->refCount-- <= 1) TclFreeObj(last); } while (0)

#if VERSION
extern const struct {
  Tcl_Obj *(*tcl_NewIntObj)(int);
  void (*tcl_SetObjResult)(Tcl_Interp *, Tcl_Obj *);
} *tclStubsPtr;
#define Tcl_NewIntObj (tclStubsPtr->tcl_NewIntObj)
#define Tcl_SetObjResult (tclStubsPtr->tcl_SetObjResult)
#endif
