/* Starts CPython for a workload, and checks that its garbage went. */
#include "common.h"

enum { LEFTOVER_BLOCKS = 64 }; /* for caches that fill at first use */

int64_t (*bodies[WORKLOAD_COUNT])(const trial *);

/* A full collection also empties the free lists. */
static int64_t blocks_in_use(void) {
  PyGC_Collect();
  return take_integer(PyObject_CallNoArgs(checked(PySys_GetObject("getallocatedblocks"))));
}

int64_t begin(const trial *run) {
  int64_t blocks = blocks_in_use();
  clock_start(run);
  return blocks;
}

void end(const trial *run, int64_t blocks_before) {
  clock_stop(run);
  REQUIRE(!PyErr_Occurred() && blocks_in_use() <= blocks_before + LEFTOVER_BLOCKS);
}

PyObject *numbered_dict(PyObject **keys, int count) {
  PyObject *dict = checked(PyDict_New());
  for (int f = 0; f < count; f++) {
    keys[f] = checked(PyUnicode_InternFromString(field_names[f]));
    set_integer(dict, keys[f], f + 1);
  }
  return dict;
}

/* Without a home, CPython would load the library of whichever python3 is first on PATH. */
static void start_python(void) {
  PyConfig config;
  PyConfig_InitIsolatedConfig(&config);
  config.site_import = 0;
  PyStatus status = PyConfig_SetBytesString(&config, &config.home, PYTHON_HOME);
  if (!PyStatus_Exception(status))
    status = Py_InitializeFromConfig(&config);
  PyConfig_Clear(&config);
  if (PyStatus_Exception(status))
    Py_ExitStatusException(status);
}

int64_t engine_run(workload_id id, const trial *run) {
  REQUIRE(bodies[id] != NULL);
  start_python();
  return bodies[id](run);
}
