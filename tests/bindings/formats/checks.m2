-- What write_script calls.
checkCount = 0;
checkThat = (title, passed) -> (checkCount = checkCount + 1; if not passed then print("FAILED " | title));
checkLength = (title, items, n) -> checkThat(title | ": length", #items == n);
checkTermCount = (title, f, n) -> checkThat(title | ": terms", ring f === R and #listForm f == n);

-- Macaulay2 has doubles, so it must read back the very same ones. Over QQ it has their shortest decimals.
checkTerm = (title, f, j, p, q, powers, exact) -> (
  (found, c) := (listForm f)#(j - 1);
  same := if exact == 1 then c === p / q
    else if instance(c, QQ) then abs(c * q / p - 1) < 2^-53
    else c === toRR(53, p / q);
  checkThat(title | ": " | toString c, same and found == powers));

checkEnd = () -> print(toString checkCount | " checks");
