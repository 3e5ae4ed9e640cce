/* Every refusal has its status and names its cause, and leaves nothing half written. */
#include "check.h"

static nbm_error *error;
static int garbage;

static void expect(nbm_status status, nbm_status wanted, const char *words, int line) {
    if (status != wanted || nbm_error_status(error) != wanted || !strstr(nbm_error_message(error), words)) {
        fprintf(stderr, "line %d: status %d, \"%s\"\n", line, (int)status, nbm_error_message(error));
        exit(1);
    }
    nbm_error_free(error);
}

#define FAILS(call, status, words) expect(call, status, words, __LINE__)

/* `out` starts as garbage and must end as NULL. */
#define CLEARS(out, call, status, words)                                                                     \
    do {                                                                                                     \
        out = (void *)&garbage;                                                                              \
        FAILS(call, status, words);                                                                          \
        CHECK(out == NULL);                                                                                  \
    } while (0)

static void points(void) {
    nbm_points *p;
    const double xy[] = {1, 2, 3, 4}, e[] = {0.1, 0.1};
#define DOUBLES(count, dimension, coordinates, tolerance, status, words)                                     \
    CLEARS(p, nbm_points_from_doubles(count, dimension, coordinates, tolerance, &p, &error), status, words)
    DOUBLES(2, 2, NULL, e, NBM_ERROR_ARGUMENT, "coordinates is NULL");
    DOUBLES(2, 2, xy, NULL, NBM_ERROR_ARGUMENT, "tolerance is NULL");
    DOUBLES(0, 2, xy, e, NBM_ERROR_DATA, "no points");
    DOUBLES(2, 0, xy, e, NBM_ERROR_DATA, "no variables");
    DOUBLES(SIZE_MAX, 2, xy, e, NBM_ERROR_ARGUMENT, "overflows");
    DOUBLES(SIZE_MAX / 2 + 1, 2, xy, e, NBM_ERROR_ARGUMENT, "overflows");
    DOUBLES(SIZE_MAX / 16, 1, xy, e, NBM_ERROR_ARGUMENT, "overflows");
    DOUBLES(2, 2, ((double[]){1, 2, NAN, 4}), e, NBM_ERROR_DATA, "point 2, coordinate 1: NaN");
    DOUBLES(2, 2, ((double[]){1, -INFINITY, 3, 4}), e, NBM_ERROR_DATA, "point 1, coordinate 2: -inf");
    DOUBLES(2, 2, xy, ((double[]){0, -1e-300}), NBM_ERROR_DATA, "tolerance 2: -1e-300 is negative");
    DOUBLES(2, 2, xy, ((double[]){NAN, 0}), NBM_ERROR_DATA, "tolerance 1: NaN");
    FAILS(nbm_points_from_doubles(2, 2, xy, e, NULL, &error), NBM_ERROR_ARGUMENT, "out is NULL");
    CHECK(nbm_points_from_doubles(0, 0, NULL, NULL, NULL, NULL) != NBM_OK);

#define TEXT(coordinate, tolerance, status, words)                                                           \
    CLEARS(p, nbm_points_from_strings(2, 1, (const char *[]){"1", coordinate}, (const char *[]){tolerance}, &p, &error), \
           status, words)
    TEXT("1,5", "0", NBM_ERROR_DATA, "point 2, coordinate 1: \"1,5\" is not a number");
    TEXT("\xff\n", "0", NBM_ERROR_DATA, "is not a number");
    TEXT("2/0", "0", NBM_ERROR_DATA, "point 2, coordinate 1: \"2/0\": the denominator is zero");
    TEXT(NULL, "0", NBM_ERROR_ARGUMENT, "point 2, coordinate 1: the text is NULL");
    TEXT("1e999999999", "0", NBM_ERROR_LIMIT, "20000 digits");
    TEXT("1", "-1/3", NBM_ERROR_DATA, "tolerance 1: -1/3 is negative");

    const uint8_t bytes[] = {1, 0};
    const int64_t one[] = {1, 0}, zero[] = {0, 1}, huge[] = {INT64_MIN, INT64_MIN};
#define INTEGERS(magnitudes, sizes, status, words)                                                           \
    CLEARS(p, nbm_points_from_integers(1, 1, magnitudes, sizes, bytes, zero, &p, &error), status, words)
    INTEGERS(bytes, one, NBM_ERROR_DATA, "point 1, coordinate 1: the denominator is zero");
    INTEGERS(bytes, huge, NBM_ERROR_ARGUMENT, "overflows");
    INTEGERS(NULL, zero, NBM_ERROR_ARGUMENT, "coordinate_bytes is NULL");
}

static void options(void) {
    nbm_options *o = options_with(NBM_UNLIMITED, 1);
    nbm_points *p = sample(4, 3, 0, 0.01);
    nbm_result *r;
    uint64_t before = digest_of_run(p, o);
    FAILS(nbm_options_set_order(NULL, NBM_ORDER_LEX, &error), NBM_ERROR_ARGUMENT, "options is NULL");
    FAILS(nbm_options_set_order(o, 3, &error), NBM_ERROR_ARGUMENT, "3 is not an nbm_order");
    FAILS(nbm_options_set_coefficients(o, -1, &error), NBM_ERROR_ARGUMENT, "nbm_coefficients");
    FAILS(nbm_options_set_max_degree(o, -2, &error), NBM_ERROR_ARGUMENT, "negative");
    FAILS(nbm_options_set_order_callback(o, NULL, NULL, &error), NBM_ERROR_ARGUMENT, "compare is NULL");
    FAILS(nbm_options_set_order_matrix(o, 2, 2, (int64_t[]){1, -1, 0, 1}, &error), NBM_ERROR_ORDER, "variable 2");
    FAILS(nbm_options_set_order_matrix(o, 2, 2, (int64_t[]){1, 1, 2, 2}, &error), NBM_ERROR_ORDER, "rank 1");
    FAILS(nbm_options_set_order_matrix(o, 0, 2, NULL, &error), NBM_ERROR_ORDER, "0 entries");
    CHECK(digest_of_run(p, o) == before);
    OK(nbm_options_set_order_matrix(o, 1, 1, (int64_t[]){1}, &error));
    CHECK(error == NULL);
    CLEARS(r, nbm_compute(p, o, &r, &error), NBM_ERROR_ORDER, "3 variables");
    CLEARS(r, nbm_compute(NULL, o, &r, &error), NBM_ERROR_ARGUMENT, "points is NULL");
    nbm_options_free(o);
    nbm_points_free(p);
}

static void results(void) {
    nbm_points *p, *moved;
    nbm_result *r;
    nbm_poly_list *g, *other;
    const uint32_t *exponents;
    const double *doubles;
    char *text;
    double values[2] = {7, 7}, radius;
    OK(nbm_points_from_doubles(5, 1, (double[]){-1.1, 0, 0, 0, 1.1}, (double[]){1}, &p, NULL));
    OK(nbm_compute(p, NULL, &r, NULL));
    OK(nbm_result_polynomials(r, &g, NULL));
    CLEARS(other, nbm_result_polynomials(NULL, &other, &error), NBM_ERROR_ARGUMENT, "result is NULL");
    CLEARS(other, nbm_result_border_basis(r, NULL, &other, &error), NBM_ERROR_UNAVAILABLE, "no border basis");
    CLEARS(exponents, nbm_poly_list_exponents(g, 1, NULL, &exponents, &error), NBM_ERROR_ARGUMENT, "index 1");
    CLEARS(exponents, nbm_result_verdict(r, 9, &exponents, NULL, NULL, NULL, NULL, &error), NBM_ERROR_ARGUMENT, "index 9");
    CLEARS(text, nbm_poly_list_print(g, 0, 5, NULL, &text, &error), NBM_ERROR_ARGUMENT, "nbm_dialect");
    CLEARS(text, nbm_poly_list_print(g, 0, 0, (const char *[]){NULL}, &text, &error), NBM_ERROR_ARGUMENT, "name 1");
    CLEARS(moved, nbm_points_thin(p, 3, NULL, &moved, NULL, NULL, &error), NBM_ERROR_ARGUMENT, "nbm_thinning");
    FAILS(nbm_poly_list_evaluate(g, 0, 2, (double[]){1, NAN}, values, &error), NBM_ERROR_DATA, "point 2");
    CHECK(values[0] == 7);
    FAILS(nbm_result_joint_witness(r, NULL, 1, (size_t[]){4}, NULL, NULL, NULL, &error), NBM_ERROR_ARGUMENT, "index 4");

    /* "None found" is an answer, not an error. */
    OK(nbm_result_joint_witness(r, NULL, 0, NULL, &moved, &other, &radius, NULL));
    CHECK(moved == NULL && other == NULL && isinf(radius));
    OK(nbm_result_witnesses(r, NULL, &other, NULL));
    CHECK(prints(other, 0, "0"));
    nbm_poly_list_free(other);
    nbm_poly_list_free(g);
    nbm_result_free(r);
    nbm_points_free(p);

    OK(nbm_points_from_doubles(2, 1, (double[]){1e200, 3e200}, (double[]){0}, &p, NULL));
    CLEARS(r, nbm_compute(p, NULL, &r, &error), NBM_ERROR_RANGE, "exact");
    nbm_points_free(p);
    OK(nbm_points_from_strings(1, 1, (const char *[]){"1e400"}, (const char *[]){"0"}, &p, NULL));
    OK(nbm_compute(p, NULL, &r, NULL));
    OK(nbm_result_polynomials(r, &g, NULL));
    CLEARS(doubles, nbm_poly_list_doubles(g, 0, NULL, &doubles, &error), NBM_ERROR_RANGE, "range");
    CLEARS(doubles, nbm_points_doubles(p, &doubles, &error), NBM_ERROR_RANGE, "point 1");
    nbm_poly_list_free(g);
    nbm_result_free(r);
    nbm_points_free(p);
}

int main(void) {
    points();
    options();
    results();
    CHECK(nbm_poly_list_len(NULL) == 0 && nbm_points_count(NULL) == 0 && *nbm_error_message(NULL) == 0);
    nbm_points_free(NULL), nbm_options_free(NULL), nbm_result_free(NULL), nbm_poly_list_free(NULL);
    nbm_measures_free(NULL), nbm_error_free(NULL), nbm_string_free(NULL);
    return 0;
}
