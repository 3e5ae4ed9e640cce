-- nbm for Macaulay2, through the nbm command.
-- SPDX-License-Identifier: MIT OR Apache-2.0

newPackage("AlmostVanishing",
    Version => "@PROJECT_VERSION@",
    Authors => {{Name => "The nbm developers"}},
    Headline => "polynomials that almost vanish on measured points",
    Keywords => {"Numerical Algebraic Geometry"},
    AuxiliaryFiles => true)

export {"almostVanishing", "withoutOutliers", "discoverEquations", "sparseLaws", "simplestForms",
    "witnessForms", "orderIdealStability", "OutlierShare", "Finding", "TermLimit", "ThreadLimit", "MemoryLimit"}

load "./AlmostVanishing/command.m2"

limits = {DegreeLimit => infinity, BasisElementLimit => infinity, ThreadLimit => infinity,
    MemoryLimit => infinity, Verbose => false}

withRule = join({Strategy => "nbm"}, limits)

-- Only exact coefficients can fill the digits of QQ, or of a long real.
coefficientFlag = R -> if precision R > 53 then " --exact" else ""

idealAndPolynomials = (json, R) ->
    (apply(json#"order_ideal", e -> R_e), apply(json#"polynomials", g -> toPolynomial(g, R)))

almostVanishing = method(Options => withRule)
almostVanishing(Matrix, Thing, Ring) := Sequence => o -> (M, tolerances, R) ->
    idealAndPolynomials(runCommand(M, {tolerances}, R, coefficientFlag R, o), R)

shareFlag = share -> (
    q := toRational(share, "OutlierShare");
    if q < 0 or q >= 1 then error "expected OutlierShare to be from 0 to below 1";
    -- The command takes a decimal. Rounding up loses no point.
    " --outliers=" | toString ceiling(10^12 * q) | "e-12")

-- What every search gives. JSON has 1e308 for infinity.
finding = json -> {
    "standing" => if #json#"shapes" > 0 then json#"shapes"#0#"standing",
    "distances" => apply(json#"distances", d -> if d < 1e308 then d else infinity),
    "remarks" => json#"search"#"remarks"}

withoutOutliers = method(Options => join({OutlierShare => 1/10, Finding => false}, withRule))
withoutOutliers(Matrix, Thing, Ring) := Sequence => o -> (M, tolerances, R) -> (
    if not instance(o.Finding, Boolean) then error "expected Finding to be true or false";
    json := runCommand(M, {tolerances}, R, coefficientFlag R | shareFlag o.OutlierShare, o);
    answer := append(idealAndPolynomials(json, R), json#"outliers");
    if o.Finding then append(answer, hashTable finding json) else answer)

discover = (M, given, R, o) -> (
    json := runCommand(M, given, R, " --discover" | shareFlag o.OutlierShare, o);
    found := json#"discovery";
    hashTable join(finding json, {
        "equations" => apply(json#"polynomials", g -> toPolynomial(if g#"simplest" === null then g else g#"simplest", R)),
        "proved" => apply(json#"polynomials", g -> g#"simplest" =!= null),
        "tolerance" => if found === null then {} else apply(found#"simplest_tolerance", fromDecimal),
        "outliers" => json#"outliers",
        "noise" => if found === null then {} else found#"noise",
        "degree" => json#"search"#"degree",
        "conclusion" => replace("_", " ", json#"search"#"conclusion")}))

discoverEquations = method(Options => join({OutlierShare => 2/5}, limits))
discoverEquations(Matrix, Ring) := HashTable => o -> (M, R) -> discover(M, {}, R, o)
discoverEquations(Matrix, Thing, Ring) := HashTable => o -> (M, proportions, R) -> discover(M, {proportions}, R, o)

laws = (M, given, R, o) -> (
    json := runCommand(M, given, R, countFlag("law", TermLimit, o), o);
    search := json#"law_search";
    if search#"warning" =!= null then printerr("warning: ", search#"warning");
    hashTable {
        "laws" => apply(json#"laws", g -> toPolynomial(g, R)),
        "errors" => for g in json#"laws" list if g#?"relative_error" then fromDecimal g#"relative_error" else continue,
        "count" => search#"count",
        "chance" => search#"chance",
        "too few points" => search#"warning" =!= null,
        "constants" => search#"constant_variables"})

sparseLaws = method(Options => join({TermLimit => 3}, limits))
sparseLaws(Matrix, Ring) := HashTable => o -> (M, R) -> laws(M, {}, R, o)
sparseLaws(Matrix, Thing, Ring) := HashTable => o -> (M, tolerances, R) -> laws(M, {tolerances}, R, o)

-- For an answer that does not hold G, and so need not wait for exact coefficients, unless doubles overflow.
runQuickly = (M, tolerances, R, flag, o) -> runCommand(M, {tolerances}, R, flag, o, " --exact")

proofs = (key, o) -> (M, tolerances, R) ->
    apply((runQuickly(M, tolerances, R, " --" | key, o))#"polynomials", g ->
        if g#key =!= null then toPolynomial(g#key, R))

simplestForms = method(Options => withRule)
simplestForms(Matrix, Thing, Ring) := List => o -> proofs("simplest", o)

witnessForms = method(Options => withRule)
witnessForms(Matrix, Thing, Ring) := List => o -> proofs("witness", o)

orderIdealStability = method(Options => withRule)
orderIdealStability(Matrix, Thing, Ring) := String => o -> (M, tolerances, R) ->
    (runQuickly(M, tolerances, R, " --stability", o))#"stability"

beginDocumentation()
load "./AlmostVanishing/documentation.m2"
load "./AlmostVanishing/tests.m2"
