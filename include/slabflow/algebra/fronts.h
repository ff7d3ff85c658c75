#pragma once

#include <complex>

#include "slabflow/algebra/assembly_tree.h"

/// The dense arithmetic of the multifrontal factorisation.
namespace slabflow::algebra {

constexpr int widest_panel = 32;

/// Eliminates the first `pivots` unknowns of a square front, stored by rows. Their rows and columns
/// become U and L, with 1 / U_ii on the diagonal, and the rest becomes the Schur complement.
/// It needs room for size * widest_panel more numbers after the front.
void eliminate(double* front, int size, int pivots);
void eliminate(std::complex<double>* front, int size, int pivots);

/// x = (L U)^-1 x, with the factors of all fronts. `x` is in the order of elimination, and
/// `gathered` is room for as many numbers.
void substitute(const AssemblyTree& tree, const double* factors, double* x, double* gathered);
void substitute(const AssemblyTree& tree, const std::complex<double>* factors,
                std::complex<double>* x, std::complex<double>* gathered);

}  // namespace slabflow::algebra
