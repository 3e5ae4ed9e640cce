// lapack ROWS COLUMNS: prints the median seconds of a thin QR of a random matrix, with Q formed.
#include <algorithm>
#include <chrono>
#include <iostream>
#include <random>
#include <string>
#include <vector>

extern "C" {
void dgeqrf_(int *m, int *n, double *a, int *lda, double *tau, double *work, int *lwork, int *info);
void dorgqr_(int *m, int *n, int *k, double *a, int *lda, double *tau, double *work, int *lwork, int *info);
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    int m = std::stoi(argv[1]), n = std::stoi(argv[2]), room = 128 * n, info = 0;
    std::vector<double> a(std::size_t(m) * n), tau(n), work(room), seconds;
    std::mt19937_64 random(1);
    while (seconds.size() < 5 && info == 0) {
        for (double &x : a) x = std::uniform_real_distribution<>(-1, 1)(random);
        auto start = std::chrono::steady_clock::now();
        dgeqrf_(&m, &n, a.data(), &m, tau.data(), work.data(), &room, &info);
        if (info == 0) dorgqr_(&m, &n, &n, a.data(), &m, tau.data(), work.data(), &room, &info);
        seconds.push_back(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    std::sort(seconds.begin(), seconds.end());
    std::cout << seconds[seconds.size() / 2] << "\n";
    return info != 0;
}
