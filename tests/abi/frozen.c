/* A program written against release 1.0, with that release's header. It is never edited. */
#include "nbm-1.0.h"
#include <math.h>
#include <stdio.h>
#include <string.h>

#define EXPECT(condition) if (!(condition)) return printf("line %d\n", __LINE__), 1

static int32_t count_calls(void *calls, nbm_phase phase, size_t done, size_t total) {
    return *(int *)calls += phase == NBM_PHASE_TERMS && done <= total, 0;
}

int main(void) {
    const char *coordinates[] = {"1", "6", "2", "3", "2.449", "2.449", "3", "2", "6", "1"}, *tolerance[] = {"1e-3", "1/1000"};
    const char *const *strings;
    const uint32_t *exponents;
    const double *doubles;
    const uint8_t *bytes;
    const int64_t *sizes;
    nbm_points *points, *other;
    nbm_options *options;
    nbm_result *result;
    nbm_poly_list *g, *simplest, *border;
    nbm_measures *measures;
    nbm_error *error;
    nbm_stability stability;
    size_t count, groups[5];
    int32_t accepted;
    double value;
    char *text;
    int calls = 0;

    EXPECT(nbm_abi_version() == NBM_ABI_VERSION);
    EXPECT(nbm_points_from_doubles(1, 1, &(double){NAN}, &(double){0}, &points, &error) == NBM_ERROR_DATA && !points);
    EXPECT(nbm_error_status(error) == NBM_ERROR_DATA && *nbm_error_message(error));
    nbm_error_free(error);
    EXPECT(!nbm_points_from_strings(5, 2, coordinates, tolerance, &points, NULL) && !nbm_options_new(&options, NULL));
    EXPECT(!nbm_options_set_order(options, NBM_ORDER_DEGREVLEX, NULL) && !nbm_options_set_max_degree(options, 2, NULL));
    EXPECT(!nbm_options_set_coefficients(options, NBM_COEFFICIENTS_DOUBLE, NULL) && !nbm_options_set_threads(options, 1, NULL));
    EXPECT(!nbm_options_set_memory_limit(options, NBM_UNLIMITED, NULL) && !nbm_options_set_progress(options, count_calls, &calls, NULL));
    EXPECT(!nbm_compute(points, options, &result, NULL) && calls >= 5 && nbm_result_skipped_by_degree(result));
    EXPECT(!nbm_result_order_ideal(result, &count, &exponents, NULL) && count == 5 && exponents[8] == 2);
    EXPECT(!nbm_result_verdict(result, 3, &exponents, &accepted, NULL, &value, NULL, NULL) && !accepted && value < 1);

    EXPECT(!nbm_result_polynomials(result, &g, NULL) && nbm_poly_list_len(g) == 1 && !nbm_poly_list_is_exact(g));
    EXPECT(!nbm_poly_list_exponents(g, 0, &count, &exponents, NULL) && count == 5 && exponents[0] == 1 && exponents[1] == 1);
    EXPECT(!nbm_poly_list_doubles(g, 0, NULL, &doubles, NULL) && fabs(doubles[4] + 5.99501) < 1e-5);
    EXPECT(!nbm_poly_list_evaluate(g, 0, 1, (double[]){0, 0}, &value, NULL) && fabs(value - doubles[4]) < 1e-9);
    EXPECT(!nbm_result_border_basis(result, NULL, &border, NULL) && nbm_poly_list_len(border) == 5);
    EXPECT(!nbm_result_simplest(result, NULL, &simplest, NULL) && !nbm_poly_list_strings(simplest, 0, NULL, &strings, NULL));
    EXPECT(!nbm_poly_list_integers(simplest, 0, NULL, &bytes, &sizes, NULL) && bytes[2] == 6 && sizes[2] == -1);
    EXPECT(!nbm_poly_list_print(simplest, 0, NBM_DIALECT_LATEX, NULL, &text, NULL));
    EXPECT(!strcmp(strings[1], "-6") && !strcmp(text, "x y - 6"));
    EXPECT(!nbm_result_joint_witness(result, NULL, 0, NULL, NULL, NULL, &value, NULL) && fabs(value - 0.228) < 0.012);
    EXPECT(!nbm_result_stability(result, NULL, &stability, NULL) && stability == NBM_STABILITY_STABLE);
    EXPECT(!nbm_result_measures(result, NULL, &measures, NULL));
    EXPECT(!nbm_measures_flip_factors(measures, &count, &doubles, NULL) && count == 5 && doubles[3] < 1);
    EXPECT(!nbm_points_thin(points, NBM_THINNING_GRID, NULL, &other, groups, NULL, NULL) && groups[4] == 4);

    nbm_string_free(text), nbm_measures_free(measures), nbm_options_free(options), nbm_result_free(result);
    nbm_poly_list_free(g), nbm_poly_list_free(simplest), nbm_poly_list_free(border);
    nbm_points_free(points), nbm_points_free(other);
    return 0;
}
