// Lambdas that report, cancel and throw, at every point where the library calls them.

#include <set>
#include <thread>

#include "check.hpp"

// Not a std::exception, so nothing but a faithful rethrow can deliver it.
struct Thrown {
  int at;
};

// Counts the callbacks of `run`, then throws from each in turn. None may follow the one that threw.
template <class Run>
static void throw_from_each(Run run) {
  int calls = 0;
  run([&] { ++calls; });
  CHECK(calls > 0);
  // Reports between steps depend on the clock, so a later run may make fewer.
  for (int at = 1; at <= calls; at += 1 + at / 8) {
    int count = 0;
    try {
      run([&] {
        if (++count == at) throw Thrown{at};
      });
      CHECK(at > 1 && count < at);
    } catch (const Thrown &thrown) {
      CHECK(thrown.at == at && count == at);
    }
  }
}

template <class Run>
static void check_progress(nbm::Phase phase, Run run) {
  const std::thread::id caller = std::this_thread::get_id();
  std::set<nbm::Phase> phases;
  nbm::Options options;
  throw_from_each([&](std::function<void()> step) {
    options.progress = [&](const nbm::Progress &progress) {
      CHECK(progress.done <= progress.total && std::this_thread::get_id() == caller);
      phases.insert(progress.phase);
      step();
      return true;
    };
    run(options);
  });
  CHECK(phases.count(phase) == 1);
  options.progress = [](const nbm::Progress &) { return false; };
  CHECK_ERROR(cancelled, "cancel", run(options));
}

static void progress() {
  using nbm::Options;
  using nbm::Phase;
  const nbm::Points points = almost_a_line();
  const nbm::Result result = nbm::compute(points);
  check_progress(Phase::terms, [&](const Options &o) { nbm::compute(points, o); });
  check_progress(Phase::coefficients, [&](const Options &o) { result.border_basis(o); });
  check_progress(Phase::witness, [&](const Options &o) { result.witnesses(o); });
  check_progress(Phase::witness, [&](const Options &o) { result.simplest(o); });
  check_progress(Phase::joint_witness, [&](const Options &o) { result.joint_witness(o); });
  check_progress(Phase::stability, [&](const Options &o) { result.stability(o); });
  check_progress(Phase::measures, [&](const Options &o) { result.measures(o); });
  check_progress(Phase::thinning,
                 [&](const Options &o) { nbm::thin(points, nbm::Thinning::aggregation, o); });
}

static void comparison() {
  nbm::Rows<double> rows;
  for (int i = 0; i < 12; ++i) rows.push_back({1.0 * (i % 3), 1.0 * (i * i % 5), 1.0 * (i % 4)});
  const nbm::Points points = nbm::Points::from_doubles(rows, {0, 0, 0});
  const std::vector<nbm::Exponents> lex = nbm::compute(points, {nbm::Order::lex()}).order_ideal();
  throw_from_each([&](std::function<void()> step) {
    const auto less = [&](const nbm::Exponents &a, const nbm::Exponents &b) {
      step();
      return a < b;
    };
    CHECK(nbm::compute(points, {nbm::Order::custom(less)}).order_ideal() == lex);
  });
}

// An error of a call inside the callback is the caller's exception, not a cancellation.
static void nested() {
  nbm::Options options;
  options.progress = [](const nbm::Progress &) {
    return nbm::Points::from_strings({{"?"}}, {"0"}).size() > 0;
  };
  CHECK_ERROR(data, "?", nbm::compute(almost_a_line(), options));
}

// Threads that share options each get their own exception.
static void shared_options() {
  nbm::Options options;
  options.progress = [](const nbm::Progress &) -> bool { throw std::this_thread::get_id(); };
  const nbm::Points points = almost_a_line();
  int caught[4] = {};
  std::vector<std::thread> threads;
  for (int &count : caught) {
    threads.emplace_back([&] {
      const auto own = [](std::thread::id id) { return id == std::this_thread::get_id(); };
      for (int i = 0; i < 50; ++i)
        count += throws<std::thread::id>([&] { nbm::compute(points, options); }, own);
    });
  }
  for (std::thread &thread : threads) thread.join();
  for (const int count : caught) CHECK(count == 50);
}

int main() {
  progress();
  comparison();
  nested();
  shared_options();
  return failures() != 0;
}
