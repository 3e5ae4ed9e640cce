-- What write_script calls.
checkCount = 0;
checkThat = (title, passed) -> (checkCount = checkCount + 1; if not passed then print("FAILED " | title));
checkLength = (title, items, n) -> checkThat(title | ": length", #items == n);
checkTermCount = (title, f, n) -> checkThat(title | ": terms", ring f === R and #listForm f == n);

-- Macaulay2 has doubles, so it must read back the very same ones. A witness's rational that is no double
-- it rounds itself, in either direction.
checkTerm = (title, f, j, p, q, powers, exact) -> (
  (found, c) := (listForm f)#(j - 1);
  rounded := toRR(53, p / q);
  same := if exact == 1 then c === p / q
    else if rounded == p / q then c === rounded
    else abs(toRR(200, c) * q / p - 1) < 2.0^-52;
  checkThat(title | ": " | toString c, same and found == powers));

checkEnd = () -> print(toString checkCount | " checks");
