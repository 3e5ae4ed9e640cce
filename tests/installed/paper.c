/* The paper's examples, with exact and with double data, through every way in and out. */
#include "check.h"

struct example {
    size_t count;
    const char *coordinates[10], *tolerance[2];
    size_t terms, polynomials;
    uint32_t order_ideal[10], leading[6];
    double first_constant; /* as the paper prints it */
    nbm_stability stability;
};

#define HYPERBOLA {"1", "6", "2", "3", "2.449", "2.449", "3", "2", "6", "1"}
static const struct example examples[] = {
    {3, {"1", "1", "3", "2", "5.1", "3"}, {"0.15", "0"}, 3, 2, {0, 0, 0, 1, 0, 2}, {1, 0, 0, 3}, 1.0666,
     NBM_STABILITY_STABLE},
    {5, HYPERBOLA, {"0.018", "0.018"}, 5, 3, {0, 0, 0, 1, 1, 0, 0, 2, 0, 3}, {1, 1, 2, 0, 0, 4}, -5.9950,
     NBM_STABILITY_UNSTABLE},
    {5, HYPERBOLA, {"0.001", "0.001"}, 5, 3, {0, 0, 0, 1, 1, 0, 0, 2, 2, 0}, {1, 1, 0, 3, 3, 0}, -5.9950,
     NBM_STABILITY_STABLE},
    {4, {"1.1", "1.1", "0.9", "-1.1", "-0.9", "0.9", "-1.1", "-0.9"}, {"0.12", "0.12"}, 4, 2,
     {0, 0, 0, 1, 1, 0, 1, 1}, {0, 2, 2, 0}, -1.01, NBM_STABILITY_STABLE},
};

static void run(const struct example *example, int exact) {
    nbm_points *points;
    nbm_result *result;
    nbm_poly_list *g, *border;
    double coordinates[10], tolerance[2] = {atof(example->tolerance[0]), atof(example->tolerance[1])};
    for (size_t i = 0; i < 2 * example->count; i++) coordinates[i] = atof(example->coordinates[i]);
    OK(exact ? nbm_points_from_strings(example->count, 2, example->coordinates, example->tolerance, &points, NULL)
             : nbm_points_from_doubles(example->count, 2, coordinates, tolerance, &points, NULL));
    OK(nbm_compute(points, NULL, &result, NULL));
    nbm_points_free(points); /* handles are independent */

    size_t terms;
    const uint32_t *exponents;
    nbm_stability stability;
    OK(nbm_result_order_ideal(result, &terms, &exponents, NULL));
    CHECK(terms == example->terms && memcmp(exponents, example->order_ideal, 2 * terms * sizeof(uint32_t)) == 0);
    CHECK(nbm_result_verdict_count(result) == terms - 1 + example->polynomials);
    OK(nbm_result_stability(result, NULL, &stability, NULL));
    CHECK(stability == example->stability && nbm_result_has_border_basis(result));
    OK(nbm_result_polynomials(result, &g, NULL));
    OK(nbm_result_border_basis(result, NULL, &border, NULL));
    nbm_result_free(result);

    CHECK(nbm_poly_list_len(g) == example->polynomials && nbm_poly_list_is_exact(g) == exact);
    for (size_t i = 0; i < nbm_poly_list_len(g); i++) {
        const double *coefficients;
        OK(nbm_poly_list_exponents(g, i, NULL, &exponents, NULL));
        OK(nbm_poly_list_doubles(g, i, &terms, &coefficients, NULL));
        CHECK(memcmp(exponents, example->leading + 2 * i, 2 * sizeof(uint32_t)) == 0 && coefficients[0] == 1);
        CHECK(i > 0 || fabs(coefficients[terms - 1] - example->first_constant) < 1e-4);
    }
    CHECK(nbm_poly_list_len(border) >= example->polynomials);
    for (size_t i = 0; i < nbm_poly_list_len(border); i++) {
        double values[5];
        OK(nbm_poly_list_evaluate(border, i, example->count, coordinates, values, NULL));
        for (size_t j = 0; j < example->count; j++) CHECK(fabs(values[j]) < 1e-9);
    }
    nbm_poly_list_free(g);
    nbm_poly_list_free(border);
}

/* Example 6.1 from packed fractions: 1/1 1/1 3/1 2/1 510/100 -3/-1, with the tolerance 3/20 0/1. */
static nbm_result *line(const nbm_options *options) {
    const uint8_t bytes[] = {1, 1, 1, 1, 3, 1, 2, 1, 0xfe, 1, 100, 3, 1}, tolerance_bytes[] = {3, 20, 1};
    const int64_t sizes[] = {1, 1, 1, 1, 1, 1, 1, 1, 2, 1, -1, -1}, tolerance_sizes[] = {1, 1, 0, 1};
    nbm_points *points;
    nbm_result *result;
    OK(nbm_points_from_integers(3, 2, bytes, sizes, tolerance_bytes, tolerance_sizes, &points, NULL));
    OK(nbm_compute(points, options, &result, NULL));
    nbm_points_free(points);
    return result;
}

static void forms(void) {
    nbm_result *result = line(NULL);
    nbm_poly_list *g, *border;
    const uint8_t *bytes, expected_bytes[] = {1, 1, 41, 20, 16, 15};
    const int64_t *sizes, expected_sizes[] = {1, 1, -1, 1, 1, 1};
    const char *const *strings, *names[] = {"ring", "t"};
    size_t terms, head, point;
    char *text;
    OK(nbm_result_polynomials(result, &g, NULL));
    OK(nbm_poly_list_integers(g, 0, &terms, &bytes, &sizes, NULL));
    CHECK(terms == 3 && !memcmp(bytes, expected_bytes, 6) && !memcmp(sizes, expected_sizes, sizeof expected_sizes));
    OK(nbm_poly_list_strings(g, 0, NULL, &strings, NULL));
    CHECK(!strcmp(strings[0], "1") && !strcmp(strings[1], "-41/20") && !strcmp(strings[2], "16/15"));
    OK(nbm_poly_list_print(g, 0, NBM_DIALECT_SINGULAR, names, &text, NULL));
    CHECK(!strcmp(text, "ring1 - 41/20*t + 16/15"));
    nbm_string_free(text);
    OK(nbm_result_border_basis(result, NULL, &border, NULL));
    OK(nbm_poly_list_head(border, 0, &head, NULL));
    CHECK(head == 1 && prints(border, 0, "-1/20*y^2 + x - 37/20*y + 9/10"));

    const uint32_t *term;
    int32_t accepted;
    double ratio;
    nbm_precision precision;
    OK(nbm_result_verdict(result, 1, &term, &accepted, &point, &ratio, &precision, NULL));
    CHECK(term[0] == 1 && !accepted && point < 3 && fabs(ratio - 1.0 / 6) < 1e-9 && precision == NBM_PRECISION_DOUBLE);
    OK(nbm_result_verdict(result, 3, NULL, NULL, &point, NULL, &precision, NULL));
    CHECK(point == SIZE_MAX && precision == NBM_PRECISION_COUNTING);
    nbm_poly_list_free(g);
    nbm_poly_list_free(border);
    nbm_result_free(result);
}

static int32_t last_variable_greatest(void *calls, size_t dimension, const uint32_t *a, const uint32_t *b) {
    ++*(int *)calls;
    while (--dimension > 0 && a[dimension] == b[dimension]) {}
    return (int32_t)a[dimension] - (int32_t)b[dimension];
}

static void orders_and_limits(void) {
    nbm_options *options = options_with(NBM_UNLIMITED, 1);
    const int64_t matrix[] = {0, 1, 1, 0};
    int calls = 0;
    OK(nbm_options_set_max_polynomials(options, 1, NULL));
    for (int way = 0; way < 2; way++) {
        nbm_poly_list *g;
        OK(way ? nbm_options_set_order_callback(options, last_variable_greatest, &calls, NULL)
               : nbm_options_set_order_matrix(options, 2, 2, matrix, NULL));
        nbm_result *result = line(options);
        OK(nbm_result_polynomials(result, &g, NULL));
        CHECK(nbm_poly_list_len(g) == 1 && prints(g, 0, "x^3 - 91/10*x^2 + 117/5*x - 153/10"));
        CHECK(nbm_result_stopped_early(result) && !nbm_result_skipped_by_degree(result) && (calls > 0) == way);
        nbm_poly_list_free(g);
        nbm_result_free(result);
    }
    nbm_options_free(options);
}

static void beyond_the_paper(void) {
    nbm_result *result = line(NULL);
    nbm_poly_list *simplest, *witnesses, *fitted;
    nbm_points *moved, *thinned;
    nbm_measures *measures;
    const double *numbers;
    double radius, residual, p1, p3;
    size_t count, groups[3], weights[3];
    OK(nbm_result_simplest(result, NULL, &simplest, NULL));
    OK(nbm_result_witnesses(result, NULL, &witnesses, NULL));
    CHECK(prints(simplest, 0, "x - 2*y + 1") && prints(witnesses, 1, "y^3 - 6*y^2 + 11*y - 6"));
    OK(nbm_result_joint_witness(result, NULL, 0, NULL, &moved, &fitted, &radius, NULL));
    OK(nbm_points_doubles(moved, &numbers, NULL));
    CHECK(fabs(radius - 1.0 / 6) < 1e-3 && fabs(numbers[2] - 3.025) < 1e-4 && nbm_poly_list_len(fitted) == 2);
    OK(nbm_result_measures(result, NULL, &measures, NULL));
    OK(nbm_measures_bounds(measures, 0, &residual, &p1, &p3, NULL));
    CHECK(fabs(residual - 0.0162) < 1e-4 && isnan(p1) && p3 > 0);
    OK(nbm_measures_error_bars(measures, 0, &count, &numbers, NULL));
    CHECK(count == 2 && fabs(numbers[1] - 0.15) < 1e-9);
    OK(nbm_measures_flip_factors(measures, &count, &numbers, NULL));
    CHECK(count == 4 && isinf(numbers[0]) && numbers[3] == 0);
    nbm_points_free(moved);

    const char *const *strings, *coordinates[] = {"1", "7", "4/3"}, *tolerance[] = {"1/2"};
    OK(nbm_points_from_strings(3, 1, coordinates, tolerance, &moved, NULL));
    OK(nbm_points_thin(moved, NBM_THINNING_AGGREGATION, NULL, &thinned, groups, weights, NULL));
    OK(nbm_points_strings(thinned, &strings, NULL));
    CHECK(nbm_points_count(thinned) == 2 && !strcmp(strings[0], "7/6") && groups[2] == 0 && weights[0] == 2);
    nbm_points_free(moved);
    nbm_points_free(thinned);
    nbm_measures_free(measures);
    nbm_poly_list_free(simplest);
    nbm_poly_list_free(witnesses);
    nbm_poly_list_free(fitted);
    nbm_result_free(result);
}

int main(void) {
    CHECK(nbm_abi_version() == NBM_ABI_VERSION && nbm_version()[0] >= '1');
    for (size_t i = 0; i < 2 * COUNT(examples); i++) run(&examples[i / 2], (int)(i % 2));
    forms();
    orders_and_limits();
    beyond_the_paper();
    return 0;
}
