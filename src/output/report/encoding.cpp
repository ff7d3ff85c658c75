// Packs a sheet into text that the page unpacks with the browser's own inflater.

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <new>

#include "slabflow/output/report/json_text.h"
#include "slabflow/output/report/sheet.h"
#include "slabflow/support/ranks.h"

namespace slabflow::output::report {
namespace {

using Bytes = std::vector<std::uint8_t>;

/// Up to here, nodes take less room and time than pixels, and stay sharp on any screen.
constexpr std::size_t most_nodes = 40'000;
constexpr double fewest_pixels = 60'000;
constexpr double most_pixels = 220'000;
constexpr double pixels_per_cell = 400;

Bytes deflated(Bytes bytes, int strategy) {
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS, 8, strategy) != Z_OK)
    throw std::bad_alloc();
  Bytes result(deflateBound(&stream, bytes.size()));
  stream.next_in = bytes.data();
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = result.data();
  stream.avail_out = static_cast<uInt>(result.size());
  deflate(&stream, Z_FINISH);
  result.resize(stream.total_out);
  deflateEnd(&stream);
  return result;
}

std::string base64(Bytes bytes) {
  const std::size_t padding = (3 - bytes.size() % 3) % 3;
  bytes.resize(bytes.size() + padding);
  std::string text(bytes.size() / 3 * 4, '=');
  for (std::size_t group = 0; group < bytes.size() / 3; ++group) {
    const unsigned bits = bytes[3 * group] << 16 | bytes[3 * group + 1] << 8 | bytes[3 * group + 2];
    for (std::size_t i = 0; i < 4; ++i)
      text[4 * group + i] = base64_digits[bits >> (18 - 6 * i) & 63];
  }
  return text.replace(text.size() - padding, padding, padding, '=');
}

/// Differences from the byte `stride` before, the row above or the cell before, are mostly small.
std::string packed(Bytes bytes, std::size_t stride, int strategy) {
  for (std::size_t i = bytes.size(); i-- > stride;) bytes[i] -= bytes[i - stride];
  return '"' + base64(deflated(std::move(bytes), strategy)) + '"';
}

/// Planes of a byte a node: x and y, each as a high and a low byte, then each layer. Then fineness.
Bytes cell_bytes(const Sheet& sheet) {
  const std::size_t size = sheet.nodes.size();
  Bytes bytes((4 + sheet.layers.size()) * size);
  for (std::size_t i = 0; i < size; ++i) {
    const Node& node = sheet.nodes[i];
    for (std::size_t d = 0; d < 2; ++d) {
      const long place = std::lrint(32768 * std::clamp(node[d], 0.F, 1.F));
      bytes[2 * d * size + i] = static_cast<std::uint8_t>(place >> 8);
      bytes[(2 * d + 1) * size + i] = static_cast<std::uint8_t>(place);
    }
    for (std::size_t layer = 0; layer < sheet.layers.size(); ++layer)
      bytes[(4 + layer) * size + i] = to_byte(node[first_layer + layer]);
  }
  bytes.insert(bytes.end(), sheet.fineness.begin(), sheet.fineness.end());
  return bytes;
}

}  // namespace

std::string encode(const Sheet& sheet, const View& view) {
  std::vector<std::string> layers;
  layers.reserve(sheet.layers.size());
  for (const Layer& layer : sheet.layers)
    layers.push_back(json_object({{"name", json_string(layer.name)},
                                  {"minimum", json_number(layer.minimum)},
                                  {"maximum", json_number(layer.maximum)}}));
  const double cells = ranks::sum(static_cast<double>(sheet.fineness.size()));
  double coarsest = 126;
  double finest = 0;
  for (const double fineness : sheet.fineness) {
    coarsest = std::min(coarsest, fineness);
    finest = std::max(finest, fineness);
  }
  JsonMembers members = {{"layers", json_array(layers)}, {"cells", json_number(cells)}};
  members.emplace_back("coarsest", json_number(ranks::min(coarsest)));
  members.emplace_back("finest", json_number(ranks::max(finest)));

  if (sheet.dim == 2 && ranks::count() == 1 && sheet.nodes.size() <= most_nodes) {
    members.emplace_back("degree", json_number(sheet.degree));
    members.emplace_back("data",
                         packed(cell_bytes(sheet), sheet.nodes_per_cell(), Z_DEFAULT_STRATEGY));
    return json_object(members);
  }
  const double pixels = std::clamp(pixels_per_cell * cells, fewest_pixels, most_pixels);
  // Multiples of 8 keep the main lines of a halved mesh off pixel centres, where they would fray.
  const int width = 8 * static_cast<int>(std::lround(std::sqrt(pixels * view.aspect) / 8));
  const int height = 8 * static_cast<int>(std::lround(width / view.aspect / 8));
  Bytes planes = rasterise(sheet, width, height);
  members.emplace_back("width", json_number(width));
  members.emplace_back("height", json_number(height));
  if (ranks::is_first()) members.emplace_back("data", packed(std::move(planes), width, Z_RLE));
  return json_object(members);
}

}  // namespace slabflow::output::report
