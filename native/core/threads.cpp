#include "core/threads.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>

#include "core/error.hpp"
#include "core/platform.hpp"

namespace eigenforge {
namespace {

// Threaded dgetrf takes nearly 5 MiB of stack; macOS and musl give a thread far less by default.
constexpr std::size_t kStackBytes = std::size_t{16} << 20U;

// A long simulation should not hold up short jobs, even with one configured thread.
constexpr int kMinimumConcurrentJobs = 4;

std::atomic<int> thread_setting{1};
thread_local bool serial = false;

/// Waking a sleeping thread takes longer than a step of an elimination, so a thread looks for a
/// moment before it sleeps. It yields meanwhile, and so takes no core from anyone.
template <class Ready>
void linger_until(const Ready& ready) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(300);
  while (!ready() && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
}

/// Grows whenever no thread is idle, so a task may wait for other tasks without deadlock.
class Pool {
 public:
  /// Never destroyed: its threads may still be running when the process exits.
  static Pool& instance() {
    static Pool& pool = *new Pool;
    return pool;
  }

  /// Returns false if the system has no thread to give.
  bool run_now(std::function<void()> task) {
    const std::scoped_lock lock(mutex_);
    return start(std::move(task));
  }

  bool enqueue_job(std::function<void()> job) {
    const std::scoped_lock lock(mutex_);
    if (job_runners_ < std::max(kMinimumConcurrentJobs, configured_threads()) &&
        start([this] { run_jobs(); })) {
      ++job_runners_;
    }
    if (job_runners_ == 0) return false;
    jobs_.push_back(std::move(job));
    return true;
  }

 private:
  bool start(std::function<void()> task) {
    if (idle_ <= std::ssize(tasks_)) {
      if (!platform::start_thread([this] { serve(); }, kStackBytes)) return false;
      ++idle_;
    }
    tasks_.push_back(std::move(task));
    ++tasks_posted_;
    if (lingering_ < std::ssize(tasks_)) task_ready_.notify_one();
    return true;
  }

  static void run_front(std::deque<std::function<void()>>& queue,
                        std::unique_lock<std::mutex>& lock) {
    {
      const std::function<void()> task = std::move(queue.front());
      queue.pop_front();
      lock.unlock();
      task();
    }
    lock.lock();
  }

  [[noreturn]] void serve() {
    std::unique_lock lock(mutex_);
    for (;;) {
      if (tasks_.empty()) {
        const unsigned seen = tasks_posted_;
        ++lingering_;
        lock.unlock();
        linger_until([&] { return tasks_posted_ != seen && lock.try_lock(); });
        if (!lock.owns_lock()) lock.lock();
        --lingering_;
      }
      task_ready_.wait(lock, [this] { return !tasks_.empty(); });
      --idle_;
      run_front(tasks_, lock);
      ++idle_;
    }
  }

  void run_jobs() {
    std::unique_lock lock(mutex_);
    while (!jobs_.empty()) run_front(jobs_, lock);
    --job_runners_;
  }

  std::mutex mutex_;
  std::condition_variable task_ready_;
  std::deque<std::function<void()>> tasks_;
  std::deque<std::function<void()>> jobs_;
  Index idle_ = 0;
  Index lingering_ = 0;
  std::atomic<unsigned> tasks_posted_{0};
  int job_runners_ = 0;
};

/// Tasks that borrow the creator's stack: the destructor waits for them all.
class TaskGroup {
 public:
  TaskGroup() = default;
  TaskGroup(const TaskGroup&) = delete;
  TaskGroup& operator=(const TaskGroup&) = delete;
  ~TaskGroup() {
    linger_until([this] { return running_ == 0; });
    std::unique_lock lock(mutex_);
    all_done_.wait(lock, [this] { return running_ == 0; });
  }

  bool run(const std::function<void()>& task) {
    const std::scoped_lock lock(mutex_);
    const bool started = Pool::instance().run_now([this, &task] {
      task();
      const std::scoped_lock done(mutex_);
      if (--running_ == 0) all_done_.notify_one();
    });
    if (started) ++running_;
    return started;
  }

 private:
  std::mutex mutex_;
  std::condition_variable all_done_;
  std::atomic<int> running_{0};
};

[[noreturn]] void fail_for_lack_of_threads() {
  throw Error(ErrorCode::kTooLarge,
              "the system refused to start a thread; raise the limit on processes or memory");
}

}  // namespace

int configured_threads() { return thread_setting.load(std::memory_order_relaxed); }
void set_configured_threads(int threads) { thread_setting.store(threads); }
int thread_budget() { return serial ? 1 : configured_threads(); }

SerialScope::SerialScope() : was_serial_(std::exchange(serial, true)) {}
SerialScope::~SerialScope() { serial = was_serial_; }

void submit_job(std::function<void()> job) {
  if (!Pool::instance().enqueue_job(std::move(job))) fail_for_lack_of_threads();
}

void parallel_for(Index count, int threads, const std::function<void(Index)>& body) {
  std::atomic<Index> next{0};
  std::atomic<bool> failed{false};
  std::exception_ptr failure;
  const std::function<void()> work = [&] {
    const SerialScope scope;
    try {
      for (Index i = next++; i < count && !failed; i = next++) body(i);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };
  {
    TaskGroup helpers;
    // With fewer helpers than asked for, the work only takes longer.
    for (Index helper = 1; helper < std::min<Index>(threads, count); ++helper) {
      if (!helpers.run(work)) break;
    }
    work();
  }
  if (failure) std::rethrow_exception(failure);
}

void run_on_large_stack(const std::function<void()>& body) {
  TaskGroup group;
  if (!group.run(body)) fail_for_lack_of_threads();
}

}  // namespace eigenforge
