/* dlopen, compute and dlclose repeat cleanly, also on a thread that ends after the library is closed. */
#include "check.h"
#include <dlfcn.h>
#include <pthread.h>

#define LOAD(name)                                                                                           \
    __typeof__(name) *name##_;                                                                               \
    CHECK((*(void **)&name##_ = dlsym(library, #name)) != NULL)

enum { POINTS = 60000 };
static double coordinates[2 * POINTS];

static void *cycle(void *path) {
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const double tolerance[] = {1e-6, 1e-6};
    nbm_points *points;
    nbm_options *options;
    nbm_result *result;
    CHECK(library);
    LOAD(nbm_points_from_doubles);
    LOAD(nbm_options_new);
    LOAD(nbm_options_set_max_degree);
    LOAD(nbm_options_set_threads);
    LOAD(nbm_compute);
    LOAD(nbm_result_verdict_count);
    LOAD(nbm_points_free);
    LOAD(nbm_options_free);
    LOAD(nbm_result_free);
    OK(nbm_points_from_doubles_(POINTS, 2, coordinates, tolerance, &points, NULL));
    OK(nbm_options_new_(&options, NULL));
    OK(nbm_options_set_max_degree_(options, 2, NULL));
    OK(nbm_options_set_threads_(options, 2, NULL));
    OK(nbm_compute_(points, options, &result, NULL));
    CHECK(nbm_result_verdict_count_(result) == 5);
    nbm_result_free_(result), nbm_options_free_(options), nbm_points_free_(points);
    CHECK(dlclose(library) == 0);
    return NULL;
}

int main(int argc, char **argv) {
    uint64_t state = 1;
    CHECK(argc == 2);
    for (size_t i = 0; i < COUNT(coordinates); i++) coordinates[i] = uniform(&state);
    for (int round = 0; round < 3; round++) {
        pthread_t thread;
        CHECK(pthread_create(&thread, NULL, cycle, argv[1]) == 0 && pthread_join(thread, NULL) == 0);
    }
    cycle(argv[1]);
    cycle(argv[1]);
    return 0;
}
