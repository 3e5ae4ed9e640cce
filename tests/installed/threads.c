/* Threads: the host's and the library's, across fork, and when the system refuses them. */
#define _GNU_SOURCE
#include "cap.h"
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>

/* Stands in for the system's, to see what the library starts. */
static int watching, refusing, requested, alive;
static int (*system_create)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);

struct job {
    void *(*run)(void *), *data;
};

static void *watched(void *data) {
    struct job job = *(struct job *)data;
    sigset_t blocked;
    free(data);
    CHECK(pthread_sigmask(SIG_BLOCK, NULL, &blocked) == 0 && sigismember(&blocked, SIGINT));
    void *value = job.run(job.data);
    __atomic_fetch_sub(&alive, 1, __ATOMIC_SEQ_CST);
    return value;
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *data) {
    if (!watching) return system_create(thread, attributes, run, data);
    requested++;
    if (refusing) return EAGAIN;
    struct job *job = malloc(sizeof *job);
    *job = (struct job){run, data};
    __atomic_fetch_add(&alive, 1, __ATOMIC_SEQ_CST);
    return system_create(thread, attributes, watched, job);
}

static int threads_requested(const nbm_points *points, size_t threads, uint64_t *hash) {
    nbm_options *options = options_with(3, threads);
    sigset_t blocked;
    watching = 1, requested = 0;
    *hash = digest_of_run(points, options);
    watching = 0;
    CHECK(alive == 0 && pthread_sigmask(SIG_BLOCK, NULL, &blocked) == 0 && !sigismember(&blocked, SIGINT));
    nbm_options_free(options);
    return requested;
}

struct shared {
    const nbm_points *points;
    const nbm_result *result;
    const nbm_poly_list *list;
    uint64_t hash;
};

static void *use_shared(void *data) {
    const struct shared *shared = data;
    const char *const *strings;
    const uint32_t *exponents;
    nbm_poly_list *border;
    CHECK(digest_of_run(shared->points, NULL) == shared->hash && digest(shared->result) == shared->hash);
    OK(nbm_result_order_ideal(shared->result, NULL, &exponents, NULL));
    OK(nbm_result_border_basis(shared->result, NULL, &border, NULL));
    OK(nbm_poly_list_strings(shared->list, 0, NULL, &strings, NULL));
    CHECK(exponents[3] == 1 && !strcmp(strings[0], "1") && nbm_poly_list_len(border) == 6);
    nbm_poly_list_free(border);
    return (void *)strings;
}

static void eight_threads_share_handles(void) {
    nbm_points *points = sample(12, 2, 0, 1e-6);
    nbm_result *result;
    nbm_poly_list *list;
    pthread_t threads[8];
    void *strings[8];
    OK(nbm_compute(points, NULL, &result, NULL));
    OK(nbm_result_polynomials(result, &list, NULL));
    struct shared shared = {points, result, list, digest(result)};
    for (size_t i = 0; i < 8; i++) CHECK(pthread_create(&threads[i], NULL, use_shared, &shared) == 0);
    for (size_t i = 0; i < 8; i++) CHECK(pthread_join(threads[i], &strings[i]) == 0 && strings[i] == strings[0]);
    nbm_poly_list_free(list);
    nbm_result_free(result);
    nbm_points_free(points);
}

static int32_t cancel_own_thread(void *data, nbm_phase phase, size_t done, size_t total) {
    (void)data, (void)phase, (void)done, (void)total;
    pthread_cancel(pthread_self());
    pthread_testcancel();
    return 0;
}

static void *compute_until_cancelled(void *finished) {
    nbm_options *options = options_with(2, 1);
    nbm_points *points = sample(20, 2, 1, 0.001);
    OK(nbm_options_set_progress(options, cancel_own_thread, NULL, NULL));
    *(uint64_t *)finished = digest_of_run(points, options);
    nbm_options_free(options), nbm_points_free(points);
    pthread_testcancel();
    return NULL;
}

static void pthread_cancel_waits_for_the_call(void) {
    pthread_t thread;
    uint64_t finished = 0;
    void *value;
    CHECK(pthread_create(&thread, NULL, compute_until_cancelled, &finished) == 0);
    CHECK(pthread_join(thread, &value) == 0 && value == PTHREAD_CANCELED && finished);
}

int main(int argc, char **argv) {
    *(void **)&system_create = dlsym(RTLD_NEXT, "pthread_create");
    nbm_points *small = sample(20, 3, 1, 0.001), *large = sample(30000, 3, 1, 0.001);
    uint64_t alone, other;
    struct sigaction action;
    CHECK(threads_requested(small, 8, &other) == 0);
    CHECK(threads_requested(large, 1, &alone) == 0);
    if (argc > 1 && !strcmp(argv[1], "setrlimit")) {
        /* A thread starts only if there is room for its own heap too. */
        cap_growth(100 << 20);
        CHECK(threads_requested(large, 3, &other) == 0 && other == alone);
        cap_growth(1000 << 20);
    }
    CHECK(threads_requested(large, 3, &other) > 0 && other == alone);
    refusing = 1;
    CHECK(threads_requested(large, 3, &other) > 0 && other == alone);
    refusing = 0;
    CHECK(sigaction(SIGSEGV, NULL, &action) == 0 && action.sa_handler == SIG_DFL);

    /* The parent has used threads by now. */
    pid_t child = fork();
    int status = child == 0 && !(threads_requested(large, 3, &other) > 0 && other == alone);
    nbm_points_free(small);
    nbm_points_free(large);
    if (child == 0) return status;
    CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0);
    eight_threads_share_handles();
    pthread_cancel_waits_for_the_call();
    return 0;
}
