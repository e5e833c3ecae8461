#pragma once

#include <atomic>
#include <cstdint>

#include "core/error.hpp"

namespace eigenforge {

/// What running work shares with whoever waits for it: progress one way, cancellation the other.
/// The waiter polls, so the work never calls back and never blocks on it.
class Progress {
 public:
  void set_total(std::int64_t units) { total_.store(units, std::memory_order_relaxed); }
  /// Counts finished units, and is a cancellation point.
  void advance(std::int64_t units = 1) {
    completed_.fetch_add(units, std::memory_order_relaxed);
    throw_if_cancelled();
  }
  std::int64_t total() const { return total_.load(std::memory_order_relaxed); }
  std::int64_t completed() const { return completed_.load(std::memory_order_relaxed); }

  void cancel() { cancelled_.store(true, std::memory_order_relaxed); }
  void throw_if_cancelled() const {
    if (cancelled_.load(std::memory_order_relaxed)) {
      throw Error(ErrorCode::kAborted, "the operation was aborted");
    }
  }

 private:
  std::atomic<std::int64_t> total_{0};
  std::atomic<std::int64_t> completed_{0};
  std::atomic<bool> cancelled_{false};
};

}  // namespace eigenforge
