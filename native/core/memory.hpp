#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <type_traits>
#include <utility>

#include "core/index.hpp"

namespace eigenforge {

/// Zeroed memory on a cache-line boundary. Failure throws Error(kTooLarge).
void* allocate(Index count, std::size_t element_size);
void release(void* memory, std::size_t bytes) noexcept;

/// A size for a message, such as "1.5 GB".
std::string bytes_to_text(double bytes);

/// An owned array of fixed size, zeroed and aligned for SIMD.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  explicit Buffer(Index size) : data_(static_cast<T*>(allocate(size, sizeof(T)))), size_(size) {}
  explicit Buffer(std::span<const T> source) : Buffer(std::ssize(source)) {
    std::copy(source.begin(), source.end(), data_);
  }
  Buffer(Buffer&& other) noexcept
      : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { release(data_, static_cast<std::size_t>(size_) * sizeof(T)); }

  Index size() const { return size_; }
  T* data() { return data_; }
  const T* data() const { return data_; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  T& operator[](Index i) { return data_[i]; }
  const T& operator[](Index i) const { return data_[i]; }
  void fill(const T& value) { std::fill_n(data_, size_, value); }

 private:
  T* data_ = nullptr;
  Index size_ = 0;
};

}  // namespace eigenforge
