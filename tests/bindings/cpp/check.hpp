// Checks that count their failures and go on.

#pragma once

#include <iostream>
#include <nbm/nbm.hpp>
#include <sstream>

inline int &failures() {
  static int count = 0;
  return count;
}

inline void record(bool passed, const char *text, int line) {
  if (passed) return;
  std::cerr << "line " << line << " FAILED: " << text << '\n';
  ++failures();
}

#define CHECK(...) record(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __LINE__)

// Whether `body` throws an E that `accept` accepts.
template <class E, class Body, class Accept>
bool throws(Body body, Accept accept) {
  try {
    body();
  } catch (const E &error) {
    return accept(error);
  }
  return false;
}

inline bool has(const std::string &text, const std::string &part) {
  const bool found = text.find(part) != std::string::npos;
  if (!found) std::cerr << "the text is: " << text << '\n';
  return found;
}

#define CHECK_ERROR(wanted, cause, ...) \
  CHECK(throws<nbm::Error>(             \
      [&] { __VA_ARGS__; },             \
      [](const nbm::Error &e) { return has(e.what(), cause) && e.status() == nbm::Status::wanted; }))

template <class T>
std::string printed(const T &value) {
  std::ostringstream out;
  out << value;
  return out.str();
}

// Sixty points within 0.01 of y = x^2, in units of 1/5000, but for those at 6 and 40.
inline nbm::Rows<long> dirty_parabola() {
  nbm::Rows<long> rows;
  for (long i = 1; i <= 60; ++i)
    rows.push_back({500 * (i - 30), 50 * (i - 30) * (i - 30) + i * i * i % 101 - 50});
  rows[6][1] = 0;
  rows[40][1] = 30000;
  return rows;
}

// The two strays are 1.6 and 1.3 from the parabola at its nearest, and 5.3 and 4.8 from it along y.
inline bool are_the_parabolas(const std::vector<double> &distances) {
  bool right = distances.size() == 60;
  for (size_t i = 0; right && i < 60; ++i)
    right = i == 6 || i == 40 ? distances[i] > 1 && distances[i] < 5.5 : distances[i] < 0.015;
  return right;
}

inline std::string joined(const std::vector<std::string> &lines) {
  std::string text;
  for (const std::string &line : lines) text += line + '\n';
  return text;
}

// Within 0.2% of p^2 = d^3.
inline nbm::Rows<long> orbits() {
  return {{100, 1001}, {400, 7990}, {900, 27020}, {1600, 63950}, {2500, 125100}, {3600, 215900}};
}

// The paper's Example 6.1.
inline nbm::Points almost_a_line() {
  return nbm::Points::from_strings({{"1", "1"}, {"3", "2"}, {"5.1", "3"}}, {"0.15", "0"});
}
