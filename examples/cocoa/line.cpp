#include <iostream>
#include <nbm/cocoa.hpp>

using namespace CoCoA;

int main() {
  GlobalManager manager;
  const ring Q = RingQQ();
  const SparsePolyRing P = NewPolyRing(Q, symbols("x,y"), StdDegLex);
  const std::vector<ApproxPts::PointR> points = {RingElems(Q, "1, 1"), RingElems(Q, "3, 2"),
                                                 RingElems(Q, "51/10, 3")};
  std::vector<PPMonoidElem> QB;
  std::vector<RingElem> BBasis, AlmostVanishing;
  nbm::cocoa::NBM(QB, BBasis, AlmostVanishing, P, points, RingElems(Q, "3/20, 0"));
  std::cout << QB << '\n' << AlmostVanishing << '\n';
}
