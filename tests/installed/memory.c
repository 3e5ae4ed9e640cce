/* A job that is too big returns a status, under the library's limit or the system's. */
#define _DEFAULT_SOURCE
#include "cap.h"
#include <sys/wait.h>

enum { LARGE, SQUARE, EXACT, PRECISE, OUTLIER, THINNING, ANALYSIS, JOBS, HUGE_NUMBER = JOBS };

static uint8_t digits[3 << 20];

static nbm_points *with_a_far_outlier(void) {
    double coordinates[70] = {1e9};
    nbm_points *points;
    for (size_t i = 1; i < COUNT(coordinates); i++) coordinates[i] = (double)i / 70;
    OK(nbm_points_from_doubles(COUNT(coordinates), 1, coordinates, (double[]){1e-9}, &points, NULL));
    return points;
}

static nbm_points *points_for(int job) {
    return job == LARGE || job == THINNING ? sample(200000, 3, 1, 0.001)
           : job == ANALYSIS               ? sample(40000, 3, 1, 0.001)
           : job == SQUARE                 ? sample(700, 3, 0, 1e-7)
           : job == OUTLIER                ? with_a_far_outlier()
           : job == EXACT                  ? sample(70, 3, 0, 0)
                                           : sample(400, 2, 1, 1e-14);
}

static nbm_status run(int job, const nbm_points *points, int64_t limit, nbm_error **error) {
    if (job == HUGE_NUMBER) {
        nbm_points *huge;
        const uint8_t *bytes;
        const int64_t *sizes;
        memset(digits, 7, sizeof digits);
        nbm_status status = nbm_points_from_integers(1, 1, digits, (int64_t[]){sizeof digits - 1, 1}, digits,
                                                     (int64_t[]){0, 1}, &huge, error);
        return status == NBM_OK ? nbm_points_integers(huge, &bytes, &sizes, error) : status;
    }
    nbm_options *options = options_with(job == LARGE || job == ANALYSIS ? 4 : NBM_UNLIMITED, 8);
    nbm_result *result = NULL;
    nbm_points *thinned = NULL;
    nbm_poly_list *list = NULL;
    nbm_measures *measures = NULL;
    OK(nbm_options_set_memory_limit(options, limit, NULL));
    if (job == EXACT) OK(nbm_options_set_coefficients(options, NBM_COEFFICIENTS_EXACT, NULL));
    nbm_status status = job == THINNING ? nbm_points_thin(points, NBM_THINNING_AGGREGATION, options, &thinned, NULL, NULL, error)
                                        : nbm_compute(points, options, &result, error);
    if (job == ANALYSIS && status == NBM_OK) status = nbm_result_simplest(result, options, &list, error);
    if (job == ANALYSIS && status == NBM_OK) status = nbm_result_measures(result, options, &measures, error);
    nbm_measures_free(measures), nbm_poly_list_free(list), nbm_points_free(thinned), nbm_result_free(result);
    nbm_options_free(options);
    return status;
}

/* The job's status in a child that may grow by `room` bytes. An abort fails the test. */
static nbm_status under_cap(int job, rlim_t room) {
    int status;
    pid_t child = fork();
    if (child == 0) {
        nbm_points *points = points_for(job);
        cap_growth(room);
        _exit(run(job, points, NBM_UNLIMITED, NULL));
    }
    CHECK(waitpid(child, &status, 0) == child);
    if (!WIFEXITED(status)) fprintf(stderr, "job %d died with %lu bytes of room\n", job, (unsigned long)room);
    CHECK(WIFEXITED(status) && (WEXITSTATUS(status) == NBM_OK || WEXITSTATUS(status) == NBM_ERROR_MEMORY));
    return WEXITSTATUS(status);
}

/* Advice to use huge pages must not stay on memory that the host gets back. */
static void the_heap_keeps_no_advice(void) {
    nbm_points *points = points_for(LARGE);
    char line[300];
    for (int round = 0; round < 2; round++) OK(run(LARGE, points, NBM_UNLIMITED, NULL));
    nbm_points_free(points);
    FILE *maps = fopen("/proc/self/smaps", "r");
    for (int in_heap = 0; fgets(line, sizeof line, maps);) {
        in_heap |= strstr(line, "[heap]") != NULL;
        if (strstr(line, "VmFlags")) CHECK(!(in_heap && strstr(line, " hg")));
        if (strstr(line, "VmFlags")) in_heap = 0;
    }
    fclose(maps);
}

int main(int argc, char **argv) {
    int capped = argc > 1 && !strcmp(argv[1], "setrlimit");
    for (int job = 0; job <= HUGE_NUMBER && capped; job++) {
        rlim_t room = 1 << 20;
        CHECK(under_cap(job, room) == NBM_ERROR_MEMORY);
        while (under_cap(job, room += room / 3) != NBM_OK) CHECK(room < 2000000000);
    }
    if (capped) the_heap_keeps_no_advice();
    for (int job = 0; job < JOBS && !capped; job++) {
        nbm_points *points = points_for(job);
        for (int64_t limit = 0; limit < 500000; limit = 6 * limit + 300) {
            nbm_error *error;
            CHECK(run(job, points, limit, &error) == NBM_ERROR_MEMORY);
            CHECK(strstr(nbm_error_message(error), "memory limit"));
            nbm_error_free(error);
        }
        nbm_points_free(points);
    }
    return 0;
}
