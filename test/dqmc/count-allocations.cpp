// Preloaded by allocation.test.mjs: prints how often the addon itself called operator new.
#include <link.h>

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <new>

namespace {

std::atomic<long> allocations{0};

int count_if_in_addon(dl_phdr_info* library, std::size_t /*size*/, void* caller) {
  if (std::strstr(library->dlpi_name, ".node") == nullptr) return 0;
  const auto offset = reinterpret_cast<ElfW(Addr)>(caller) - library->dlpi_addr;
  for (int i = 0; i < library->dlpi_phnum; ++i) {
    const ElfW(Phdr) & segment = library->dlpi_phdr[i];
    if (segment.p_type == PT_LOAD && offset - segment.p_vaddr < segment.p_memsz) ++allocations;
  }
  return 1;
}

void count(void* caller) { dl_iterate_phdr(count_if_in_addon, caller); }

__attribute__((destructor)) void report() { std::printf("%ld\n", allocations.load()); }

}  // namespace

void* operator new(std::size_t size) {
  count(__builtin_return_address(0));
  return std::malloc(size);
}

void* operator new(std::size_t size, std::align_val_t alignment,
                   const std::nothrow_t& /*tag*/) noexcept {
  count(__builtin_return_address(0));
  void* memory = nullptr;
  return posix_memalign(&memory, static_cast<std::size_t>(alignment), size) == 0 ? memory : nullptr;
}
