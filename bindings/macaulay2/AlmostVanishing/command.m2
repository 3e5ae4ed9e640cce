-- Macaulay2's numbers, rings and polynomials, to and from the nbm command.
-- The shell sees only numbers, fixed text and quoted paths.

-- Where CMake installs the command, seen from this file.
installed = currentFileDirectory | "@NBM_COMMAND_FROM_HERE@"
program = () -> (
    if getenv "NBM_COMMAND" != "" then getenv "NBM_COMMAND"
    else if fileExists installed then installed
    else "nbm")

quoted = path -> "'" | replace("'", "'\"'\"'", path) | "'"
commas = demark_","

-- A real is its exact binary value.
toRational = (x, what) -> (
    if instance(class x, PolynomialRing) and liftable(x, coefficientRing ring x) then x = lift(x, coefficientRing ring x);
    if instance(x, ZZ) or instance(x, QQ) then return x / 1;
    if not instance(x, RR) then error("expected ", what, " to be in ZZ, QQ or RR, not ", toString x);
    if not isFinite x then error("expected ", what, " to be finite, not ", toString x);
    if x == 0 then return 0 / 1;
    scale := 2^(precision x - size2 x);
    floor(x * scale) / scale)

fromDecimal = text -> (
    parts := separate("e", text);
    digits := separate("\\.", parts#0);
    power := (if #parts > 1 then value parts#1 else 0) - (if #digits > 1 then #digits#1 else 0);
    value concatenate digits * (10 / 1)^power)

toPolynomial = (json, R) -> sum(json#"terms", t -> (
    c := t#"coefficient";
    c = if instance(c, String) then value c else toRational(c, "a coefficient");
    promote(c, coefficientRing R) * R_(t#"exponents")))

-- The rows of weights of each block in turn, less those that the earlier ones make needless.
orderMatrix = R -> (
    n := numgens R;
    start := 0;
    row := weights -> apply(n, k -> if k >= start and k - start < #weights then weights#(k - start) else 0);
    single := (k, sign) -> row append(toList(k : 0), sign);
    rows := flatten for block in (options R).MonomialOrder list (
        (kind, given) := toSequence block;
        if kind === MonomialSize or kind === Position then continue;
        if kind === Weights then continue {row given};
        size := if instance(given, ZZ) then given else #given;
        own := if kind === Lex then apply(size, k -> single(k, 1))
            else if kind === RevLex then apply(size, k -> single(k, -1))
            else if kind === GRevLex then prepend(row given, apply(size, k -> single(size - 1 - k, -1)))
            else error("expected a global monomial order, not ", toString kind);
        start = start + size;
        own);
    fold((kept, next) -> if rank matrix(QQ, append(kept, next)) > #kept then append(kept, next) else kept, {}, rows))

checkRing = (M, R) -> (
    if not instance(R, PolynomialRing) or not isCommutative R then error "expected a commutative polynomial ring";
    K := coefficientRing R;
    if K =!= QQ and not instance(K, RealField) then error("expected coefficients in QQ or RR, not ", toString K);
    if numRows M != numgens R then error("expected the points as columns, with a row for each of the ",
        toString numgens R, " variables, but the matrix has ", toString numRows M, " rows");
    if numRows M == 0 or numColumns M == 0 then error "expected at least one point and one variable")

toleranceText = x -> (
    if not instance(x, String) then toString toRational(x, "a tolerance")
    else if match("\\`[-+0-9./e]+%\\'", x) then x
    else error("expected a tolerance in a string to be a percentage, such as \"0.5%\", not ", format x))

columnTexts = (M, what) -> apply(entries transpose M, column -> commas apply(column, x -> toString toRational(x, what)))

-- The lines of the table, and the flags that give its tolerance.
tableAndFlags = (M, given) -> (
    names := letter -> commas apply(numRows M, k -> letter | toString(k + 1));
    table := prepend(names "x", columnTexts(M, "a coordinate"));
    if #given == 0 then return (table, "");
    tolerances := given#0;
    if instance(tolerances, Matrix) then (
        if numRows tolerances != numRows M or not member(numColumns tolerances, {1, numColumns M}) then
            error "expected a matrix of tolerances to be one column, or to have the shape of the points";
        bars := columnTexts(tolerances, "a tolerance");
        if #bars == 1 then return (table, " --tolerance=" | bars#0);
        return (apply(table, prepend(names "e", bars), (a, b) -> a | "," | b), " --tolerance-columns " | names "e"));
    if not instance(tolerances, VisibleList) then tolerances = numRows M : tolerances;
    if #tolerances != numRows M then error("expected one tolerance for each of the ", toString numRows M, " variables");
    (table, " --tolerance=" | commas apply(toList tolerances, toleranceText)))

countFlag = (flag, key, o) -> (
    if not instance(o#key, ZZ) or o#key < 0 then error("expected ", toString key, " to be an integer, 0 or more");
    " --" | flag | "=" | toString o#key)

ruleFlag = o -> (
    if not o#?Strategy or o.Strategy === "nbm" then ""
    else if member(o.Strategy, {"witnessed", "soi"}) then " --rule=" | o.Strategy
    else error "expected Strategy to be \"nbm\", \"witnessed\" or \"soi\"")

optionFlags = o -> ruleFlag o | concatenate apply(
    {("max-degree", DegreeLimit), ("max-polynomials", BasisElementLimit), ("threads", ThreadLimit),
        ("memory-limit", MemoryLimit)},
    (flag, key) -> if o#key =!= infinity then countFlag(flag, key, o))

-- The command's JSON holds no text of the user's. With these replacements it is Macaulay2's own syntax,
-- which reads far faster than the package JSON does.
fromJSON = text -> value fold((t, pair) -> replace(pair#0, pair#1, t), text,
    {("\\{", "hashTable{"), ("\\[", "{"), ("\\]", "}"), ("\":", "\" => ")})

-- Runs the command on the points, with the one tolerance in the list `given` or none, and returns its JSON.
-- A last argument is the flags to add if the command says that doubles will not do.
runCommand = arguments -> (
    (M, given, R, flags, o) := take(arguments, 5);
    checkRing(M, R);
    (table, toleranceFlags) := tableAndFlags(M, given);
    command := concatenate(quoted program(), " -", flags, toleranceFlags, optionFlags o,
        " --order-matrix='", demark(";", apply(orderMatrix R, row -> commas apply(row, toString))), "'",
        " --format json --header --separator comma --decimal point --max-digits 100000000");
    files := apply(3, i -> temporaryFileName());
    files#0 << demark("\n", table) << endl << close;
    files#2 << "" << close;
    -- The command shows its progress only where its messages go to a terminal.
    status := run concatenate(command, " <", quoted files#0, " >", quoted files#1,
        if not o.Verbose then " 2>" | quoted files#2);
    (answer, messages) := (get files#1, get files#2);
    scan(files, removeFile);
    if status == 0 then fromJSON answer
    else if #arguments > 5 and match("--exact", messages) then runCommand(M, given, R, flags | arguments#5, o)
    else if member(status, {126, 127, 256 * 126, 256 * 127}) then
        error "cannot run the nbm command; put it on the PATH, or set NBM_COMMAND to it"
    else if member(status, {2, 130, 256 * 130}) and not match("error", messages) then error "nbm: interrupted"
    else if messages != "" then error demark(" ", lines messages)
    else error("the nbm command failed with status ", toString status))
