/* The host's rounding mode, flushing of subnormals and traps change nothing, and are left as they were. */
#define _GNU_SOURCE
#include "check.h"
#include <fenv.h>
#ifdef __SSE2__
#include <xmmintrin.h>
#define FLUSH 0x8040u
#endif

static int32_t sees_the_hosts_mode(void *mode, nbm_phase phase, size_t done, size_t total) {
    volatile double tiny = 0x1p-60;
    (void)phase, (void)done, (void)total;
    CHECK((1 + tiny > 1) == (*(int *)mode == FE_UPWARD));
    return 0;
}

static size_t terms_for_subnormals(void) {
    static const double coordinates[] = {0, 5e-324, 1e-323, -0.0}, tolerance[] = {0};
    nbm_options *options = options_with(2, 1);
    nbm_points *points;
    nbm_result *result;
    const uint32_t *exponents;
    size_t terms;
    OK(nbm_points_from_doubles(4, 1, coordinates, tolerance, &points, NULL));
    OK(nbm_compute(points, options, &result, NULL));
    OK(nbm_result_order_ideal(result, &terms, &exponents, NULL));
    nbm_result_free(result), nbm_points_free(points), nbm_options_free(options);
    return terms;
}

int main(void) {
    int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST};
    /* The first takes threads, and the second higher precision. */
    nbm_points *points[] = {sample(30000, 3, 1, 0.001), sample(40, 2, 1, 1e-14)};
    nbm_options *options[] = {options_with(3, 2), options_with(NBM_UNLIMITED, 1)};
    for (size_t job = 0; job < 2; job++) {
        uint64_t expected = digest_of_run(points[job], options[job]);
        for (int *mode = modes; mode < modes + COUNT(modes); mode++) {
            OK(nbm_options_set_progress(options[job], sees_the_hosts_mode, mode, NULL));
            CHECK(fesetround(*mode) == 0 && digest_of_run(points[job], options[job]) == expected);
            sees_the_hosts_mode(mode, 0, 0, 0);
        }
        OK(nbm_options_set_progress(options[job], NULL, NULL, NULL));
        feclearexcept(FE_ALL_EXCEPT);
        feenableexcept(FE_ALL_EXCEPT);
        CHECK(digest_of_run(points[job], options[job]) == expected && !fetestexcept(FE_ALL_EXCEPT));
        fedisableexcept(FE_ALL_EXCEPT);
        nbm_points_free(points[job]), nbm_options_free(options[job]);
    }
#ifdef FLUSH
    _mm_setcsr(_mm_getcsr() | FLUSH);
    CHECK(terms_for_subnormals() == 3 && (_mm_getcsr() & FLUSH) == FLUSH);
#endif
    CHECK(terms_for_subnormals() == 3);
    return 0;
}
