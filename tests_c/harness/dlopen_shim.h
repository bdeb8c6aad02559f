/* Forced in ahead of a test's source, this sends each of its tn_* calls through dlopen. */
#ifndef DLOPEN_SHIM_H
#define DLOPEN_SHIM_H

#define TN_LIBRARY loaded_tenure

/* The C library settles its features at its first header, which is now ours. So ask for them all,
 * then leave the macros for the test to define as it does in the other variants. */
#ifdef _GNU_SOURCE
#include <tenure/dlopen.h>
#else
#define _GNU_SOURCE
#include <tenure/dlopen.h>
#undef _GNU_SOURCE
#undef _DEFAULT_SOURCE
#undef _POSIX_C_SOURCE
#undef _XOPEN_SOURCE
#endif

#endif
