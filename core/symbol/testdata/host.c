/* Runs the probes that are linked in. Then, for each line of input, unloads the
   last plug-in and runs the one that the line names. An empty line of output
   ends each step. */
#include "probe.h"
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

void run(void);

NOT_INLINED void probe_at(const char *label, int line) {
  printf("%s %d %p\n", label, line, __builtin_return_address(0));
}

int main(void) {
  char path[4096];
  void *plugin = NULL;
  run();
  while (puts(""), fflush(stdout), fgets(path, sizeof path, stdin)) {
    path[strcspn(path, "\n")] = '\0';
    if (plugin) {
      dlclose(plugin);
    }
    plugin = path[0] ? dlopen(path, RTLD_NOW) : NULL;
    if (plugin) {
      ((void (*)(void))dlsym(plugin, "run"))();
    }
  }
  return 0;
}
