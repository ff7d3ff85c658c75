#include "slabflow/support/memory.h"

#include <malloc.h>
#include <sys/mman.h>

#include <memory>

namespace slabflow::memory {

void keep_freed_pages() {
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 48 << 20);
  mallopt(M_TOP_PAD, 16 << 20);
}

void return_freed_pages() { malloc_trim(0); }

namespace {

void ask_for_huge_pages(void* start, std::size_t size) {
  constexpr std::size_t huge_page = 2 << 20;
  std::size_t bytes = size * sizeof(double);
  if (std::align(huge_page, huge_page, start, bytes) != nullptr)
    madvise(start, bytes - bytes % huge_page, MADV_HUGEPAGE);
}

}  // namespace

void reserve(std::vector<double>& array, std::size_t size) {
  array.reserve(size);
  ask_for_huge_pages(array.data(), size);
}

Array uninitialised(std::size_t size) {
  Array array(new double[size]);
  ask_for_huge_pages(array.get(), size);
  return array;
}

std::vector<double> zeros(std::size_t size) {
  std::vector<double> array;
  reserve(array, size);
  array.resize(size);
  return array;
}

}  // namespace slabflow::memory
