/* What the C tests share. */
#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <nbm/nbm.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

#define CHECK(condition)                                                                                     \
    do {                                                                                                     \
        if (!(condition)) {                                                                                  \
            fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition);                          \
            exit(1);                                                                                         \
        }                                                                                                    \
    } while (0)

#define OK(call) CHECK((call) == NBM_OK)

/* Uniform in [-1, 1), from integer arithmetic alone. */
static inline double uniform(uint64_t *state) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (double)((int64_t)(*state >> 34) - (1 << 29)) / (1 << 29);
}

/* Points near the unit sphere, or with `on_sphere` 0 all over the cube. */
static inline nbm_points *sample(size_t count, size_t dimension, int on_sphere, double tolerance) {
    double *coordinates = malloc(count * dimension * sizeof(double));
    double tolerances[4] = {tolerance, tolerance, tolerance, tolerance};
    uint64_t state = 1;
    nbm_points *points;
    CHECK(coordinates && dimension <= COUNT(tolerances));
    for (double *p = coordinates; p < coordinates + count * dimension; p += dimension) {
        double square = 0;
        for (size_t k = 0; k < dimension; k++) p[k] = uniform(&state), square += p[k] * p[k];
        for (size_t k = 0; on_sphere && k < dimension; k++)
            p[k] = p[k] / sqrt(square) + 0.8 * tolerance * uniform(&state);
    }
    OK(nbm_points_from_doubles(count, dimension, coordinates, tolerances, &points, NULL));
    free(coordinates);
    return points;
}

static inline nbm_options *options_with(int64_t max_degree, size_t threads) {
    nbm_options *options;
    OK(nbm_options_new(&options, NULL));
    OK(nbm_options_set_max_degree(options, max_degree, NULL));
    OK(nbm_options_set_threads(options, threads, NULL));
    return options;
}

static inline int prints(const nbm_poly_list *list, size_t index, const char *expected) {
    char *text;
    OK(nbm_poly_list_print(list, index, NBM_DIALECT_TEXT, NULL, &text, NULL));
    int same = strcmp(text, expected) == 0;
    if (!same) fprintf(stderr, "printed %s\n", text);
    nbm_string_free(text);
    return same;
}

/* A hash of every digit of G. */
static inline uint64_t digest(const nbm_result *result) {
    nbm_poly_list *list;
    uint64_t hash = 14695981039346656037u;
    OK(nbm_result_polynomials(result, &list, NULL));
    CHECK(nbm_poly_list_len(list) > 0);
    for (size_t i = 0; i < nbm_poly_list_len(list); i++) {
        char *text;
        OK(nbm_poly_list_print(list, i, NBM_DIALECT_TEXT, NULL, &text, NULL));
        for (const char *c = text; *c; c++) hash = (hash ^ (unsigned char)*c) * 1099511628211u;
        nbm_string_free(text);
    }
    nbm_poly_list_free(list);
    return hash;
}

static inline uint64_t digest_of_run(const nbm_points *points, const nbm_options *options) {
    nbm_result *result;
    OK(nbm_compute(points, options, &result, NULL));
    uint64_t hash = digest(result);
    nbm_result_free(result);
    return hash;
}

#endif
