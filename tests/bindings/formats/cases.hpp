// Tables whose printed results are hard to read back.

#pragma once

#include <nbm/nbm.hpp>

struct Case {
  std::string title;
  std::vector<std::string> names;
  nbm::Rows<std::string> rows;
  std::string tolerance;
  std::string flags = "";     // For the command.
  nbm::Options options = {};  // The same, for the library.
  bool also_in_doubles = true;
};

// One point, so that each name leads a polynomial.
inline Case named(const std::string &title, const std::vector<std::string> &names) {
  std::vector<std::string> point;
  for (size_t k = 1; k <= names.size(); ++k) point.push_back(std::to_string(k) + ".5");
  return {title, names, {point}, "0"};
}

inline std::vector<Case> cases() {
  using nbm::Order;
  const std::vector<std::string> xy = {"x", "y"}, xyz = {"x", "y", "z"};
  const nbm::Rows<std::string> hyperbola = {
      {"1", "6"}, {"2", "3"}, {"2.449", "2.449"}, {"3", "2"}, {"6", "1"}};
  const nbm::Rows<std::string> space = {{"0", "0", "0"},  {"1", "-2", "7"}, {"3", "1", "2"},
                                        {"-4", "9", "1"}, {"2", "5", "-3"}, {"8", "3", "5"},
                                        {"6", "7", "11"}};
  const nbm::Rows<std::string> line = {{"1", "1"}, {"3", "2"}, {"5.1", "3"}};
  std::vector<Case> all = {
      {"hyperbola", xy, hyperbola, "0.018", "--border --witness --simplest --stability"},
      {"no witness",
       {"x"},
       {{"0"}, {"0"}, {"0"}, {"2.1"}, {"2.1"}, {"2.1"}, {"1"}},
       "1",
       "--witness --simplest"},
      {"no border basis", xy, line, "100", "--border"},
      {"empty G", xy, line, "0.1", "--max-degree 0 --witness --simplest", {Order::deglex(), 0}},
      {"the origin", xy, {{"0", "0"}}, "0", "--border"},
      {"huge", xy, {{"1e70", "-3"}, {"-7.5e69", "1e40"}, {"12345678901", "5e39"}}, "0", "--border"},
      {"tiny", {"e", "E"}, {{"1e-70", "-3e-9"}, {"-7.5e-71", "1e-8"}, {"2e-70", "5e-9"}}, "0", "--border"},
      {"huge witnesses",
       xy,
       {{"1e30", "1e30"}, {"3e30", "2e30"}, {"5.1e30", "3e30"}},
       "1e29",
       "--witness --simplest"},
      {"beyond doubles", xy, {{"1e400", "-1e-400"}, {"-2/3", "7"}}, "0", "--border", {}, false},
      {"deglex", xyz, space, "0", "--border"},
      {"degrevlex", xyz, space, "0", "--order degrevlex --border", {Order::degrevlex()}},
      {"lex", xyz, space, "0", "--order lex --border", {Order::lex()}},
      {"weights",
       xyz,
       space,
       "0",
       "--order-matrix '2,3,1;0,0,-1;0,-1,0' --border",
       {Order::matrix({{2, 3, 1}, {0, 0, -1}, {0, -1, 0}})}},
      {"elimination",
       xyz,
       space,
       "0",
       "--order-matrix '0,0,1;1,1,-5;0,-1,0' --border",
       {Order::matrix({{0, 0, 1}, {1, 1, -5}, {0, -1, 0}})}},
      {"one by one", {"t"}, {{"1"}, {"-2"}}, "0", "--order-matrix 3", {Order::matrix({{3}})}},
      {"names like products", {"x", "x2", "xx2"}, space, "0", "--border"},
      named("hostile names", {"x; quit;",   "\"); exit 3; --",
                              "a b",        "a_b",
                              "1st",        "größe",
                              "温度",       "",
                              "a b",        "x^2",
                              "\\input{x}", "$y%",
                              "_",          "t(1)",
                              "t[1]",       "u'",
                              "/*",         "R",
                              "G",          "O",
                              "B",          "W",
                              "S",          "e5",
                              "i",          "It",
                              "oo",         "o1",
                              "END",        "Define",
                              "x_",         "a__b"}),
  };
  // Each spelling of a number, and both sides of each change of spelling.
  Case spellings{"spellings", {}, {{}}, "0"};
  for (const char *x : {"1", "-1", "0.1", "-0.00001", "0.000001", "1.5e-7", "999999999", "1000000000",
                        "2147483648", "-123456789012", "9007199254740993", "1e22", "-1.25e300", "3e-300",
                        "123456789012.5", "1/3", "-1/12345678901234567890", "12345678901234567890/7"}) {
    spellings.names.push_back("c" + std::to_string(spellings.names.size()));
    spellings.rows[0].push_back(x);
  }
  all.push_back(spellings);
  return all;
}
