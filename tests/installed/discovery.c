/* Discovery and outliers, from C. */
#include "check.h"

enum { POINTS = 80 };

static int32_t cancel(void *data, nbm_phase phase, size_t done, size_t total) {
    (void)data, (void)done, (void)total;
    return phase == NBM_PHASE_DISCOVERY;
}

/* Near y = x^2, but for every tenth point. */
static nbm_points *parabola(double tolerance) {
    double coordinates[2 * POINTS], tolerances[2] = {tolerance, tolerance};
    uint64_t state = 1;
    nbm_points *points;
    for (int i = 0; i < POINTS; i++) {
        double x = 2 * uniform(&state);
        coordinates[2 * i] = x + 0.004 * uniform(&state);
        coordinates[2 * i + 1] = x * x + 0.004 * uniform(&state) + (i % 10 == 4 ? 2 + uniform(&state) : 0);
    }
    OK(nbm_points_from_doubles(POINTS, 2, coordinates, tolerances, &points, NULL));
    return points;
}

static void check_outliers(const nbm_result *result, size_t expected) {
    size_t count;
    const size_t *outliers;
    OK(nbm_result_outliers(result, &count, &outliers, NULL));
    CHECK(count == expected);
    for (size_t i = 0; i < count; i++) CHECK(outliers[i] == 10 * i + 4);
}

int main(void) {
    nbm_points *unknown = parabola(0), *known = parabola(0.005), *cloud = sample(60, 2, 0, 0);
    nbm_options *options = options_with(2, 1);
    nbm_result *result;
    nbm_poly_list *list;
    nbm_conclusion conclusion;
    uint32_t degree;
    const double *noise;
    const char *const *tolerance, *const *proved;
    const int64_t *matrix;
    double least, greatest;

    OK(nbm_discover(unknown, NBM_DEFAULT_SHARE, NULL, &result, NULL));
    check_outliers(result, POINTS / 10);
    OK(nbm_result_discovery(result, &conclusion, &degree, &noise, &least, &greatest, NULL));
    CHECK(conclusion == NBM_CONCLUSION_FOUND && degree == 2 && least < 1 && greatest > 1);
    CHECK(noise[0] > 0.0015 && noise[0] < 0.0035);
    OK(nbm_result_equations(result, &list, &proved, NULL));
    OK(nbm_result_tolerance(result, &tolerance, NULL));
    OK(nbm_result_order_matrix(result, &matrix, NULL));
    CHECK(nbm_poly_list_len(list) == 1 && prints(list, 0, "x^2 - y") && !strcmp(tolerance[1], proved[1]) && !matrix);
    nbm_poly_list_free(list), nbm_result_free(result);

    OK(nbm_compute_without_outliers(known, 0.1, NULL, &result, NULL));
    check_outliers(result, POINTS / 10);
    CHECK(nbm_result_equations(result, &list, NULL, NULL) == NBM_ERROR_UNAVAILABLE && !list);
    nbm_result_free(result);

    OK(nbm_discover(cloud, NBM_DEFAULT_SHARE, options, &result, NULL));
    OK(nbm_result_discovery(result, &conclusion, &degree, &noise, NULL, NULL, NULL));
    OK(nbm_result_equations(result, &list, NULL, NULL));
    CHECK(conclusion == NBM_CONCLUSION_NOTHING && degree == 2 && !noise && nbm_poly_list_len(list) == 0);
    nbm_poly_list_free(list), nbm_result_free(result);

    OK(nbm_compute(known, options, &result, NULL));
    check_outliers(result, 0);
    CHECK(nbm_result_discovery(result, NULL, NULL, NULL, NULL, NULL, NULL) == NBM_ERROR_UNAVAILABLE);
    nbm_result_free(result);

    CHECK(nbm_discover(NULL, 0.1, NULL, &result, NULL) == NBM_ERROR_ARGUMENT && !result);
    CHECK(nbm_discover(unknown, 1, NULL, &result, NULL) == NBM_ERROR_ARGUMENT && !result);
    OK(nbm_options_set_memory_limit(options, 1000, NULL));
    CHECK(nbm_discover(unknown, 0.2, options, &result, NULL) == NBM_ERROR_MEMORY && !result);
    OK(nbm_options_set_progress(options, cancel, NULL, NULL));
    CHECK(nbm_discover(unknown, 0.2, options, &result, NULL) == NBM_ERROR_CANCELLED && !result);
    nbm_options_free(options), nbm_points_free(unknown), nbm_points_free(known), nbm_points_free(cloud);
    return 0;
}
