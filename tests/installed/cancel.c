/* Every phase can be cancelled, between its steps and inside them, from the calling thread. */
#include "check.h"
#include <pthread.h>

struct plan {
    nbm_phase phase;
    int calls_left; /* in that phase, before it cancels */
    int cancelled;
    pthread_t caller;
};

static size_t last_done;

static int32_t progress(void *data, nbm_phase phase, size_t done, size_t total) {
    struct plan *plan = data;
    CHECK(!plan->cancelled && done <= total && pthread_equal(pthread_self(), plan->caller));
    last_done = done;
    return plan->cancelled = phase == plan->phase && plan->calls_left-- == 0;
}

/* Runs the call that has this phase, and frees what it gives. */
static nbm_status call(nbm_phase phase, const nbm_points *points, const nbm_result *known, const nbm_options *options) {
    nbm_result *result = NULL;
    nbm_poly_list *list = NULL;
    nbm_points *moved = NULL;
    nbm_measures *measures = NULL;
    nbm_stability stability;
    nbm_status status =
        phase == NBM_PHASE_WITNESS         ? nbm_result_simplest(known, options, &list, NULL)
        : phase == NBM_PHASE_JOINT_WITNESS ? nbm_result_joint_witness(known, options, 0, NULL, &moved, &list, NULL, NULL)
        : phase == NBM_PHASE_STABILITY     ? nbm_result_stability(known, options, &stability, NULL)
        : phase == NBM_PHASE_MEASURES      ? nbm_result_measures(known, options, &measures, NULL)
        : phase == NBM_PHASE_THINNING      ? nbm_points_thin(points, NBM_THINNING_SUBDIVISION, options, &moved, NULL, NULL, NULL)
                                           : nbm_compute(points, options, &result, NULL);
    CHECK(status == NBM_OK || !(result || list || moved || measures));
    nbm_result_free(result), nbm_poly_list_free(list), nbm_points_free(moved), nbm_measures_free(measures);
    return status;
}

static int cancels(nbm_phase phase, int after, const nbm_points *points, const nbm_result *known, nbm_options *options) {
    struct plan plan = {phase, after, 0, pthread_self()};
    OK(nbm_options_set_progress(options, progress, &plan, NULL));
    nbm_status status = call(phase, points, known, options);
    CHECK(status == (plan.cancelled ? NBM_ERROR_CANCELLED : NBM_OK));
    OK(nbm_options_set_progress(options, NULL, NULL, NULL));
    return plan.cancelled;
}

int main(void) {
    nbm_options *options = options_with(3, 2);
    nbm_points *points = sample(30, 2, 1, 0.001);
    nbm_result *known;
    OK(nbm_compute(points, options, &known, NULL));
    for (nbm_phase phase = NBM_PHASE_TERMS; phase <= NBM_PHASE_THINNING; phase++) {
        CHECK(cancels(phase, 0, points, known, options));
        for (int after = 1; after < 20 && cancels(phase, after, points, known, options); after *= 2) {}
    }
    CHECK(digest_of_run(points, options) == digest(known));
    nbm_result_free(known);
    nbm_points_free(points);

    /* One exact solve that would take minutes, on two threads. It reports no step until it ends. */
    OK(nbm_options_set_max_degree(options, NBM_UNLIMITED, NULL));
    OK(nbm_options_set_coefficients(options, NBM_COEFFICIENTS_EXACT, NULL));
    points = sample(300, 3, 0, 0);
    CHECK(cancels(NBM_PHASE_COEFFICIENTS, 40, points, NULL, options) && last_done == 0);
    nbm_points_free(points);
    nbm_options_free(options);
    return 0;
}
