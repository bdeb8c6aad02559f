/* The evaluator: special forms, application and tail calls. */
#include "scheme.h"

/* What is left to do: a value, or an expression in tail position and its environment. */
typedef struct {
  tn_value value, environment;
} Next;

/* `run` gets the form's operands, of which there are `least` to `most`. */
typedef struct {
  const char *name;
  size_t least, most;
  Next (*run)(Scheme *s, tn_value operands, tn_value environment);
} Form;

static const tn_native_info form_sort = {sizeof form_sort, "special form", NULL, NULL};

static Next done(tn_value value) { return (Next){value, NOTHING}; }

static TN_BORROWED tn_value second(Scheme *s, tn_value list) { return car(s, cdr(s, list)); }

static TN_BORROWED tn_value need_symbol(Scheme *s, tn_value value) {
  if (!is_symbol(s, value))
    fail(s, TN_ERROR_TYPE, "not a variable's name: %s", show(s, value));
  return value;
}

/* Source comes only from the reader, so it is never circular. SIZE_MAX if it is no proper list. */
static size_t length_of(Scheme *s, tn_value source) {
  size_t length = 0;
  for (; is_pair(s, source); source = cdr(s, source))
    length++;
  return is_nil(s, source) ? length : SIZE_MAX;
}

/* == Application == */

static Next sequence(Scheme *s, tn_value body, tn_value environment) {
  if (is_nil(s, body))
    return done(NOTHING);
  for (tn_value rest; !is_nil(s, rest = cdr(s, body)); body = rest) {
    tn_scope scope = tn_scope_open(s->heap);
    eval(s, car(s, body), environment);
    tn_scope_close(s->heap, scope);
  }
  return (Next){car(s, body), environment};
}

static TN_NORETURN void fail_arity(Scheme *s, tn_value procedure, size_t count) {
  fail(s, TN_ERROR_TYPE, "%s cannot take %zu argument%s", show(s, procedure), count,
       count == 1 ? "" : "s");
}

static Next enter(Scheme *s, tn_value closure, tn_value arguments) {
  tn_value environment = instance_of(s, get(s, closure, s->keys.environment));
  tn_value names = get(s, closure, s->keys.parameters);
  size_t count = tn_array_length(s->heap, arguments), used = 0;
  for (; is_pair(s, names) && used < count; names = cdr(s, names))
    set(s, environment, car(s, names), item(s, arguments, used++));
  if (is_symbol(s, names))
    set(s, environment, names, list_of(s, arguments, used, s->nil));
  else if (used < count || !is_nil(s, names))
    fail_arity(s, closure, count);
  return sequence(s, get(s, closure, s->keys.body), environment);
}

static Next apply(Scheme *s, tn_value procedure, tn_value arguments) {
  for (const Primitive *primitive; (primitive = native_of(s, procedure, &primitive_sort));) {
    size_t count = tn_array_length(s->heap, arguments);
    if (count < primitive->least || count > primitive->most)
      fail_arity(s, procedure, count);
    if (primitive->run)
      return done(primitive->run(s, arguments));
    tn_value list = item(s, arguments, 1);
    procedure = item(s, arguments, 0);
    arguments = keep(s, tn_array(s->heap));
    if (!is_nil(s, push_all(s, arguments, list)))
      fail(s, TN_ERROR_TYPE, "not a list: %s", show(s, list));
  }
  if (!is_instance(s, procedure, s->closure_type))
    fail(s, TN_ERROR_TYPE, "not a procedure: %s", show(s, procedure));
  return enter(s, procedure, arguments);
}

/* == Special forms == */

static TN_BORROWED tn_value closure(Scheme *s, tn_value parameters, tn_value body,
                                    tn_value environment) {
  tn_value rest = parameters, made = instance_of(s, s->closure_type);
  for (; is_pair(s, rest); rest = cdr(s, rest))
    need_symbol(s, car(s, rest));
  if (!is_nil(s, rest))
    need_symbol(s, rest);
  set(s, made, s->keys.parameters, parameters);
  set(s, made, s->keys.body, body);
  set(s, made, s->keys.environment, environment);
  return made;
}

static Next run_quote(Scheme *s, tn_value operands, tn_value environment) {
  (void)environment;
  return done(car(s, operands));
}

static Next run_lambda(Scheme *s, tn_value operands, tn_value environment) {
  return done(closure(s, car(s, operands), cdr(s, operands), environment));
}

static Next run_if(Scheme *s, tn_value operands, tn_value environment) {
  if (is_false(s, eval(s, car(s, operands), environment)))
    return sequence(s, cdr(s, cdr(s, operands)), environment);
  return (Next){second(s, operands), environment};
}

static Next run_cond(Scheme *s, tn_value clauses, tn_value environment) {
  for (; !is_nil(s, clauses); clauses = cdr(s, clauses)) {
    tn_value clause = car(s, clauses);
    if (is_nil(s, clause) || length_of(s, clause) == SIZE_MAX)
      fail(s, TN_ERROR_TYPE, "malformed clause: %s", show(s, clause));
    tn_value test = car(s, clause), body = cdr(s, clause);
    if (tn_value_same(s->heap, test, s->keys.otherwise) ||
        !is_false(s, test = eval(s, test, environment)))
      return is_nil(s, body) ? done(test) : sequence(s, body, environment);
  }
  return done(NOTHING);
}

/* `and` stops at a false value, and `or` at any other. */
static Next run_until(Scheme *s, bool falsity, tn_value operands, tn_value environment) {
  if (is_nil(s, operands))
    return done(boolean(s, falsity));
  for (; !is_nil(s, cdr(s, operands)); operands = cdr(s, operands)) {
    tn_value value = eval(s, car(s, operands), environment);
    if (is_false(s, value) == falsity)
      return done(value);
  }
  return (Next){car(s, operands), environment};
}

static Next run_and(Scheme *s, tn_value operands, tn_value environment) {
  return run_until(s, true, operands, environment);
}

static Next run_or(Scheme *s, tn_value operands, tn_value environment) {
  return run_until(s, false, operands, environment);
}

/* A closure and the environment that names it form a cycle, which only the collector frees. */
static TN_BORROWED tn_value define_closure(Scheme *s, tn_value name, tn_value parameters,
                                           tn_value body, tn_value environment) {
  tn_value made = closure(s, parameters, body, environment);
  set(s, made, s->keys.name, need_symbol(s, name));
  set(s, environment, name, made);
  return made;
}

static Next run_define(Scheme *s, tn_value operands, tn_value environment) {
  tn_value target = car(s, operands);
  if (is_pair(s, target))
    define_closure(s, car(s, target), cdr(s, target), cdr(s, operands), environment);
  else if (length_of(s, operands) == 2)
    set(s, environment, need_symbol(s, target), eval(s, second(s, operands), environment));
  else
    fail(s, TN_ERROR_TYPE, "malformed define: %s", show(s, operands));
  return done(NOTHING);
}

static Next run_set(Scheme *s, tn_value operands, tn_value environment) {
  tn_value name = need_symbol(s, car(s, operands));
  tn_value value = eval(s, second(s, operands), environment);
  while (is_false(s, keep(s, tn_object_has_own(s->heap, environment, name))))
    if (is_nil(s, environment = keep(s, tn_object_get_proto(s->heap, environment))))
      fail(s, TN_ERROR_GENERAL, "unbound variable: %s", show(s, name));
  set(s, environment, name, value);
  return done(NOTHING);
}

static Next run_let(Scheme *s, tn_value operands, tn_value environment) {
  tn_value name = car(s, operands);
  bool named = is_symbol(s, name);
  if (named)
    operands = cdr(s, operands);
  tn_value names = keep(s, tn_array(s->heap)), values = keep(s, tn_array(s->heap));
  for (tn_value rest = car(s, operands); !is_nil(s, rest); rest = cdr(s, rest)) {
    if (!is_pair(s, rest) || length_of(s, car(s, rest)) != 2)
      fail(s, TN_ERROR_TYPE, "malformed bindings: %s", show(s, car(s, operands)));
    must(s, tn_array_push(s->heap, names, car(s, car(s, rest))));
    must(s, tn_array_push(s->heap, values, eval(s, second(s, car(s, rest)), environment)));
  }
  tn_value parameters = list_of(s, names, 0, s->nil), body = cdr(s, operands);
  return enter(s,
               named ? define_closure(s, name, parameters, body, instance_of(s, environment))
                     : closure(s, parameters, body, environment),
               values);
}

/* (try expression handler) gives the handler what was raised, or an error's message. */
static Next run_try(Scheme *s, tn_value operands, tn_value environment) {
  tn_value attempt[] = {car(s, operands), environment};
  tn_value result = tn_temp(s->heap, tn_call(s->heap, s->evaluator, NOTHING, attempt, 2));
  if (!tn_value_is_exception(s->heap, result))
    return done(result);
  tn_value thrown = keep(s, tn_exception_value(s->heap, result));
  if (tn_value_kind(s->heap, thrown) == TN_KIND_ERROR)
    thrown = string(s, new_text(s, tn_error_message(s->heap, thrown)));
  tn_value arguments = keep(s, tn_array(s->heap));
  must(s, tn_array_push(s->heap, arguments, thrown));
  return apply(s, eval(s, second(s, operands), environment), arguments);
}

static const Form forms[] = {
    {"quote", 1, 1, run_quote},      {"lambda", 2, MANY, run_lambda}, {"if", 2, 3, run_if},
    {"cond", 0, MANY, run_cond},     {"and", 0, MANY, run_and},       {"or", 0, MANY, run_or},
    {"define", 2, MANY, run_define}, {"set!", 2, 2, run_set},         {"let", 2, MANY, run_let},
    {"begin", 0, MANY, sequence},    {"try", 2, 2, run_try},
};

/* == The loop == */

static Next step(Scheme *s, tn_value expression, tn_value environment) {
  if (!is_pair(s, expression))
    return done(eval(s, expression, environment));
  tn_value head = eval(s, car(s, expression), environment), operands = cdr(s, expression);
  const Form *form = native_of(s, head, &form_sort);
  if (form) {
    size_t count = length_of(s, operands);
    if (count < form->least || count > form->most)
      fail(s, TN_ERROR_TYPE, "malformed %s: %s", form->name, show(s, expression));
    return form->run(s, operands, environment);
  }
  tn_value arguments = keep(s, tn_array(s->heap));
  for (; is_pair(s, operands); operands = cdr(s, operands))
    must(s, tn_array_push(s->heap, arguments, eval(s, car(s, operands), environment)));
  if (!is_nil(s, operands))
    fail(s, TN_ERROR_TYPE, "malformed call: %s", show(s, expression));
  return apply(s, head, arguments);
}

/* Each lap has a scope of its own, and only two references cross to the next, so a tail call takes
 * neither stack nor heap. Nothing can panic while those two are owned. */
static tn_value evaluator(tn_heap *heap, const tn_call_info *info, const tn_value *argv,
                          size_t argc) {
  (void)argc;
  tn_scope lap = tn_scope_open(heap);
  Next next = step(info->data, argv[0], argv[1]);
  while (!tn_value_is_undefined(heap, next.environment)) {
    tn_value expression = tn_value_copy(heap, next.value);
    tn_value environment = tn_value_copy(heap, next.environment);
    tn_scope_close(heap, lap);
    lap = tn_scope_open(heap);
    next = step(info->data, tn_temp(heap, expression), tn_temp(heap, environment));
  }
  return tn_value_copy(heap, next.value);
}

tn_value eval(Scheme *s, tn_value expression, tn_value environment) {
  if (is_pair(s, expression))
    return call_with(s, s->evaluator, expression, environment);
  if (!is_symbol(s, expression))
    return expression;
  tn_value value = get(s, environment, expression);
  if (tn_value_is_undefined(s->heap, value) &&
      is_false(s, keep(s, tn_object_has(s->heap, environment, expression))))
    fail(s, TN_ERROR_GENERAL, "unbound variable: %s", show(s, expression));
  return value;
}

void install_evaluator(Scheme *s) {
  s->evaluator = keep(s, tn_function(s->heap, evaluator, s));
  for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
    define_native(s, forms[i].name, &form_sort, &forms[i]);
}
