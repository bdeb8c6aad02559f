/* Usage: plugin_places FIRST.so SECOND.so. Places in plug-ins, while they are loaded and after. */
#include "report_log.h"
#include <dlfcn.h>

static char **plugins;
static tn_value kept[2];
static source_place made[2];

static void *load_and_make(tn_heap *heap, int i) {
  void *plugin = dlopen(plugins[i], RTLD_NOW);
  CHECK(plugin);
  void (*make)(tn_heap *, tn_value *, source_place *) = dlsym(plugin, "plugin_make");
  CHECK(make);
  make(heap, &kept[i], &made[i]);
  return plugin;
}

static void unload(void *plugin, int i) {
  CHECK_EQ(dlclose(plugin), 0);
  CHECK(!dlopen(plugins[i], RTLD_NOW | RTLD_NOLOAD));
}

static void a_place_outlives_its_plugin(void) {
  tn_heap *heap = logged_heap(1);
  unload(load_and_make(heap, 0), 0);
  CHECK_EQ(tn_heap_destroy(heap), 1);
  CHECK_TEXT(logged->made_at, made[0].text);
}

static void a_loaded_plugin_has_places(void) {
  tn_heap *heap = logged_heap(1);
  void *plugin = load_and_make(heap, 1);
  tn_array_length(heap, kept[1]);
  CHECK_TEXT(logged->made_at, made[1].text);
  tn_value_free(heap, kept[1]);
  CHECK_EQ(tn_heap_destroy(heap), 0);
  unload(plugin, 1);
}

static void a_plugin_is_not_taken_for_the_one_that_was_there_before(void) {
  tn_heap *heap = logged_heap(1);
  for (int i = 0; i < 2; i++)
    unload(load_and_make(heap, i), i);
  CHECK_EQ(tn_heap_destroy(heap), 2);
  CHECK_TEXT(logged[0].made_at, made[0].text);
  CHECK_EQ(logged_count, 2);
  CHECK_TEXT(logged[1].made_at, made[1].text);
}

int main(int argc, char **argv) {
  CHECK_EQ(argc, 3);
  plugins = argv + 1;
  RUN_ALONE(a_place_outlives_its_plugin);
  RUN_ALONE(a_loaded_plugin_has_places);
  RUN_ALONE(a_plugin_is_not_taken_for_the_one_that_was_there_before);
}
