optionKeys = f -> apply(keys options f, key -> [f, key])

document {
    Key => AlmostVanishing,
    Headline => "polynomials that almost vanish on measured points",
    PARA {"Noise hides the line, circle or surface that measured points lie on from their exact vanishing ideal.
        This package finds it, by the Numerical Buchberger-Möller algorithm of C. Fassino, ",
        EM "Almost Vanishing Polynomials for Sets of Limited Precision Points", "."},
    UL {
        LI {TO discoverEquations, " needs no tolerance or degree, and sets outliers aside."},
        LI {TO almostVanishing, " and ", TO withoutOutliers, " take a known tolerance."},
        LI {TO sparseLaws, " finds a relation with few terms from a short table."},
        LI {TO simplestForms, ", ", TO witnessForms, " and ", TO orderIdealStability, " give proofs."}},
    PARA {"It runs the program ", TT "nbm", ": that of the environment variable ", TT "NBM_COMMAND",
        ", or the one that was installed with the package, or the one on the path."},
    Subnodes => {TO discoverEquations, TO almostVanishing, TO withoutOutliers, TO sparseLaws, TO simplestForms,
        TO witnessForms, TO orderIdealStability}}

document {
    Key => join({almostVanishing, (almostVanishing, Matrix, Thing, Ring), ThreadLimit, MemoryLimit},
        optionKeys almostVanishing),
    Headline => "the polynomials that almost vanish on points of known tolerance",
    Usage => "(O, G) = almostVanishing(M, tolerances, R)",
    Inputs => {
        "M" => {"over ZZ, QQ or RR, with a point in each column"},
        "tolerances" => {"how far a coordinate may be from the truth: a number, a percentage such as ",
            TT "\"0.5%\"", ", a list with one for each variable, or a matrix of the shape of ", TT "M"},
        "R" => {"a polynomial ring over QQ or RR, with a variable for each row and a global order"},
        Strategy => String => {"the rule that decides each monomial: nbm; witnessed, which gives only polynomials
            that have a proved witness; or soi, the Stable Order Ideal algorithm, whose verdicts are numerical"},
        DegreeLimit => ZZ => "skip monomials of higher degree, each variable counting as 1",
        BasisElementLimit => ZZ => "stop after this many polynomials",
        ThreadLimit => ZZ => "the most threads",
        MemoryLimit => ZZ => "the most bytes for the computation",
        Verbose => Boolean => "show the program's progress and messages"},
    Outputs => {
        "O" => List => "the monomials that are independent at the points by more than the tolerance explains",
        "G" => List => "the monic polynomials that almost vanish, ascending by leading monomial"},
    PARA {"The monomials are those that exact arithmetic gives, in the order of the ring. A real is taken as its
        exact binary value. With no tolerance, ", TT "G", " is the reduced Gröbner basis of the ideal of the points."},
    EXAMPLE {"R = QQ[x, y];", "M = matrix {{1, 3, 51/10}, {1, 2, 3}}", "almostVanishing(M, {3/20, 0}, R)"},
    PARA {"Exact coefficients can have thousands of digits. Over ", TT "RR_53", " they are far faster to find, and good
        to 9 digits."},
    EXAMPLE {"almostVanishing(M, {0.15, 0}, RR[u, v], DegreeLimit => 1)"},
    SeeAlso => {discoverEquations, simplestForms}}

parabola = {"R = QQ[x, y];",
    "M = transpose matrix apply(60, i -> {i/10 - 3, if i == 6 then 0 else (i/10 - 3)^2 + (i^3 % 101 - 50)/5000});"}
asUsual = PARA {"The arguments and the other options are those of ", TO almostVanishing, "."}

document {
    Key => join({discoverEquations, (discoverEquations, Matrix, Ring), (discoverEquations, Matrix, Thing, Ring),
        OutlierShare}, optionKeys discoverEquations),
    Headline => "the equations of measurements, with no tolerance or degree given",
    Usage => "discoverEquations(M, R)\ndiscoverEquations(M, proportions, R)",
    Inputs => {"M", "R", "proportions" => "of the noise, between variables and between points, if they are known",
        OutlierShare => QQ => "the greatest share of the points to set aside"},
    Outputs => {HashTable => "with the keys below"},
    UL {
        LI {TT "\"equations\"", ": those that most of the points satisfy."},
        LI {TT "\"proved\"", ": for each, whether it is proved to have a zero within ", TT "\"tolerance\"",
            " of every kept point. If not, it is a least-squares fit."},
        LI {TT "\"outliers\"", ": the columns that were set aside. This and the rest are estimated."},
        LI {TT "\"standing\"", ": exact, if the kept points lie on the shape to their last digits; within_noise, if
            what is left looks like noise; approximate, if it has a pattern; or null, if nothing was found."},
        LI {TT "\"distances\"", ": for each point, outliers included, the length of the likeliest move that puts it on
            the shape. Far from the shape it is rough, and may be infinite."},
        LI {TT "\"remarks\"", ": sentences that give the standing, what is proved, what is estimated, and the cause of
            each doubt. They call the points rows, and count them from 1. The wording may change."},
        LI {TT "\"noise\"", ": each variable's standard deviation."},
        LI {TT "\"conclusion\"", ": found; ambiguous, if the remarks give a reason for doubt; nothing; or too few points."},
        LI {TT "\"degree\"", ": the greatest of an equation, or with none the greatest that was searched."}},
    asUsual,
    EXAMPLE join(parabola, {"found = discoverEquations(M, R);", "first found#\"remarks\"", "found#\"equations\"",
        "stack drop(found#\"remarks\", 1)"})}

document {
    Key => join({withoutOutliers, (withoutOutliers, Matrix, Thing, Ring), Finding}, optionKeys withoutOutliers),
    Headline => "almost vanishing polynomials, despite some outliers",
    Usage => "(O, G, outliers) = withoutOutliers(M, tolerances, R)",
    Inputs => {"M", "tolerances", "R", OutlierShare => QQ => "the greatest share of the points to set aside",
        Finding => Boolean => {"whether to return a fourth item: a hash table of the ", TT "\"standing\"", ", ",
            TT "\"distances\"", " and ", TT "\"remarks\"", ", as in ", TO discoverEquations}},
    Outputs => {"O" => List, "G" => List, "outliers" => List => "the columns that were set aside"},
    PARA {"It sets aside as few points as it can, so that the others lie on relations of low degree, and stops at
        that degree. Where there are none, it keeps every point."},
    asUsual,
    EXAMPLE append(parabola, "withoutOutliers(M, 0.011, RR[u, v])")}

document {
    Key => join({sparseLaws, (sparseLaws, Matrix, Thing, Ring), (sparseLaws, Matrix, Ring), TermLimit},
        optionKeys sparseLaws),
    Headline => "the relations with the fewest terms",
    Usage => "sparseLaws(M, tolerances, R)\nsparseLaws(M, R)",
    Inputs => {"M", "tolerances", "R", TermLimit => ZZ => "the most terms: 2, 3 or 4"},
    Outputs => {HashTable => "with the keys below"},
    UL {
        LI {TT "\"laws\"", ": best first, each proved to have a zero in every point's tolerance box."},
        LI {TT "\"errors\"", ": with no tolerance, the relative error that each is proved for."},
        LI {TT "\"count\"", ": how many fit as well as the best."},
        LI {TT "\"chance\"", ": the estimated probability that unrelated rows would fit as well, or that another
            law which follows the same points is the true one."},
        LI {TT "\"too few points\"", ": whether that is too high to trust the best law. A warning says so too."},
        LI {TT "\"constants\"", ": the rows that were left out as constant."}},
    asUsual,
    EXAMPLE {"M = matrix {{0.387, 0.723, 1, 1.524, 5.203, 9.537}, {0.241, 0.615, 1, 1.881, 11.86, 29.45}}",
        "sparseLaws(M, \"0.5%\", QQ[d, p])"}}

documentProof = (f, headline, output, text) -> document {
    Key => join({f, (f, Matrix, Thing, Ring)}, optionKeys f),
    Headline => headline,
    Usage => toString f | "(M, tolerances, R)",
    Inputs => {"M", "tolerances", "R"},
    Outputs => {output},
    PARA text,
    asUsual,
    EXAMPLE {toString f | "(matrix {{1, 3, 51/10}, {1, 2, 3}}, {3/20, 0}, QQ[x, y])"}}

documentProof(witnessForms, "polynomials with a proved zero in every tolerance box",
    List => "a polynomial or null for each that almost vanishes",
    "Each has the same leading monomial, and a zero inside every point's tolerance box. The proof is of rational
    coefficients, which a ring over RR rounds. A null means that none was found, not that none exists.")

documentProof(simplestForms, "the simplest polynomials with a proved zero in every tolerance box",
    List => "a polynomial or null for each that almost vanishes",
    {"As ", TO witnessForms, ", with the simplest coefficients found: integers, then small denominators, then few
    decimals."})

documentProof(orderIdealStability, "whether the order ideal holds for every admissible move of the points",
    String => "stable, unstable or unknown",
    "The first two are proved: the monomials are independent however the points move within the tolerance, or they are
    dependent for some such move.")
