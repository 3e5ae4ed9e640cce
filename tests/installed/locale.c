/* Text in and out ignores a decimal-comma locale. */
#include "check.h"
#include <locale.h>

int main(void) {
    CHECK(setlocale(LC_ALL, "de_DE.UTF-8") && !strcmp(localeconv()->decimal_point, ","));
    nbm_options *options = options_with(NBM_UNLIMITED, 1);
    nbm_points *points;
    nbm_result *result;
    nbm_poly_list *g;
    CHECK(nbm_points_from_strings(1, 1, (const char *[]){"1,5"}, (const char *[]){"0"}, &points, NULL) == NBM_ERROR_DATA);
    OK(nbm_points_from_strings(1, 1, (const char *[]){"1234.5"}, (const char *[]){"0"}, &points, NULL));
    OK(nbm_options_set_coefficients(options, NBM_COEFFICIENTS_DOUBLE, NULL));
    OK(nbm_compute(points, options, &result, NULL));
    OK(nbm_result_polynomials(result, &g, NULL));
    CHECK(prints(g, 0, "x - 1234.5"));
    nbm_poly_list_free(g), nbm_result_free(result), nbm_points_free(points), nbm_options_free(options);
    return 0;
}
