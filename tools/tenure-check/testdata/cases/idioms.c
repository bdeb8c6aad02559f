// Sound code in the shapes that hosts write. Only the last function has a mistake.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tenure.h>

#define HANDLER(name)                                                                              \
  tn_value name(tn_heap *h, const tn_call_info *info, const tn_value *argv, size_t argc)

struct vm {
  tn_heap *heap;
  tn_value stack[64], *top, result, error;
  int sp, failed;
};
struct node {
  struct node *next;
  tn_value value;
};
struct list {
  struct node *head;
  tn_value *items;
  size_t count;
};
int step(void);

static void push(struct vm *vm, tn_value v) { vm->stack[vm->sp++] = v; }
static tn_value pop(struct vm *vm) { return vm->stack[--vm->sp]; }
static void push_pointer(struct vm *vm, tn_value v) { *vm->top++ = v; }
static tn_value pop_pointer(struct vm *vm) { return *--vm->top; }
static tn_value peek(struct vm *vm) { return vm->stack[vm->sp - 1]; }

void interpret(struct vm *vm, const int *code) {
  tn_heap *h = vm->heap;
  for (;;) {
    switch (*code++) {
    case 0:
      return;
    case 1:
      push(vm, tn_int(h, *code++));
      break;
    case 2:
      tn_value_free(h, pop(vm));
      break;
    case 3:
      push(vm, tn_value_copy(h, peek(vm)));
      break;
    case 4: {
      tn_value b = pop(vm), a = pop(vm);
      push(vm, tn_object_get(h, a, b));
      tn_value_free(h, a);
      tn_value_free(h, b);
      break;
    }
    case 5:
      push_pointer(vm, tn_null(h));
      break;
    case 6:
      tn_value_free(h, pop_pointer(vm));
      break;
    }
  }
}

void machine_on_the_stack(tn_heap *h) {
  struct vm vm = {.heap = h};
  push(&vm, tn_object(h));
  push(&vm, tn_object(h));
  while (vm.sp > 0)
    tn_value_free(h, pop(&vm));
}

HANDLER(pops) { return pop(info->data); }

HANDLER(dequeues) {
  struct list *l = info->data;
  struct node *n = l->head;
  if (!n)
    return tn_undefined(h);
  l->head = n->next;
  tn_value v = n->value;
  free(n);
  return v;
}

HANDLER(subscribes) {
  struct list *l = info->data;
  l->items = realloc(l->items, (l->count + 1) * sizeof *l->items);
  l->items[l->count++] = tn_value_copy(h, argv[0]);
  return tn_boolean(h, true);
}

void clear(tn_heap *h, struct list *l) {
  for (struct node *n = l->head, *next; n; n = next) {
    next = n->next;
    tn_value_free(h, n->value);
    free(n);
  }
  while (l->count)
    tn_value_free(h, l->items[--l->count]);
}

void remove_first(tn_heap *h, struct list *l) {
  tn_value_free(h, l->items[0]);
  memmove(l->items, l->items + 1, --l->count * sizeof *l->items);
  tn_value_is_true(h, l->items[0]);
}

void shift_down(tn_heap *h, struct list *l, size_t at) {
  tn_value_free(h, l->items[at]);
  for (size_t i = at; i + 1 < l->count; i++)
    l->items[i] = l->items[i + 1];
  l->count--;
}

void swap_remove(tn_heap *h, struct list *l, tn_value v) {
  for (size_t i = 0; i < l->count; i++)
    if (tn_value_same(h, l->items[i], v)) {
      tn_value_free(h, l->items[i]);
      l->items[i--] = l->items[--l->count];
    }
}

static void replace(tn_heap *h, tn_value *slot, tn_value v) {
  tn_value old = *slot;
  *slot = v;
  tn_value_free(h, old);
}

static void swap(tn_value *a, tn_value *b) {
  tn_value t = *a;
  *a = *b;
  *b = t;
}

tn_value accumulate(tn_heap *h, int n) {
  tn_value total = {0}, other = tn_null(h);
  for (int i = 0; i < n; i++) {
    replace(h, &total, tn_int(h, i));
    swap(&total, &other);
  }
  tn_value_free(h, other);
  return total;
}

static bool check(struct vm *vm, tn_value v) {
  if (!tn_value_is_exception(vm->heap, v))
    return true;
  replace(vm->heap, &vm->error, v);
  return false;
}

void consumed_on_failure(struct vm *vm) {
  tn_value v = tn_json_parse(vm->heap, "", 0);
  if (check(vm, v))
    tn_value_free(vm->heap, v);
}

static tn_value as_string(tn_heap *h, tn_value v) {
  if (tn_value_has_string(h, v))
    return v;
  tn_value s = tn_value_to_string(h, v);
  tn_value_free(h, v);
  return s;
}

void converts(tn_heap *h) { tn_value_free(h, as_string(h, tn_int(h, 1))); }

static tn_value interned(tn_heap *h) {
  static tn_value key;
  if (!key.bits)
    key = tn_key(h, "x");
  return key;
}

HANDLER(looks_up) {
  tn_ok(h, tn_object_set(h, argv[0], interned(h), argv[1]));
  return tn_object_get(h, argv[0], interned(h));
}

static void store_result(void *data, tn_heap *h) { ((struct vm *)data)->result = tn_null(h); }
void run_later(void (*)(void *, tn_heap *), void *);

void filled_by_a_callback(tn_heap *h) {
  struct vm vm = {0};
  run_later(store_result, &vm);
  tn_value_free(h, vm.result);
  step();
  run_later(store_result, &vm);
  tn_value_free(h, vm.result);
}

HANDLER(small_vector_or_large) {
  tn_value small[4], *args = argc <= 4 ? small : malloc(argc * sizeof *args);
  for (size_t i = 0; i < argc; i++)
    args[i] = tn_value_to_string(h, argv[i]);
  tn_value r = tn_call(h, info->function, info->self, args, argc);
  for (size_t i = 0; i < argc; i++)
    tn_value_free(h, args[i]);
  if (args != small)
    free(args);
  return r;
}

HANDLER(default_argument) {
  tn_value v = argc > 0 ? argv[0] : tn_object(h);
  tn_value r = tn_json_stringify(h, v);
  if (argc == 0)
    tn_value_free(h, v);
  return r;
}

void releases_if_it_differs(tn_heap *h, tn_value v) {
  tn_value s = step() ? v : tn_value_to_string(h, v);
  if (s.bits != v.bits)
    tn_value_free(h, s);
}

void kind_says_undefined(tn_heap *h, tn_value o, int c) {
  tn_value v = {0};
  if (c)
    v = tn_object(h);
  if (tn_value_kind(h, v) == TN_KIND_UNDEFINED)
    return;
  tn_value_free(h, v);
}

void every_other_lap(tn_heap *h, int n) {
  tn_value held;
  bool has = false;
  for (int i = 0; i < n; i++) {
    if (has)
      tn_value_free(h, held);
    else
      held = tn_object(h);
    has = !has;
  }
  if (has)
    tn_value_free(h, held);
}

void half_way(tn_heap *h) {
  tn_value v = tn_object(h);
  for (int i = 0; i < 1000; i++)
    if (i == 500)
      tn_value_free(h, v);
}

void batches(tn_heap *h) {
  tn_value batch;
  for (int i = 0; i < 1000; i++) {
    if (i % 10 == 0)
      batch = tn_array(h);
    if (i % 10 == 9)
      tn_value_free(h, batch);
  }
}

void fractions(tn_heap *h, double x) {
  tn_value v;
  if (x > 0.5)
    v = tn_object(h);
  if (x > 0.5)
    tn_value_free(h, v);
  v = tn_object(h); // want: leak
  if (x > 0 && x < 1)
    return;
  tn_value_free(h, v);
}
