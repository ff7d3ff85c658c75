// Cuts a sheet's cells into triangles of a few pixels, and fills those by scan lines.

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "slabflow/output/report/sheet.h"
#include "slabflow/support/assertion.h"
#include "slabflow/support/quadrature.h"
#include "slabflow/support/ranks.h"

namespace slabflow::output::report {
namespace {

/// Evaluates cells' polynomials on equally spaced points, one direction at a time.
class Resampler {
 public:
  Resampler(int dim, int degree) : dim_(dim), line_(degree + 1) {}

  /// (parts + 1)^dim nodes, lexicographic; valid until the next call.
  const std::vector<Node>& operator()(const std::vector<Node>& nodes, std::size_t parts) {
    if (parts + 1 == line_) return nodes;
    const std::vector<float>& weights = lagrange_values(parts);
    result_ = nodes;
    std::size_t stride = 1;
    for (int d = 0; d < dim_; ++d, stride *= parts + 1) {
      source_.swap(result_);
      result_.clear();
      for (std::size_t block = 0; block < source_.size(); block += stride * line_)
        for (std::size_t point = 0; point <= parts; ++point)
          for (std::size_t offset = block; offset < block + stride; ++offset) {
            Node sum{};
            for (std::size_t i = 0; i < line_; ++i)
              for (std::size_t c = 0; c < sum.size(); ++c)
                sum[c] += weights[point * line_ + i] * source_[offset + i * stride][c];
            result_.push_back(sum);
          }
    }
    return result_;
  }

 private:
  const std::vector<float>& lagrange_values(std::size_t parts) {
    if (tables_.size() <= parts) tables_.resize(parts + 1);
    std::vector<float>& table = tables_[parts];
    if (!table.empty()) return table;
    std::vector<double> nodes(line_);
    std::iota(nodes.begin(), nodes.end(), 0.);
    for (std::size_t point = 0; point <= parts; ++point)
      for (const double value : lagrange(nodes, double(point * (line_ - 1)) / double(parts)))
        table.push_back(static_cast<float>(value));
    return table;
  }

  int dim_;
  std::size_t line_;
  std::vector<std::vector<float>> tables_;
  std::vector<Node> source_, result_;
};

class Raster {
 public:
  Raster(int width, int height, std::size_t layers)
      : width_(width),
        height_(height),
        layers_(layers),
        owners_(std::size_t(width) * height, nobody),
        planes_(owners_.size() * (1 + layers)) {}

  /// Fills the pixels whose centres lie in the triangle, so neighbours leave no gap.
  void fill(const Node* a, const Node* b, const Node* c, std::uint32_t cell) {
    if ((*a)[1] > (*b)[1]) std::swap(a, b);
    if ((*b)[1] > (*c)[1]) std::swap(b, c);
    if ((*a)[1] > (*b)[1]) std::swap(a, b);
    const int end_row = first_centre((*c)[1], height_);
    for (int row = first_centre((*a)[1], height_); row < end_row; ++row) {
      const float y = float(row) + 0.5F;
      const Node one = crossing(*a, *c, 1, y);
      const Node other = y < (*b)[1] ? crossing(*a, *b, 1, y) : crossing(*b, *c, 1, y);
      one[0] < other[0] ? fill_row(row, one, other, cell) : fill_row(row, other, one, cell);
    }
  }

  /// The point between `a` and `b` at which entry `d` equals `level`.
  static Node crossing(const Node& a, const Node& b, int d, float level) {
    const float share = (level - a[d]) / (b[d] - a[d]);
    Node node;
    for (std::size_t c = 0; c < node.size(); ++c) node[c] = a[c] + share * (b[c] - a[c]);
    return node;
  }

  std::vector<std::uint8_t> finish(const std::vector<std::uint8_t>& fineness) {
    for (int row = 0; row < height_; ++row)
      for (int column = 0; column < width_; ++column) {
        const std::size_t pixel = std::size_t(row) * width_ + column;
        const std::uint32_t cell = owners_[pixel];
        if (cell == nobody) continue;
        const bool on_edge = (column + 1 < width_ && owners_[pixel + 1] != cell) ||
                             (row + 1 < height_ && owners_[pixel + width_] != cell);
        planes_[pixel] = static_cast<std::uint8_t>(1 + 2 * fineness[cell] + (on_edge ? 1 : 0));
      }
    if (ranks::count() > 1) combine_ranks();
    return std::move(planes_);
  }

 private:
  static constexpr std::uint32_t nobody = std::numeric_limits<std::uint32_t>::max();

  /// The first of `size` pixels whose centre is not before `place`.
  static int first_centre(float place, int size) {
    const float shifted = std::min(float(size), std::max(0.F, place - 0.5F));
    const int whole = static_cast<int>(shifted);
    return float(whole) < shifted ? whole + 1 : whole;
  }

  void fill_row(int row, const Node& left, const Node& right, std::uint32_t cell) {
    const int end = first_centre(right[0], width_);
    for (int column = first_centre(left[0], width_); column < end; ++column) {
      const std::size_t pixel = std::size_t(row) * width_ + column;
      const Node node = crossing(left, right, 0, float(column) + 0.5F);
      owners_[pixel] = cell;
      for (std::size_t layer = 0; layer < layers_; ++layer)
        planes_[(1 + layer) * owners_.size() + pixel] = to_byte(node[first_layer + layer]);
    }
  }

  /// A pixel's bytes travel as one number, so they all come from one rank.
  void combine_ranks() {
    const std::size_t pixels = owners_.size();
    std::vector<double> packed(pixels);
    for (std::size_t plane = 0; plane <= layers_; ++plane)
      for (std::size_t pixel = 0; pixel < pixels; ++pixel)
        packed[pixel] = 256 * packed[pixel] + planes_[plane * pixels + pixel];
    ranks::max(packed.data(), pixels);
    for (std::size_t plane = 0; plane <= layers_; ++plane)
      for (std::size_t pixel = 0; pixel < pixels; ++pixel)
        planes_[plane * pixels + pixel] = static_cast<std::uint8_t>(
            static_cast<std::uint64_t>(packed[pixel]) >> (8 * (layers_ - plane)));
  }

  int width_, height_;
  std::size_t layers_;
  std::vector<std::uint32_t> owners_;
  std::vector<std::uint8_t> planes_;
};

void fill_quadrilateral(Raster& raster, const std::vector<Node>& nodes, std::size_t parts,
                        std::uint32_t cell) {
  const std::size_t line = parts + 1;
  for (std::size_t j = 0; j < parts; ++j)
    for (std::size_t i = 0; i < parts; ++i) {
      const Node* corner = &nodes[i + j * line];
      raster.fill(corner, corner + 1, corner + line + 1, cell);
      raster.fill(corner, corner + line, corner + line + 1, cell);
    }
}

void fill_tetrahedron_slice(Raster& raster, std::array<const Node*, 4> corners,
                            std::uint32_t cell) {
  const auto above = std::partition(corners.begin(), corners.end(),
                                    [](const Node* corner) { return (*corner)[2] <= 0; });
  // Three or four edges cross the slice; in this order they form a strip of triangles.
  std::array<Node, 4> strip;
  std::size_t size = 0;
  for (auto low = corners.begin(); low != above; ++low)
    for (auto high = above; high != corners.end(); ++high)
      strip[size++] = Raster::crossing(**low, **high, 2, 0);
  for (std::size_t i = 0; i + 2 < size; ++i)
    raster.fill(&strip[i], &strip[i + 1], &strip[i + 2], cell);
}

void fill_hexahedron_slice(Raster& raster, const std::vector<Node>& nodes, std::size_t parts,
                           std::uint32_t cell) {
  const std::size_t line = parts + 1;
  const std::array<std::size_t, 3> steps = {1, line, line * line};
  const std::size_t diagonal = steps[0] + steps[1] + steps[2];
  for (std::size_t k = 0; k < parts; ++k)
    for (std::size_t j = 0; j < parts; ++j)
      for (std::size_t i = 0; i < parts; ++i) {
        const Node* corner = &nodes[i + line * (j + line * k)];
        int below = int((*corner)[2] <= 0) + int(corner[diagonal][2] <= 0);
        for (const std::size_t step : steps)
          below += int(corner[step][2] <= 0) + int(corner[diagonal - step][2] <= 0);
        if (below == 0 || below == 8) continue;
        // The six paths along edges to the opposite corner span tetrahedra that tile the box.
        for (const std::size_t first : steps)
          for (const std::size_t second : steps)
            if (first != second)
              fill_tetrahedron_slice(
                  raster, {corner, corner + first, corner + first + second, corner + diagonal},
                  cell);
      }
}

/// Into how many parts a direction is cut, for nodes in pixels.
std::size_t subdivisions(const std::vector<Node>& nodes, int dim) {
  float size = 0;
  for (const Node& node : nodes)
    for (int d = 0; d < 2; ++d) size = std::max(size, std::abs(node[d] - nodes.front()[d]));
  const float pixels_per_part = dim == 2 ? 5 : 8;
  const float most_parts = dim == 2 ? 64 : 12;
  return 1 + static_cast<std::size_t>(std::min(most_parts - 1, size / pixels_per_part));
}

}  // namespace

std::vector<std::uint8_t> rasterise(const Sheet& sheet, int width, int height) {
  SLABFLOW_ASSERT(width > 0 && height > 0);
  SLABFLOW_ASSERT(sheet.nodes.size() == sheet.fineness.size() * sheet.nodes_per_cell());
  Raster raster(width, height, sheet.layers.size());
  Resampler resample(sheet.dim, sheet.degree);
  std::vector<Node> nodes(sheet.nodes_per_cell());
  for (std::uint32_t cell = 0; cell < sheet.fineness.size(); ++cell) {
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      nodes[i] = sheet.nodes[cell * nodes.size() + i];
      nodes[i][0] *= float(width);
      nodes[i][1] *= float(height);
    }
    const std::size_t parts = subdivisions(nodes, sheet.dim);
    (sheet.dim == 2 ? fill_quadrilateral : fill_hexahedron_slice)(raster, resample(nodes, parts),
                                                                  parts, cell);
  }
  return raster.finish(sheet.fineness);
}

}  // namespace slabflow::output::report
