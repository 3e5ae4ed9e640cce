/* Rust's copies of libm's functions set no errno, so this fails if they have replaced the host's. */
#include "../check.h"
#include <errno.h>

int main(void) {
    volatile double negative = -1, zero = 0;
    nbm_points_free(sample(2, 2, 1, 0.001));
    errno = 0;
    CHECK(isnan(sqrt(negative)) && errno == EDOM);
    errno = 0;
    CHECK(isnan(fmod(negative, zero)) && errno == EDOM);
    return 0;
}
