needsPackage "AlmostVanishing"
R = QQ[x, y]
-- Sixty noisy points as columns. The seventh is a stray.
M = transpose matrix apply(60, i -> {i/10 - 3, if i == 6 then 0 else (i/10 - 3)^2 + (i^3 % 101 - 50)/5000})
found = discoverEquations(M, R)
print toString(found#"standing", found#"equations", found#"outliers")

-- With a known tolerance: x to within 3/20, and y exactly.
(O, G) = almostVanishing(matrix {{1, 3, 51/10}, {1, 2, 3}}, {3/20, 0}, R)
print toString(O, G)
