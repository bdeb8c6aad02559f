#include "inputs.h"

const char *const field_names[FIELD_COUNT] = {"x",     "y",     "width",  "height",
                                              "depth", "speed", "weight", "colour"};
const char string_source[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
