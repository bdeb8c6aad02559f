/* CPython: strings and byte arrays. */
#include "common.h"

static PyObject *cut_piece(PyObject *whole, int64_t n) {
  Py_ssize_t start = (Py_ssize_t)piece_start(n);
  return checked(PyUnicode_Substring(whole, start, start + (Py_ssize_t)piece_length(n)));
}

static int64_t slice(const trial *run) {
  PyObject *whole = checked(PyUnicode_FromStringAndSize(prose, PROSE_BYTES));
  int64_t sum = 0, blocks = begin(run);
  for (int64_t i = 0; i < run->count; i++) {
    PyObject *first = cut_piece(whole, 2 * i), *second = cut_piece(whole, 2 * i + 1);
    PyObject *joined = checked(PyUnicode_Concat(first, second));
    size_t length;
    const char *bytes = bytes_of(joined, &length);
    sum += joined_digest(bytes, length);
    Py_DECREF(joined);
    Py_DECREF(second);
    Py_DECREF(first);
  }
  end(run, blocks);
  Py_DECREF(whole);
  return sum;
}
PROVIDE(SLICE, slice)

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
