/* The README's lines of C, on a rough circle with one stray point. */
#include <math.h>
#include <nbm/nbm.h>
#include <stdio.h>

int main(void) {
    enum { count = 100 };
    double coordinates[2 * count] = {0.3, -0.2};
    nbm_points *points = NULL;
    nbm_result *result = NULL;
    nbm_poly_list *equations = NULL;
    char *text = NULL;
    for (int i = 1; i < count; i++) {
        coordinates[2 * i] = 2 * cos(i) + 0.01 * sin(i * i);
        coordinates[2 * i + 1] = 2 * sin(i) + 0.01 * cos(3 * i * i);
    }

#include "readme.inc"

    nbm_string_free(text);
    nbm_poly_list_free(equations);
    nbm_result_free(result);
    nbm_points_free(points);
    return 0;
}
