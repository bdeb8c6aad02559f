/* CPython: strings and byte arrays. */
#include "common.h"

static int64_t format(const trial *run) {
  int64_t sum = 0, blocks = begin(run);
  for (int64_t i = 0; i < run->count; i++) {
    PyObject *number = integer(formatted_integer(i));
    sum += take_string_digest(PyObject_Str(number));
    Py_DECREF(number);
  }
  end(run, blocks);
  return sum;
}
PROVIDE(FORMAT, format)

static int64_t clip(const trial *run) {
  int64_t sum = 0, blocks = begin(run);
  for (int64_t i = 0; i < run->count; i++) {
    label text = labels[i % LABEL_COUNT];
    PyObject *whole = checked(PyUnicode_FromStringAndSize(text.bytes, (Py_ssize_t)text.length));
    sum += PyUnicode_GET_LENGTH(whole) +
           take_string_digest(PyUnicode_Substring(whole, 0, CLIP_LENGTH));
    Py_DECREF(whole);
  }
  end(run, blocks);
  return sum;
}
PROVIDE(CLIP, clip)

static int64_t packet(const trial *run) {
  int64_t sum = 0, blocks = begin(run);
  for (int64_t i = 0; i < run->count; i++) {
    PyObject *array = checked(PyByteArray_FromStringAndSize(prose + piece_start(i), PACKET_BYTES));
    uint32_t stamp = (uint32_t)i, read;
    memcpy(PyByteArray_AS_STRING(array) + STAMP_OFFSET, &stamp, sizeof stamp);
    memcpy(&read, PyByteArray_AS_STRING(array) + READ_OFFSET, sizeof read);
    sum += read;
    Py_DECREF(array);
  }
  end(run, blocks);
  return sum;
}
PROVIDE(PACKET, packet)
