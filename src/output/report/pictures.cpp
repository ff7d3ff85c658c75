// Chooses the times to picture, and keeps the pictures within their share of the report.

#include <algorithm>
#include <cmath>

#include "slabflow/output/files.h"
#include "slabflow/output/report.h"
#include "slabflow/output/report/json_text.h"
#include "slabflow/output/report/page_data.h"
#include "slabflow/output/report/sheet.h"
#include "slabflow/output/report/thinning.h"
#include "slabflow/support/interrupt.h"
#include "slabflow/support/ranks.h"
#include "slabflow/support/threads.h"

namespace slabflow::output {
namespace {

using namespace report;
using adapt::Part;

constexpr std::size_t most_frames = 33;

/// Time 0 and slab ends, spread evenly over the mean of time and slab number: short events, where
/// slabs gather, get frames, and so do quiet stretches.
std::vector<double> frame_times(const std::vector<double>& ends) {
  std::vector<double> times = {0};
  const auto slabs = static_cast<double>(ends.size());
  double last_frame = 0;
  for (std::size_t i = 0; i < ends.size(); ++i) {
    const double progress = (ends[i] / ends.back() + double(i + 1) / slabs) / 2;
    const double frame = std::floor(progress * (most_frames - 1));
    if (ends.size() < most_frames || frame > last_frame) times.push_back(ends[i]);
    last_frame = frame;
  }
  return times;
}

/// As many of the frames as fit, evenly spread. One always does.
std::string fitting_frames(const std::vector<std::string>& frames) {
  constexpr std::size_t room = most_picture_bytes - 1000;
  for (std::size_t count = frames.size();; --count) {
    std::vector<std::string> kept;
    for (const std::size_t i : spread(frames.size(), count)) kept.push_back(frames[i]);
    std::string text = json_array(kept);
    if (text.size() <= room || count == 1) return text;
  }
}

std::string view_text(const View& view, int dim) {
  std::vector<std::string> axes;
  axes.reserve(dim);
  for (int d = 0; d < dim; ++d)
    axes.push_back(json_object({{"name", json_string(std::string(1, "xyz"[view.axes[d]]))},
                                {"lower", json_number(view.lower[d])},
                                {"extent", json_number(view.extent[d])}}));
  return json_object({{"axes", json_array(axes)}, {"aspect", json_number(view.aspect)}});
}

void drop_velocity(adapt::Snapshot& snapshot) {
  auto& fields = snapshot.node_fields;
  fields.erase(std::remove_if(fields.begin(), fields.end(),
                              [](const auto& field) { return field.name == "velocity"; }),
               fields.end());
}

}  // namespace

void write_pictures(const std::filesystem::path& folder, const problem::Problem& problem,
                    const adapt::Solution& solution) {
  std::vector<Part> parts;
  for (const Part part : {Part::transport, Part::flow})
    if (!solution.slab_ends(part).empty()) parts.push_back(part);
  if (parts.empty()) return;
  const View view(problem.mesh);
  const std::vector<double> times =
      problem.is_steady() ? std::vector{0.} : frame_times(solution.slab_ends(parts.front()));

  std::vector<std::vector<Sheet>> sheets(times.size());
  std::vector<std::string> frames(times.size());
  std::size_t taken = 0;
  const auto take = [&](std::size_t i) {
    if (i > taken || (i > 0 && ranks::any(interrupt::requested()))) return;
    for (const Part part : parts) {
      adapt::Snapshot snapshot = solution.snapshot(part, times[i]);
      // A computed flow is pictured on its own mesh.
      if (part != parts.back()) drop_velocity(snapshot);
      sheets[i].push_back(make_sheet(snapshot, view));
    }
    ++taken;
  };
  const auto store = [&](std::size_t i) {
    const std::vector<Sheet> own = std::move(sheets[i]);
    JsonMembers frame = {{"time", json_number(times[i])}};
    for (std::size_t p = 0; p < own.size(); ++p)
      frame.emplace_back(parts[p] == Part::flow ? "flow" : "transport", encode(own[p], view));
    frames[i] = json_object(frame);
  };
  threads::pipeline(times.size(), 4, {{true, take}, {false, store}});
  frames.resize(taken);

  if (ranks::is_first())
    write_file(folder / pictures_file, json_object({{"format", json_number(pictures_format)},
                                                    {"view", view_text(view, problem.dim)},
                                                    {"frames", fitting_frames(frames)}}));
}

}  // namespace slabflow::output
