/* A cap on the address space, for tests that do not run under valgrind. */
#ifndef CAP_H
#define CAP_H

#include "check.h"
#include <sys/resource.h>
#include <unistd.h>

/* From now on, the process may grow by `room` bytes. */
static inline void cap_growth(rlim_t room) {
    unsigned long pages;
    FILE *sizes = fopen("/proc/self/statm", "r");
    CHECK(sizes && fscanf(sizes, "%lu", &pages) == 1 && fclose(sizes) == 0);
    struct rlimit cap = {pages * (rlim_t)sysconf(_SC_PAGESIZE) + room, RLIM_INFINITY};
    CHECK(setrlimit(RLIMIT_AS, &cap) == 0);
}

#endif
