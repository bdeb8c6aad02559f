#include <tcl.h>

#define COMMAND(name) int name(void *data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[])

COMMAND(builds_a_list) {
  Tcl_Obj *first[2] = {Tcl_NewIntObj(1), objv[0]};
  Tcl_Obj *list = Tcl_NewListObj(2, first);
  if (Tcl_ListObjAppendElement(interp, list, Tcl_NewIntObj(2)) != 0)
    return 1;
  Tcl_SetObjResult(interp, list);
  return 0;
}

COMMAND(fails_with_a_new_object) {
  Tcl_Obj *list = Tcl_NewListObj(0, 0); // want: leak
  int n;
  if (Tcl_GetIntFromObj(interp, objv[1], &n) != 0)
    return 1;
  Tcl_AppendObjToObj(Tcl_GetObjResult(interp), Tcl_NewIntObj(n)); // want: owned-argument
  Tcl_SetObjResult(interp, list);
  return 0;
}

COMMAND(counts) {
  Tcl_Obj *script = Tcl_NewIntObj(0), *result = Tcl_NewIntObj(1);
  Tcl_IncrRefCount(script);
  Tcl_EvalObjEx(interp, script, 0);
  Tcl_DecrRefCount(script);
  Tcl_IncrRefCount(objv[1]); // want: leak
  Tcl_EvalObjEx(interp, objv[1], 0);
  Tcl_SetObjResult(interp, result);
  Tcl_DecrRefCount(result); // want: free-borrowed
  return 0;
}

COMMAND(a_new_list_takes_any_item) {
  Tcl_Obj *rows = Tcl_NewListObj(0, 0), *row = Tcl_NewListObj(0, 0);
  if (Tcl_ListObjAppendElement(interp, row, objv[1]) != 0)
    return 1;
  Tcl_ListObjAppendElement(interp, rows, row);
  switch (objc) {
  case 1: case 2: case 3: case 4: case 5:
    Tcl_SetObjResult(interp, rows);
  }
  return 0;
}

static int add(Tcl_Interp *interp, Tcl_Obj *list, Tcl_Obj *item) { return Tcl_ListObjAppendElement(interp, list, item); }

COMMAND(adds_through_a_wrapper) {
  add(interp, objv[1], Tcl_NewIntObj(1));
  return add(interp, objv[1], Tcl_NewIntObj(2));
}

COMMAND(a_wrapper_cannot_fail_on_a_new_list) {
  Tcl_Obj *list = Tcl_NewListObj(0, 0);
  if (add(interp, list, objv[1]) != 0)
    return 1;
  Tcl_SetObjResult(interp, list);
  return 0;
}

int Tcl_DictObjPut(Tcl_Interp *, Tcl_Obj *, Tcl_Obj *, Tcl_Obj *);

COMMAND(a_key_is_held_only_if_it_is_new) {
  Tcl_Obj *old = Tcl_NewIntObj(1);
  Tcl_DictObjPut(interp, objv[1], old, objv[2]);
  Tcl_DecrRefCount(old);
  return Tcl_DictObjPut(interp, objv[1], Tcl_NewIntObj(2), objv[2]);
}

struct watch { Tcl_Obj *script, *name; };
void enlist(struct watch *);

COMMAND(watches) {
  struct watch *w = (struct watch *)Tcl_Alloc(sizeof *w);
  w->script = objv[1];
  Tcl_IncrRefCount(w->script);
  w->name = objv[2]; // want: store-borrowed
  enlist(w);
  return 0;
}

void unwatch(struct watch *w) {
  Tcl_Free((char *)w); // want: field-leak
}
