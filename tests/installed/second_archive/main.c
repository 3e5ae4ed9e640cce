/* The static library beside libm and a second Rust archive. */
#include "../check.h"

int other_recovers(void);

int main(void) {
    nbm_points *points = sample(20, 2, 1, 0.001);
    CHECK(other_recovers() && digest_of_run(points, NULL) == digest_of_run(points, NULL));
    nbm_points_free(points);
    return 0;
}
