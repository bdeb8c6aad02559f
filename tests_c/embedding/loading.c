/* Loading and unloading the library, plug-ins that use it, and another Go library beside it. */
#define TN_LIBRARY tenure
#include <tenure/dlopen.h>

#include "plugin.h"
#include "process.h"
#include "work.h"

tn_library tenure;

static void *open_file(const char *path, int flags) {
  void *file = dlopen(path, RTLD_NOW | flags);
  if (!file)
    FAIL("%s", dlerror());
  return file;
}

static void load(void) { CHECK(tn_library_open(&tenure, TENURE_PATH)); }

static void load_and_work(void) {
  load();
  work_in_new_heap();
}

static void dlopen_after_a_fork_works_on_both_sides(void) {
  CHECK_CHILD(load_and_work, 0, "");
  load_and_work();
}

static void dlopen_after_clearenv_works(void) {
  clearenv();
  load_and_work();
}

static void a_heap_outlives_dlclose(void) {
  tn_heap *heap = NULL;
  for (int i = 0; i < 20; i++) {
    void *file = open_file(TENURE_PATH, 0);
    load();
    heap = heap ? heap : recorded_heap(0);
    work(heap);
    CHECK_EQ(dlclose(file), 0);
    CHECK_EQ(dlclose(file), 0); /* that of tn_library_open */
  }
  load();
  heavy_work(heap);
  CHECK_DESTROY(heap);
}

static const plugin *plugin_in(void *file) {
  const plugin *found = dlsym(file, "tenure_plugin");
  CHECK(found);
  return found;
}

static void *run_plugin(void *file) {
  plugin_in(file)->work();
  return NULL;
}

static const char *paths[2];

static void *open_work_and_close(void *path) {
  for (int i = 0; i < 2; i++) {
    void *file = open_file(path, 0);
    run_plugin(file);
    CHECK_EQ(dlclose(file), 0);
  }
  return NULL;
}

/* Go starts in a constructor, under the loader's lock. Each thread ends after its last dlclose,
 * and then runs Go's thread-local destructor. */
static void two_plugins_come_and_go_on_two_threads(void) {
  pthread_t first = spawn(open_work_and_close, (void *)paths[0]);
  join(spawn(open_work_and_close, (void *)paths[1]));
  join(first);
}

static void one_plugin_outlives_the_other(void) {
  void *first = open_file(paths[0], 0), *second = open_file(paths[1], 0);
  run_plugin(first), run_plugin(second);
  CHECK_EQ(dlclose(first), 0);
  run_plugin(second);
}

static void plugins_that_share_the_library_can_share_a_heap(void) {
  void *first = open_file(FIRST_PLUGIN, 0), *second = open_file(SECOND_PLUGIN, 0);
  CHECK(plugin_in(first)->heap() != plugin_in(second)->heap());
  plugin_in(first)->work_in(plugin_in(second)->heap());
  CHECK_EQ(dlclose(first), 0);
  CHECK(!dlopen(FIRST_PLUGIN, RTLD_NOW | RTLD_NOLOAD));
  run_plugin(second);
}

static int (*neighbour_work)(void (*callback)(void));

static void load_neighbour(void) {
  *(void **)&neighbour_work = dlsym(open_file(NEIGHBOUR, RTLD_GLOBAL), "neighbourWork");
  CHECK(neighbour_work);
}

static void call_neighbour(tn_heap *heap, const tn_report *report, void *calls) {
  (void)heap, (void)report;
  *(int *)calls += neighbour_work(work_in_new_heap);
}

/* Each runtime is entered with frames of the other beneath it. */
static void *work_in_both(void *unused) {
  int calls = 0;
  CHECK_EQ(neighbour_work(work_in_new_heap), 1);
  tn_heap *heap = tn_heap_new(NULL);
  tn_heap_set_report_handler(heap, call_neighbour, &calls);
  CHECK_EQ(tn_array_length(heap, NO_VALUE), 0);
  CHECK_EQ(calls, 1);
  heavy_work(heap);
  CHECK_EQ(tn_heap_destroy(heap), 0);
  return unused;
}

static void work_in_both_on_three_threads(void) {
  pthread_t threads[] = {spawn(work_in_both, NULL), spawn(work_in_both, NULL)};
  work_in_both(NULL);
  for (size_t i = 0; i < COUNT(threads); i++)
    join(threads[i]);
}

static void another_go_library_can_come_first(void) {
  load_neighbour();
  load_and_work();
  work_in_both_on_three_threads();
}

static void another_go_library_can_come_second(void) {
  load_and_work();
  load_neighbour();
  work_in_both_on_three_threads();
}

int main(void) {
  CASE(dlopen_after_a_fork_works_on_both_sides);
  CASE(dlopen_after_clearenv_works);
  CASE(a_heap_outlives_dlclose);
  CASE(plugins_that_share_the_library_can_share_a_heap);
  paths[0] = FIRST_PLUGIN, paths[1] = SECOND_PLUGIN;
  CASE(two_plugins_come_and_go_on_two_threads);
  CASE(one_plugin_outlives_the_other);
  paths[0] = STATIC_PLUGIN;
  CASE(two_plugins_come_and_go_on_two_threads);
  CASE(one_plugin_outlives_the_other);
  CASE(another_go_library_can_come_first);
  CASE(another_go_library_can_come_second);
}
