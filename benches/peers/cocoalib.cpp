// cocoalib doubles|twin|soi|exact|ideal FILE: prints the seconds of one run, and then the exponents of G's leading terms.
// FILE has the tolerance on its first line, and then one point to a line, as fractions with spaces between.
#include <CoCoA/library.H>
#include <chrono>
#include <fstream>
#include <iostream>
#include <sstream>

using namespace CoCoA;

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    GlobalManager manager;
    const std::string mode = argv[1];
    std::vector<std::vector<RingElem>> rows;
    std::vector<std::vector<double>> doubles;
    std::ifstream file(argv[2]);
    for (std::string line; std::getline(file, line);) {
        std::istringstream words(line);
        rows.emplace_back(), doubles.emplace_back();
        for (std::string word; words >> word;) {
            const BigRat x = BigRatFromString(word);
            rows.back().emplace_back(RingQQ(), x);
            doubles.back().push_back(ConvertTo<double>(num(x)) / ConvertTo<double>(den(x)));
        }
    }
    const std::vector<std::vector<RingElem>> points(rows.begin() + 1, rows.end());
    const long n = len(rows[0]);
    const SparsePolyRing ring = NewPolyRing(RingQQ(), SymbolRange("x", 1, n), StdDegLex(n));
    std::vector<PPMonoidElem> order_ideal;
    std::vector<RingElem> border, g;

    double seconds = 0;
    int runs = 0;
    // SOI is slow enough to time once, and is also run on many small inputs for its answers alone.
    for (; runs == 0 || (seconds < 0.5 && mode != "soi"); runs++) {
        order_ideal.clear(), border.clear(), g.clear();
        auto start = std::chrono::steady_clock::now();
        if (mode == "doubles")
            ApproxPts::NBM(order_ideal, border, g, {doubles.begin() + 1, doubles.end()}, doubles[0]);
        else if (mode == "twin")
            ApproxPts::NBMTwinFloat(order_ideal, border, g, points, rows[0]);
        else if (mode == "soi")
            ApproxPts::SOITwinFloat(order_ideal, border, g, ring, points, rows[0], RingElem(RingQQ(), BigRat(1, 10)));
        else if (mode == "exact")
            ApproxPts::NBM(order_ideal, border, g, ring, points, rows[0]);
        else
            g = gens(IdealOfPoints(ring, NewDenseMat(RingQQ(), points)));
        seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    }
    std::cout << seconds / runs << "\n";
    for (const RingElem &f : g)
        for (long k = 0; k < n; k++) std::cout << exponent(LPP(f), k) << (k + 1 < n ? "," : "\n");
}
