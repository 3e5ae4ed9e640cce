/* Laws, and tolerances that differ from point to point. */
#include "check.h"

/* x, a constant, and 3·x² to within 0.4%. */
static const double table[] = {1, 7, 3.01, 2, 7, 11.96, 3, 7, 27.1, 4, 7, 47.9, 5, 7, 75.2, 6, 7, 107.7};
static const double zeros[3] = {0};

/* Whether the best law is z = 3*x^2. Frees the points. */
static int has_the_law(nbm_points *points, int ranked) {
    nbm_laws *laws;
    nbm_poly_list *list;
    const double *errors;
    const size_t *constants;
    size_t count;
    OK((ranked ? nbm_points_rank_laws : nbm_points_laws)(points, 2, NULL, &laws, NULL));
    nbm_points_free(points);
    OK(nbm_laws_polynomials(laws, &list, NULL));
    OK(nbm_laws_constants(laws, &count, &constants, NULL));
    CHECK(count == 1 && constants[0] == 1);
    CHECK(nbm_laws_degree(laws, 2) >= 6 && nbm_laws_degree(laws, 3) == 0 && nbm_laws_degree(laws, 0) == 0);
    OK(nbm_laws_errors(laws, &count, &errors, NULL));
    CHECK(ranked ? count == nbm_poly_list_len(list) && errors[0] > 0.001 && errors[0] < 0.002 : count == 0);
    int found = nbm_laws_count(laws) == 1;
    CHECK(found ? nbm_laws_chance(laws) < 1e-3 : isnan(nbm_laws_chance(laws)) && nbm_poly_list_len(list) == 0);
    CHECK(!nbm_laws_too_few_points(laws));
    nbm_laws_free(laws);
    if (found) {
        char *text;
        OK(nbm_poly_list_print_solved(list, 0, NBM_DIALECT_TEXT, NULL, &text, NULL));
        CHECK(strcmp(text, "z = 3*x^2") == 0 && prints(list, 0, "-3*x^2 + z"));
        nbm_string_free(text);
    }
    nbm_poly_list_free(list);
    return found;
}

static void refused(nbm_status status, nbm_status expected, nbm_error **error, const char *words) {
    CHECK(status == expected && strstr(nbm_error_message(*error), words));
    nbm_error_free(*error);
}

int main(void) {
    nbm_points *base, *points;
    nbm_laws *laws;
    nbm_error *error;
    OK(nbm_points_from_doubles(6, 3, table, zeros, &base, NULL));

    const char *percent[] = {"0", "0", "0.5%"}, *texts[18];
    OK(nbm_points_with_tolerance_strings(base, 1, percent, &points, NULL));
    CHECK(has_the_law(points, 0));
    for (size_t i = 0; i < 18; i++) texts[i] = percent[i % 3];
    texts[2] = "0.02";
    OK(nbm_points_with_tolerance_strings(base, 6, texts, &points, NULL));
    CHECK(has_the_law(points, 0));

    double bars[18] = {0};
    for (size_t i = 2; i < 18; i += 3) bars[i] = 0.005 * table[i];
    OK(nbm_points_with_tolerance_doubles(base, 6, bars, &points, NULL));
    CHECK(has_the_law(points, 0));
    bars[2] = bars[5] = 0.001;
    OK(nbm_points_with_tolerance_doubles(base, 6, bars, &points, NULL));
    CHECK(!has_the_law(points, 0));

    const uint8_t bytes[] = {1, 1, 1, 2}; /* 0/1, 0/1, 1/2 */
    const int64_t sizes[] = {0, 1, 0, 1, 1, 1};
    OK(nbm_points_with_tolerance_integers(base, 1, bytes, sizes, &points, NULL));
    CHECK(has_the_law(points, 0));

    const char *cells[] = {"1", "7", "3.01", "2", "7", "11.96", "3", "7", "27.1", "4", "7", "47.9", "5", "7", "75.2"};
    OK(nbm_points_from_strings(5, 3, cells, percent, &points, NULL));
    CHECK(has_the_law(points, 0));

    bars[4] = -1, texts[4] = "-1%";
    refused(nbm_points_with_tolerance_doubles(base, 6, bars, &points, &error), NBM_ERROR_DATA, &error, "point 2, tolerance 2");
    refused(nbm_points_with_tolerance_strings(base, 6, texts, &points, &error), NBM_ERROR_DATA, &error, "point 2, tolerance 2");
    refused(nbm_points_with_tolerance_doubles(base, 2, bars, &points, &error), NBM_ERROR_ARGUMENT, &error, "2 rows");
    refused(nbm_points_with_tolerance_doubles(base, 1, NULL, &points, &error), NBM_ERROR_ARGUMENT, &error, "NULL");
    refused(nbm_points_laws(base, 0, NULL, &laws, &error), NBM_ERROR_ARGUMENT, &error, "from 2 to 4 terms");
    CHECK(!points && !laws && nbm_laws_count(NULL) == 0 && isnan(nbm_laws_chance(NULL)));
    CHECK(has_the_law(base, 1));
    return 0;
}
