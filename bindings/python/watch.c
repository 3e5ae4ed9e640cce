// The progress callback of the Python package. SPDX-License-Identifier: MIT OR Apache-2.0
//
// Entering Python takes the GIL, which a busy thread gives up only every 5 ms, so most reports stop here.

#define _POSIX_C_SOURCE 200809L
#include <nbm/nbm.h>
#include <time.h>

// _Watch in nbm/_options.py.
typedef struct {
  int32_t (*poll)(void);
  double interval, last;  // In seconds.
  size_t phase, done, total;
} watch;

int32_t nbm_watch_report(void *data, nbm_phase phase, size_t done, size_t total) {
  watch *self = data;
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  const double now = (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
  if (self->last == 0) self->last = now;
  if (now - self->last < self->interval) return 0;
  self->last = now;
  self->phase = (size_t)phase;
  self->done = done;
  self->total = total;
  return self->poll();
}
