/* The rules beside the paper's own. */
#include "check.h"

/* Runs a rule up to degree 2, and returns the number of polynomials. */
static size_t run(const nbm_points *points, nbm_rule rule) {
    nbm_options *options = options_with(2, 1);
    nbm_result *result;
    nbm_poly_list *witnesses;
    nbm_precision precision;
    size_t terms;
    const uint32_t *exponents;
    OK(nbm_options_set_rule(options, rule, NULL));
    CHECK(nbm_options_set_rule(options, 3, NULL) == NBM_ERROR_ARGUMENT);
    OK(nbm_compute(points, options, &result, NULL));
    OK(nbm_result_verdict(result, 0, NULL, NULL, NULL, NULL, &precision, NULL));
    CHECK((precision == NBM_PRECISION_NUMERICAL) == (rule == NBM_RULE_SOI));
    OK(nbm_result_witnesses(result, options, &witnesses, NULL));
    size_t count = nbm_poly_list_len(witnesses);
    for (size_t i = 0; rule == NBM_RULE_WITNESSED && i < count; i++) {
        OK(nbm_poly_list_exponents(witnesses, i, &terms, &exponents, NULL));
        CHECK(terms > 0 && exponents[0] == 2);
    }
    nbm_poly_list_free(witnesses);
    nbm_result_free(result);
    nbm_options_free(options);
    return count;
}

int main(void) {
    nbm_points *circle = sample(200, 2, 1, 0.001), *tight;
    const double too_small[] = {0.0005, 0.0005};
    OK(nbm_points_with_tolerance_doubles(circle, 1, too_small, &tight, NULL));
    CHECK(run(circle, NBM_RULE_NBM) == 1 && run(circle, NBM_RULE_WITNESSED) == 1 && run(circle, NBM_RULE_SOI) == 1);
    CHECK(run(tight, NBM_RULE_NBM) == 1 && run(tight, NBM_RULE_WITNESSED) == 0);
    nbm_points_free(circle);
    nbm_points_free(tight);
    return 0;
}
