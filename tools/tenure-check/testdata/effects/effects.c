// Each effect that a profile can give, used rightly and wrongly.
typedef struct object *ref;
extern struct object none, unlisted;
ref ref_new(void), ref_call(void), ref_floating(void), ref_list(int, const ref *), ref_build(const char *, ...);
void ref_keep(ref), ref_drop(ref), ref_adopt(ref, ref), ref_put(ref, ref), ref_share(ref, ref), ref_all(const ref *);
void ref_pair(ref *), ref_first(ref, ref *), ref_grow(ref *);
int ref_add(ref, ref), ref_next(ref, ref *), ref_is_null(ref), ref_failed(void), stop(void);

void taken_on_success(ref parent) {
  ref a = ref_new(), b = ref_new();
  if (ref_add(parent, a) < 0)
    ref_drop(a);
  if (ref_add(parent, b))
    ref_drop(b);
  ref_add(parent, ref_new());
}
int lost_on_failure(ref parent) {
  if (ref_add(parent, ref_new()) != 0) // want: owned-argument
    return -1;
  return 0;
}
void released_on_success(ref parent) {
  ref c = ref_new();
  ref_add(parent, c);
  ref_drop(c); // want: double-free
}

ref every_element(void) {
  ref items[2] = {ref_new(), ref_new()};
  return ref_list(2, items);
}
ref fewer_elements(void) {
  ref items[2] = {ref_new()};
  items[1] = ref_new(); // want: leak
  return ref_list(1, items);
}
void element_released_again(void) {
  ref items[2] = {ref_new(), ref_new()};
  ref_all(items);
  ref_drop(items[1]); // want: double-free
}

void out_parameters(ref list) {
  ref pair[2], item;
  ref_pair(pair); // want: leak
  ref_drop(pair[0]);
  while (ref_next(list, &item))
    ref_drop(item);
}
void out_parameter_in_a_loop(ref list) {
  ref item;
  while (ref_next(list, &item)) // want: leak
    if (stop())
      return;
    else
      ref_drop(item);
}
void lent_and_replaced(ref list) {
  ref first, text = ref_new();
  ref_first(list, &first);
  ref_drop(first); // want: free-borrowed
  ref_grow(&text);
  ref_drop(text);
}

void taken_but_usable(ref parent) {
  ref kept = ref_new(), shared = ref_new(), taken = ref_new();
  ref_put(parent, kept);
  ref_share(kept, shared);
  ref_drop(shared);
  ref_put(shared, ref_new());
  ref_drop(kept); // want: double-free
  ref_adopt(parent, taken);
  ref_is_null(taken);
  ref_put(taken, ref_new()); // want: use-after-free
}

void a_new_object_is_not_static(int c) {
  ref r = &none, s = &unlisted;
  if (c)
    r = ref_new(), s = ref_call();
  if (r != &none)
    ref_drop(r);
  if (s != &unlisted)
    ref_drop(s);
}
void a_singleton_is_counted(ref parent) {
  ref r = ref_call();
  if (r == &none)
    ref_drop(&none);
  else
    ref_drop(r);
  ref_adopt(parent, &none); // want: free-borrowed
}
void a_result_may_be_the_singleton(void) {
  ref r = ref_call(); // want: leak
  if (r != &none)
    ref_drop(r);
}

static void keep_a_while(ref r) { ref_keep(r), ref_drop(r); }
void count_zero(ref parent) {
  ref kept = ref_floating(), held = ref_floating();
  ref_keep(kept);
  ref_drop(kept);
  ref_share(parent, held);
  keep_a_while(ref_floating());
  ref_drop(held); // want: free-borrowed
  ref dropped = ref_floating(); // want: leak
}

ref formats(void) {
  ref borrowed = ref_new(); // want: leak
  return ref_build("(iNO)", 1, ref_new(), borrowed);
}

void failure_means_null(void) {
  ref r = ref_call();
  if (!ref_failed())
    ref_drop(r);
}

struct widget { ref callback; };
ref last_seen;
void weak_places(struct widget *w, ref owner) {
  ref c = ref_new();
  ref_share(owner, c);
  w->callback = last_seen = c;
  ref_drop(c);
}

extern ref *slots;
extern int used;
static void push(ref r) { ref_keep(slots[used++] = r); }
void blames_the_maker(void) { push(ref_new()); } // want: owned-argument
