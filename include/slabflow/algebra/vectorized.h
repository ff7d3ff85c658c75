#pragma once

/// Compiles a function for AVX2 with FMA as well; the processor chooses when the program starts.
#if defined(__x86_64__) && !defined(__clang__) && __GNUC__ >= 12 && !defined(__SANITIZE_ADDRESS__)
#define SLABFLOW_VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define SLABFLOW_VECTORISED
#endif
/// For the helpers of such a function, which must be compiled into each of its versions.
#define SLABFLOW_INLINE inline __attribute__((always_inline))

namespace slabflow::algebra {

/// Four numbers in one vector register: four cells in a kernel, four time nodes in a solver.
struct VectorizedDouble {
  static constexpr int count = 4;
  // NOLINTNEXTLINE(modernize-use-using): only a typedef can lower the alignment
  typedef double Native __attribute__((vector_size(count * sizeof(double)), aligned(8)));

  // NOLINTNEXTLINE(modernize-use-equals-default): arrays are not to be zeroed
  SLABFLOW_INLINE VectorizedDouble() {}
  // NOLINTNEXTLINE(google-explicit-constructor)
  SLABFLOW_INLINE VectorizedDouble(double value) : native{value, value, value, value} {}

  SLABFLOW_INLINE double operator[](int lane) const {
    return reinterpret_cast<const double*>(this)[lane];
  }
  SLABFLOW_INLINE double& operator[](int lane) { return reinterpret_cast<double*>(this)[lane]; }

  SLABFLOW_INLINE VectorizedDouble& operator+=(const VectorizedDouble& other) {
    native += other.native;
    return *this;
  }
  SLABFLOW_INLINE VectorizedDouble& operator-=(const VectorizedDouble& other) {
    native -= other.native;
    return *this;
  }

  Native native;
};

SLABFLOW_INLINE VectorizedDouble operator+(const VectorizedDouble& a, const VectorizedDouble& b) {
  VectorizedDouble result;
  result.native = a.native + b.native;
  return result;
}

SLABFLOW_INLINE VectorizedDouble operator-(const VectorizedDouble& a, const VectorizedDouble& b) {
  VectorizedDouble result;
  result.native = a.native - b.native;
  return result;
}

SLABFLOW_INLINE VectorizedDouble operator*(const VectorizedDouble& a, const VectorizedDouble& b) {
  VectorizedDouble result;
  result.native = a.native * b.native;
  return result;
}

SLABFLOW_INLINE VectorizedDouble operator/(const VectorizedDouble& a, const VectorizedDouble& b) {
  VectorizedDouble result;
  result.native = a.native / b.native;
  return result;
}

}  // namespace slabflow::algebra
