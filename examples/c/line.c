#include <nbm/nbm.h>
#include <stdio.h>

int main(void) {
    const char *coordinates[] = {"1", "1", "3", "2", "5.1", "3"};
    const char *tolerance[] = {"0.15", "0"};
    nbm_points *points = NULL;
    nbm_result *result = NULL;
    nbm_poly_list *g = NULL;
    nbm_error *error = NULL;

    nbm_status status = nbm_points_from_strings(3, 2, coordinates, tolerance, &points, &error);
    if (status == NBM_OK) status = nbm_compute(points, NULL, &result, &error);
    if (status == NBM_OK) status = nbm_result_polynomials(result, &g, &error);
    for (size_t i = 0; status == NBM_OK && i < nbm_poly_list_len(g); i++) {
        char *text = NULL;
        status = nbm_poly_list_print(g, i, NBM_DIALECT_TEXT, NULL, &text, &error);
        if (status == NBM_OK) puts(text); /* x - 41/20*y + 16/15, then y^3 - 6*y^2 + 11*y - 6 */
        nbm_string_free(text);
    }
    if (status != NBM_OK) fprintf(stderr, "%s\n", nbm_error_message(error));

    nbm_error_free(error);
    nbm_poly_list_free(g);
    nbm_result_free(result);
    nbm_points_free(points);
    return status != NBM_OK;
}
