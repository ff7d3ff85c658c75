#pragma once

#include <cstddef>
#include <memory>
#include <vector>

/// Page faults on the large arrays of each slab would cost about as much as filling them.
namespace slabflow::memory {

/// Lets the allocator keep what a slab frees for the next one.
void keep_freed_pages();
/// For when many arrays have been freed whose sizes will not come again.
void return_freed_pages();

/// Reserves room, in huge pages where the system offers them.
void reserve(std::vector<double>& array, std::size_t size);
std::vector<double> zeros(std::size_t size);

using Array = std::unique_ptr<double[]>;  // NOLINT(modernize-avoid-c-arrays)
/// The same without values, so that each thread touches its own pages first.
Array uninitialised(std::size_t size);

}  // namespace slabflow::memory
