#include "slabflow/problem/mesh/regions.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "slabflow/formula/program.h"
#include "slabflow/formula/substitution.h"
#include "slabflow/problem/case/text.h"
#include "slabflow/problem/mesh/chart.h"
#include "slabflow/problem/mesh/names.h"
#include "slabflow/support/plain_text.h"

namespace slabflow::problem::mesh {
namespace {

using case_file::excerpt;
using formula::Zone;

/// Moves each cell to the zone that `zone_of(cell)` gives.
template <typename Function>
void regroup(CoarseMesh& mesh, const Function& zone_of) {
  std::map<Zone, unsigned> numbers;
  std::vector<Zone> zones;
  for (CoarseCell& cell : mesh.cells) {
    const auto [place, is_new] = numbers.try_emplace(zone_of(cell), zones.size());
    if (is_new) zones.push_back(place->first);
    cell.zone = place->second;
  }
  mesh.zones = std::move(zones);
}

void add_groups(CoarseMesh& mesh) {
  std::map<unsigned, std::string> keys;
  for (const CoarseCell& cell : mesh.cells)
    for (const unsigned id : cell.group_ids) keys[id];
  if (keys.empty()) return;
  for (const MeshGroup& group : mesh.groups) {
    // A name that is another group's number would hide that group.
    if (group.dim == mesh.dim && keys.count(group.id) > 0 && !parse_integer(group.name))
      keys[group.id] = group.name;
  }
  for (auto& [id, key] : keys) key = mesh.regions.emplace_back(MeshRegion{key, id}).key();
  // UCD's material 0 stands among the others.
  if (std::any_of(mesh.cells.begin(), mesh.cells.end(),
                  [](const CoarseCell& cell) { return cell.group_ids.empty(); }))
    mesh.regions.insert(mesh.regions.begin(), {"", 0});
  regroup(mesh, [&](const CoarseCell& cell) {
    Zone zone;
    for (const unsigned id : cell.group_ids) zone.insert({keys.at(id), std::to_string(id)});
    return zone.empty() ? Zone{"0"} : zone;
  });
}

std::string advice_for(const CoarseMesh& mesh, const MeshDescription& description,
                       const std::string& name) {
  for (const auto& later : description.regions)
    if (is_among(name, {later.name}))
      return " Mesh/Regions names it only later; move that line up.";
  for (const MeshGroup& group : mesh.groups) {
    if (!is_among(name, {group.name})) continue;
    if (has_lost_its_groups(mesh)) return fmt::format(" The file names it, but {}", lost_groups);
    if (group.dim == mesh.dim)
      return " The file names it, but no cell carries it; check what the group selects.";
    constexpr std::array kinds{"points", "curves", "surfaces", "volumes"};
    return fmt::format(" That is a group of {}, and a region in {}D needs a Physical {}.",
                       kinds[group.dim], mesh.dim, mesh.dim == 2 ? "Surface" : "Volume");
  }
  std::vector<std::string> names;
  for (const MeshRegion& region : mesh.regions)
    if (!region.name.empty()) names.push_back(region.name);
  const std::string near = case_file::suggestion(name, names);
  return near.empty() ? " Name one in Mesh/Regions, or as a physical group of the mesh file."
                      : near;
}

[[noreturn]] void refuse(const CoarseMesh& mesh, const MeshDescription& description,
                         const RegionUse& use) {
  constexpr std::size_t most_shown = 40;
  std::vector<std::string> labels;
  for (const MeshRegion& region : mesh.regions)
    if (labels.size() < most_shown) labels.push_back(label_of(region));
  if (mesh.regions.size() > most_shown) labels.emplace_back("...");
  throw InputError(
      use.origin,
      fmt::format("{}: the mesh has no region {}.{} {}", use.key, excerpt(use.name),
                  advice_for(mesh, description, use.name),
                  labels.empty() ? "It has no regions."
                                 : fmt::format("It has: {}.", fmt::join(labels, ", "))));
}

/// Adds the name as it is spelled to the zones of its region. Letter case counts only where it
/// tells regions apart.
void resolve(CoarseMesh& mesh, const MeshDescription& description, const RegionUse& use) {
  Zone keys;
  for (const MeshRegion& region : mesh.regions) {
    if (region.key() == use.name) return;
    if (region.id && spells_id(use.name, *region.id)) keys.insert(std::to_string(*region.id));
    if (!region.name.empty() && is_among(use.name, {region.name})) keys.insert(region.name);
  }
  if (keys.empty()) refuse(mesh, description, use);
  if (keys.size() > 1) {
    throw InputError(use.origin,
                     fmt::format("{}: the region {} may be {}. Spell it as one of them.", use.key,
                                 excerpt(use.name), fmt::join(keys, " or ")));
  }
  for (Zone& zone : mesh.zones)
    if (zone.count(*keys.begin()) > 0) zone.insert(use.name);
}

double value_at(const formula::Program& program, const Point& point) {
  const double time = 0;
  double value = 0;
  program.evaluate({&point[0], &point[1], &point[2]}, 1, &time, 1, &value);
  return value;
}

void add_named_region(CoarseMesh& mesh, const MeshDescription& description,
                      const MeshDescription::NamedRegion& named) {
  const std::string key = "Mesh/Regions/" + named.name;
  for (const MeshRegion& region : mesh.regions) {
    if (!is_among(named.name, {region.name}) && !(region.id && spells_id(named.name, *region.id)))
      continue;
    throw InputError(named.origin,
                     fmt::format("{} has the name of the mesh's own region {}. Choose another "
                                 "name, or remove this line to use that one.",
                                 key, label_of(region)));
  }
  for (const std::string& name : formula::regions_in({named.condition}))
    resolve(mesh, description, {name, key, named.origin});
  const formula::Program condition({named.condition});
  ChartSampler centers(mesh.dim, cell_center(mesh.dim));
  regroup(mesh, [&](const CoarseCell& cell) {
    Zone zone = mesh.zones[cell.zone];
    const Point center = centers.positions(cell).front();
    const double value = value_at(condition.within(zone), center);
    if (std::isnan(value)) {
      throw InputError(named.origin,
                       fmt::format("{} is not a number at {}. Change the formula so that it has a "
                                   "value at the centre of every cell.",
                                   key, to_text(center, mesh.dim)));
    }
    if (value != 0) zone.insert(named.name);
    return zone;
  });
  mesh.regions.push_back({named.name, std::nullopt});
}

/// The cells in which the formula does not hold, or fail, throughout.
std::vector<unsigned> cut_cells(const CoarseMesh& mesh, const MeshDescription::NamedRegion& named) {
  const formula::Program condition({named.condition});
  // Well inside, so that faces which only approximate a curved border do not count.
  ChartSampler sampler(mesh.dim, cell_grid(mesh.dim, {0.05, 0.5, 0.95}));
  std::vector<unsigned> cut;
  for (unsigned c = 0; c < mesh.cells.size(); ++c) {
    const Zone& zone = mesh.zone_of(c);
    const bool is_in = zone.count(named.name) > 0;
    const std::vector<Point> points = sampler.positions(mesh.cells[c]);
    if (std::any_of(points.begin(), points.end(), [&](const Point& point) {
          return (value_at(condition.within(zone), point) != 0) != is_in;
        }))
      cut.push_back(c);
  }
  return cut;
}

}  // namespace

std::string label_of(const MeshRegion& region) {
  if (!region.id) return region.name;
  return region.name.empty() ? fmt::format("id {}", *region.id)
                             : fmt::format("{} (id {})", region.name, *region.id);
}

std::size_t cells_in(const CoarseMesh& mesh, const std::string& name) {
  return std::count_if(mesh.cells.begin(), mesh.cells.end(), [&](const CoarseCell& cell) {
    return mesh.zones[cell.zone].count(name) > 0;
  });
}

void find_regions(CoarseMesh& mesh, const MeshDescription& description) {
  // Some generators number their cells unasked, which is of no interest unless a formula asks.
  const auto is_id = [](const RegionUse& use) { return parse_number(use.name).has_value(); };
  if (!description.file.empty() ||
      std::any_of(description.region_uses.begin(), description.region_uses.end(), is_id))
    add_groups(mesh);
  for (const auto& named : description.regions) add_named_region(mesh, description, named);
  for (const RegionUse& use : description.region_uses) resolve(mesh, description, use);
}

void warn_of_regions(CoarseMesh& mesh, const MeshDescription& description) {
  const Zone selecting = formula::regions_in({description.keep_cells_where});
  for (const auto& named : description.regions) {
    const auto warn = [&](const std::string& text) {
      mesh.warnings.push_back(
          fmt::format("{}: Mesh/Regions/{} {}", named.origin.text(), named.name, text));
    };
    const bool selects = is_among(named.name, {selecting.begin(), selecting.end()});
    if (cells_in(mesh, named.name) == 0 && !selects) {
      warn(
          fmt::format("holds at the centre of no coarse cell, so in({}) is 0 everywhere. Change "
                      "the formula, or use more coarse cells.",
                      named.name));
    } else if (const std::vector<unsigned> cut = cut_cells(mesh, named); !cut.empty()) {
      warn(fmt::format(
          "has its border inside {}, as near {}. A region is made of whole coarse cells, so its "
          "shape is not the formula's, and refinement does not mend that. Put coarse faces on the "
          "border, or write the condition itself in place of in({}).",
          counted(cut.size(), "coarse cell"),
          to_text(position(mesh, {cut.front(), cell_center(mesh.dim)}), mesh.dim), named.name));
    }
  }
}

}  // namespace slabflow::problem::mesh
