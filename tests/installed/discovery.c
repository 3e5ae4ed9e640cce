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

/* The kept points are within 0.004 of the parabola in each coordinate, and the others at least 1 above it. */
static void check_finding(const nbm_result *result) {
    nbm_standing standing;
    size_t count;
    const double *distances, *again;
    char *remarks;
    OK(nbm_result_standing(result, &standing, NULL));
    CHECK(standing == NBM_STANDING_WITHIN_NOISE);
    OK(nbm_result_distances(result, &count, &distances, NULL));
    OK(nbm_result_distances(result, NULL, &again, NULL));
    CHECK(count == POINTS && again == distances);
    for (size_t i = 0; i < count; i++) CHECK(i % 10 == 4 ? distances[i] > 0.15 : distances[i] < 0.01);
    for (size_t first = 0; first < 2; first++) {
        OK(nbm_result_remarks(result, first, &remarks, NULL));
        CHECK(strstr(remarks, "Within noise") == remarks);
        CHECK(strchr(remarks, '\n') && !strstr(remarks, "Warning"));
        CHECK(strstr(remarks, first ? "rows 5, 15, 25" : "rows 4, 14, 24"));
        nbm_string_free(remarks);
    }
    CHECK(nbm_result_standing(result, NULL, NULL) == NBM_ERROR_ARGUMENT);
    CHECK(nbm_result_distances(result, &count, NULL, NULL) == NBM_ERROR_ARGUMENT);
    CHECK(nbm_result_remarks(result, 0, NULL, NULL) == NBM_ERROR_ARGUMENT);
}

/* With no shape, each output is emptied, whatever the status. */
static void check_no_finding(const nbm_result *result, nbm_status expected) {
    nbm_standing standing = NBM_STANDING_EXACT;
    size_t count = 1;
    const double *distances;
    char unset, *remarks = &unset;
    CHECK(nbm_result_standing(result, &standing, NULL) == expected && standing == NBM_STANDING_NONE);
    CHECK(nbm_result_distances(result, &count, &distances, NULL) == expected && count == 0);
    CHECK(nbm_result_remarks(result, 1, &remarks, NULL) == expected);
    CHECK(expected ? !remarks : strstr(remarks, "No equation") == remarks && !strchr(remarks, '\n'));
    nbm_string_free(remarks);
}

static void check_decimals(void) {
    const char *point[] = {"12508.9", "1/3"}, *zeros[] = {"0", "0"}, *names[] = {"p", "q"};
    nbm_points *points;
    nbm_result *result;
    nbm_poly_list *list;
    char *text;
    OK(nbm_points_from_strings(1, 2, point, zeros, &points, NULL));
    OK(nbm_compute(points, NULL, &result, NULL));
    OK(nbm_result_polynomials(result, &list, NULL));
    CHECK(prints(list, 1, "x - 125089/10"));
    for (size_t i = 0; i < 2; i++) {
        OK(nbm_poly_list_print_decimals(list, i, NBM_DIALECT_TEXT, i ? NULL : names, &text, NULL));
        CHECK(!strcmp(text, i ? "x - 12508.9" : "q - 1/3"));
        nbm_string_free(text);
    }
    CHECK(nbm_poly_list_print_decimals(list, 2, NBM_DIALECT_TEXT, NULL, &text, NULL) == NBM_ERROR_ARGUMENT);
    CHECK(!text);
    CHECK(nbm_poly_list_print_decimals(NULL, 0, NBM_DIALECT_TEXT, NULL, &text, NULL) == NBM_ERROR_ARGUMENT);
    CHECK(nbm_poly_list_print_decimals(list, 0, NBM_DIALECT_TEXT, NULL, NULL, NULL) == NBM_ERROR_ARGUMENT);
    nbm_poly_list_free(list), nbm_result_free(result), nbm_points_free(points);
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
    check_finding(result);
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
    check_finding(result);
    CHECK(nbm_result_equations(result, &list, NULL, NULL) == NBM_ERROR_UNAVAILABLE && !list);
    nbm_result_free(result);

    OK(nbm_discover(cloud, NBM_DEFAULT_SHARE, options, &result, NULL));
    OK(nbm_result_discovery(result, &conclusion, &degree, &noise, NULL, NULL, NULL));
    OK(nbm_result_equations(result, &list, NULL, NULL));
    CHECK(conclusion == NBM_CONCLUSION_NOTHING && degree == 2 && !noise && nbm_poly_list_len(list) == 0);
    check_no_finding(result, NBM_OK);
    nbm_poly_list_free(list), nbm_result_free(result);

    OK(nbm_compute(known, options, &result, NULL));
    check_outliers(result, 0);
    check_no_finding(result, NBM_ERROR_UNAVAILABLE);
    CHECK(nbm_result_discovery(result, NULL, NULL, NULL, NULL, NULL, NULL) == NBM_ERROR_UNAVAILABLE);
    nbm_result_free(result);

    check_no_finding(NULL, NBM_ERROR_ARGUMENT);
    check_decimals();
    CHECK(nbm_discover(NULL, 0.1, NULL, &result, NULL) == NBM_ERROR_ARGUMENT && !result);
    CHECK(nbm_discover(unknown, 1, NULL, &result, NULL) == NBM_ERROR_ARGUMENT && !result);
    OK(nbm_options_set_memory_limit(options, 1000, NULL));
    CHECK(nbm_discover(unknown, 0.2, options, &result, NULL) == NBM_ERROR_MEMORY && !result);
    OK(nbm_options_set_progress(options, cancel, NULL, NULL));
    CHECK(nbm_discover(unknown, 0.2, options, &result, NULL) == NBM_ERROR_CANCELLED && !result);
    nbm_options_free(options), nbm_points_free(unknown), nbm_points_free(known), nbm_points_free(cloud);
    return 0;
}
