TEST /// -- The paper's examples, over each ring.
R = QQ[x, y, MonomialOrder => GLex]
M = matrix {{1, 3, 51/10}, {1, 2, 3}}
assert(almostVanishing(M, {3/20, 0}, R) === ({1_R, y, y^2}, {x - 41/20*y + 16/15, y^3 - 6*y^2 + 11*y - 6}))
assert(almostVanishing(sub(M, R), matrix {{0.15}, {0}}, R) === almostVanishing(M, (3/20, 0), R))
assert(last almostVanishing(matrix {{1, 3, 5}, {1, 2, 3}}, 0, R, DegreeLimit => 1) === {x - 2*y + 1})
assert(#last almostVanishing(M, 0, R, BasisElementLimit => 1, ThreadLimit => 1) == 1)
assert(first simplestForms(M, {3/20, 0}, R) == x - 2*y + 1)
assert(orderIdealStability(M, {3/20, 0}, R) == "stable")
w = first witnessForms(M, {3/20, 0}, R)
assert all(entries transpose M, p -> sub(w, matrix {p - {3/20, 0}}) < 0 and sub(w, matrix {p + {3/20, 0}}) > 0)
for bits in {53, 200} do (
    S := RR_bits[symbol u, symbol v];
    g := first last almostVanishing(M, {0.15, 0}, S);
    assert(ring g === S and abs(coefficient(1_S, g) - 16/15) < 2^(10 - bits)))

-- A real is its exact binary value, at any size and precision.
T = QQ[t]
root = x -> -coefficient(1_T, first last almostVanishing(matrix {{x}}, 0, T))
assert(root 0.1 == 3602879701896397 / 2^55 and root(-2.0^400) == -2^400 and root 0.0 == 0)
assert(root(toRR(200, 1 + 2^-150)) == 1 + 2^-150 and root(7^30000) == 7^30000)
assert(simplestForms(matrix {{10^200, -10^200}}, 0, T) === {t^2 - 10^400})

-- Error bars and percentages.
lowest = tolerances -> first degree first last almostVanishing(M, tolerances, R)
assert(apply({0.09, 0.11}, e -> lowest matrix {{0, 0, e}, {0, 0, 0}}) == {2, 1})
assert(lowest {"3%", 0} == 1 and lowest "0.01%" == 2)

-- The rules.
assert(apply({"nbm", "witnessed"}, s -> #first almostVanishing(matrix {{0, 1, 2}}, 0.9, T, Strategy => s)) == {1, 2})
assert(lowest {0.023, 0} == 2 and degree first last almostVanishing(M, {0.023, 0}, R, Strategy => "soi") == {1})
///

TEST /// -- With no tolerance, Macaulay2's own ideal of points, in every kind of order.
needsPackage "Points"
M = matrix apply(4, k -> apply(12, i -> ((i + 2)^(k + 2) % 13) / 1))
scan({GRevLex, Lex, GLex, {2, 2}, {1, 3}, Eliminate 2, {Lex => 1, GRevLex => {3, 1, 2}}, {GRevLex => 2, Lex => 2},
        {Weights => {0, 1}, Weights => {2, 0, 1, 5}, Lex}, {Lex => 1, Weights => {0, 0, 1}, GRevLex => 3},
        {Weights => {1, 1, 1, 1}, RevLex => 4}}, order -> (
    R := QQ[a..d, MonomialOrder => order, Global => false];
    (O, G) := almostVanishing(M, 0, R);
    assert(O === sort O and #O == 12 and all(G, g -> leadCoefficient g == 1));
    assert all(G, g -> isSubset(drop(flatten entries monomials g, 1), O));
    assert all(G, g -> all(entries transpose M, p -> sub(g, matrix {p}) == 0))))
R = QQ[a..d, Degrees => {1, 2, 3, 1}]
(O, inG, G) = affinePoints(M, R)
assert(almostVanishing(M, 0, R) === (sort O, sort G))
///

TEST /// -- Discovery, outliers and laws.
R = QQ[x, y]
M = transpose matrix apply(toList(1..60), i -> {(i - 30)/10,
    if i == 7 then 0 else if i == 41 then 6 else (i - 30)^2/100 + (i^3 % 101 - 50)/5000})
-- The two strays are 1.6 and 1.3 from the parabola at its nearest, and 5.3 and 4.8 from it along y.
checkFinding = found -> (
    (distances, remarks) := (found#"distances", found#"remarks");
    assert(found#"standing" == "within_noise" and #distances == 60);
    assert(positions(distances, d -> d > 0.015) == {6, 40} and all(distances_{6, 40}, d -> 1 < d and d < 5.5));
    assert(match("^Within noise", first remarks) and any(remarks, line -> match("rows 7, 41", line))))
for points in {M, sub(M, RR_53)} do (
    found := discoverEquations(points, R);
    checkFinding found;
    assert(found#"equations" === {x^2 - y} and found#"proved" === {true} and found#"outliers" == {6, 40});
    assert(found#"conclusion" == "found" and found#"degree" == 2 and found#"noise"#1 < 0.02);
    assert all(found#"tolerance", e -> instance(e, QQ) and e > 1/10000 and e < 1/10))
assert((discoverEquations(M, R, OutlierShare => 0))#"outliers" == {})
noise = (discoverEquations(M, {1, 4}, R))#"noise"
assert(abs(noise#1 / noise#0 - 4) < 1e-9)
assert((discoverEquations(M, matrix table(2, 60, (k, i) -> 2 + k * (i % 2)), R))#"outliers" == {6, 40})
assert((discoverEquations(matrix table(2, 60, (k, i) -> i^(k + 1)), R))#"standing" == "exact")
found = discoverEquations(matrix {{1, 3, 9}, {5, 2, 7}}, R)
assert(found#"equations" == {} and found#"conclusion" == "too few points")
assert(found#"standing" === null and found#"distances" == {} and match("too few", first found#"remarks"))
checkFinding (withoutOutliers(M, 0.011, R, Finding => true))#3
(O, G, outliers) = withoutOutliers(M, 0.011, R, OutlierShare => 1/30)
assert(outliers == {6, 40} and apply(G, leadTerm) == {x^2})

orbits = matrix {{100, 400, 900, 1600, 2500, 3600}, {1001, 7990, 27020, 63950, 125100, 215900}}
found = sparseLaws(orbits, "0.5%", R)
assert(found#"laws" === {y^2 - x^3} and found#"count" == 1 and not found#"too few points" and found#"errors" == {})
found = sparseLaws(orbits, R, TermLimit => 2)
assert(leadMonomial first found#"laws" == x^3 and 0 < first found#"errors" and first found#"errors" < 1/200)
///
