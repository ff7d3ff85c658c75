#include "slabflow/formula/kernel.h"

#include <cstdlib>
#include <utility>

// ThreadSanitizer is not yet set up when the loader chooses among the clones.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_THREAD__)
#define SLABFLOW_FOR_EACH_PROCESSOR [[gnu::target_clones("avx512f", "avx2", "default")]]
#if __GLIBC_PREREQ(2, 35)
// glibc has vector versions of these, but declares them only under -ffast-math.
#define SLABFLOW_VECTORISED(function) \
  extern "C" [[gnu::simd("notinbranch")]] double function noexcept
SLABFLOW_VECTORISED(exp(double));
SLABFLOW_VECTORISED(log(double));
SLABFLOW_VECTORISED(log2(double));
SLABFLOW_VECTORISED(log10(double));
SLABFLOW_VECTORISED(sin(double));
SLABFLOW_VECTORISED(cos(double));
SLABFLOW_VECTORISED(tan(double));
SLABFLOW_VECTORISED(asin(double));
SLABFLOW_VECTORISED(acos(double));
SLABFLOW_VECTORISED(atan(double));
SLABFLOW_VECTORISED(sinh(double));
SLABFLOW_VECTORISED(cosh(double));
SLABFLOW_VECTORISED(tanh(double));
SLABFLOW_VECTORISED(asinh(double));
SLABFLOW_VECTORISED(acosh(double));
SLABFLOW_VECTORISED(atanh(double));
SLABFLOW_VECTORISED(erf(double));
SLABFLOW_VECTORISED(erfc(double));
SLABFLOW_VECTORISED(pow(double, double));
SLABFLOW_VECTORISED(atan2(double, double));
#endif
#else
#define SLABFLOW_FOR_EACH_PROCESSOR
#endif

#include "slabflow/formula/table.h"

namespace slabflow::formula {
namespace {

// Everything here is inlined into `run`, and so compiled once for each of its clones.

struct Stream {
  const Pack* pack;
  std::size_t stride;
};

template <Op op>
[[gnu::always_inline]] inline void apply_to_pack(Pack& result, const Pack& a, const Pack& b,
                                                 const Pack& c) {
#pragma omp simd
  for (std::size_t i = 0; i < pack_size; ++i) {
    result.lane[i] = apply(op, a.lane[i], b.lane[i], c.lane[i]);
  }
}

/// Most of a narrow peak underflows, where the library's exp is ten times slower.
template <>
[[gnu::always_inline]] inline void apply_to_pack<Op::exp>(Pack& result, const Pack& a,
                                                          const Pack& /*b*/, const Pack& /*c*/) {
  constexpr double underflow = -746;
  Pack safe;
#pragma omp simd
  for (std::size_t i = 0; i < pack_size; ++i) safe.lane[i] = a.lane[i] < underflow ? 0 : a.lane[i];
#pragma omp simd
  for (std::size_t i = 0; i < pack_size; ++i) {
    result.lane[i] = apply(Op::exp, safe.lane[i]) * (a.lane[i] < underflow ? 0.0 : 1.0);
  }
}

/// The same products as `integer_power`, with the loop over the lanes innermost.
template <>
[[gnu::always_inline]] inline void apply_to_pack<Op::integer_power>(Pack& result, const Pack& a,
                                                                    const Pack& b, const Pack& c) {
  static constexpr Pack one{{1, 1, 1, 1, 1, 1, 1, 1}};
  const int exponent = static_cast<int>(b.lane[0]);
  Pack base;
  apply_to_pack<Op::multiply>(base, one, a, c);
  apply_to_pack<Op::multiply>(result, one, one, c);
  for (int bits = std::abs(exponent); bits != 0; bits /= 2) {
    if (bits % 2 != 0) apply_to_pack<Op::multiply>(result, result, base, c);
    apply_to_pack<Op::square>(base, base, b, c);
  }
  if (exponent < 0) apply_to_pack<Op::divide>(result, one, result, c);
}

template <Op op>
[[gnu::always_inline]] inline bool apply_if(Op wanted, Pack* result, std::size_t n_packs, Stream a,
                                            Stream b, Stream c) {
  if (wanted != op) return false;
  for (const Pack* end = result + n_packs; result != end; ++result) {
    apply_to_pack<op>(*result, *a.pack, *b.pack, *c.pack);
    a.pack += a.stride;
    b.pack += b.stride;
    c.pack += c.stride;
  }
  return true;
}

void look_up(const Table& table, Pack* result, std::size_t n_packs, Stream a, Stream b, Stream c) {
  for (std::size_t p = 0; p < n_packs; ++p) {
    for (std::size_t i = 0; i < pack_size; ++i) {
      result[p].lane[i] = table(a.pack[p * a.stride].lane[i], b.pack[p * b.stride].lane[i],
                                c.pack[p * c.stride].lane[i]);
    }
  }
}

/// A switch over all operations but tables.
template <std::size_t... ops>
[[gnu::always_inline]] inline bool dispatch(std::index_sequence<ops...> /*all*/, Op op,
                                            Pack* result, std::size_t n_packs, Stream a, Stream b,
                                            Stream c) {
  return (apply_if<static_cast<Op>(ops)>(op, result, n_packs, a, b, c) || ...);
}

}  // namespace

SLABFLOW_FOR_EACH_PROCESSOR
void run(const std::vector<Instruction>& instructions, Pack* registers, const Pack* uniforms,
         std::size_t n_packs) {
  constexpr std::make_index_sequence<static_cast<std::size_t>(Op::select) + 1> all_operations;
  const auto stream = [&](const Operand& operand) {
    return Stream{(operand.stride != 0 ? registers : uniforms) + operand.offset, operand.stride};
  };
  for (const Instruction& instruction : instructions) {
    const auto& [a, b, c] = instruction.operands;
    Pack* result = registers + instruction.result;
    if (instruction.op == Op::table) {
      look_up(*instruction.table, result, n_packs, stream(a), stream(b), stream(c));
    } else {
      dispatch(all_operations, instruction.op, result, n_packs, stream(a), stream(b), stream(c));
    }
  }
}

}  // namespace slabflow::formula
