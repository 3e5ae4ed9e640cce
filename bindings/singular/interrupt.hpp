// Ctrl-C during a call.

#pragma once

#include <signal.h>

#include <stdexcept>

namespace singular {

// Singular's own handler may jump to the top level, over the library's frames and its running threads.
// For as long as this lives, Ctrl-C only sets a flag.
class Interrupt {
 public:
  Interrupt() {
    flag() = 0;
    struct sigaction action = {};
    action.sa_handler = [](int) { flag() = 1; };
    action.sa_flags = SA_RESTART;
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, nullptr, &previous_);
    if (previous_.sa_handler != SIG_IGN) sigaction(SIGINT, &action, nullptr);
  }
  Interrupt(const Interrupt &) = delete;
  Interrupt &operator=(const Interrupt &) = delete;
  ~Interrupt() { sigaction(SIGINT, &previous_, nullptr); }

  static void poll() {
    if (flag()) throw std::runtime_error("interrupted");
  }

 private:
  static volatile sig_atomic_t &flag() {
    static volatile sig_atomic_t received = 0;
    return received;
  }

  struct sigaction previous_;
};

}  // namespace singular
