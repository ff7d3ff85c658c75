#include "slabflow/output/checkpoint.h"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <cstdint>
#include <locale>
#include <sstream>
#include <stdexcept>
#include <utility>
#include <vector>

#include "slabflow/output/files.h"
#include "slabflow/output/open_file.h"
#include "slabflow/problem/stored_case.h"
#include "slabflow/support/errors.h"
#include "slabflow/support/ranks.h"

namespace slabflow::output {
namespace {

namespace fs = std::filesystem;

constexpr int format_version = 1;
constexpr const char* signature = "slabflow-checkpoint";
constexpr const char* start_afresh = "Run without --resume to start afresh";

fs::path latest_path(const fs::path& folder) { return folder / "checkpoint" / "current"; }
fs::path previous_path(const fs::path& folder) { return folder / "checkpoint" / "previous"; }
fs::path finished_path(const fs::path& folder) { return folder / "checkpoint" / "finished"; }

struct CellRecord {
  std::uint64_t slab;
  std::uint32_t coarse_cell;
  std::uint32_t level;
  std::uint64_t path;
  double indicator;
};
static_assert(sizeof(CellRecord) == 32 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
              "records are written as they lie in memory");

std::uint32_t crc(std::string_view bytes, std::uint32_t start = 0) {
  return crc32_z(start, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

/// A sum over records, so that it does not depend on how the ranks share them. Collective.
std::uint32_t checksum_of_records(std::string_view records, std::uint64_t first) {
  std::uint32_t sum = 0;
  for (std::size_t i = 0; i < records.size() / sizeof(CellRecord); ++i) {
    sum += crc(records.substr(i * sizeof(CellRecord), sizeof(CellRecord)),
               static_cast<std::uint32_t>(first + i));
  }
  return static_cast<std::uint32_t>(static_cast<std::uint64_t>(ranks::sum(double(sum))));
}

std::string local_records(const adapt::LoopState& state) {
  std::string bytes;
  for (std::size_t slab = 0; slab < state.slabs.size(); ++slab) {
    for (const adapt::CellState& cell : state.slabs[slab].cells) {
      const CellRecord record{slab, cell.coarse_cell, cell.level, cell.path, cell.indicator};
      ranks::append_bytes(bytes, &record);
    }
  }
  return bytes;
}

void write_part(const fs::path& path, OpenFile::Mode mode, std::uint64_t offset,
                std::string_view bytes) {
  const fs::path temporary = temporary_path(path);
  try {
    OpenFile file(temporary, mode, path);
    file.write(offset, bytes);
    file.sync();
    file.close();
  } catch (const RunError&) {
    std::error_code ignored;
    fs::remove(temporary, ignored);
    throw;
  }
}

/// What one rank has read of a file.
struct Share {
  Checkpoint checkpoint;
  CellTotals totals;
  std::uint64_t first = 0;
  std::string records;
};

Share read_share(const fs::path& path) {
  const OpenFile file(path, OpenFile::Mode::read);
  const std::string start = file.read(0, 100);
  const std::string first_line = start.substr(0, start.find('\n'));
  std::istringstream words(first_line);
  words.imbue(std::locale::classic());
  std::string word;
  int version = 0;
  if (!(words >> word >> version) || word != signature || version < 1)
    throw RunError("it does not begin as a checkpoint does");
  if (version > format_version) {
    throw InputError({path.string()},
                     fmt::format("this checkpoint has format {}, and this slabflow reads formats "
                                 "up to {}. {}, or use the newer slabflow that wrote it.",
                                 version, format_version, start_afresh));
  }
  std::uint64_t header_size = 0;
  std::uint32_t header_checksum = 0;
  words >> header_size >> header_checksum;
  const std::string header = file.read(first_line.size() + 1, header_size);
  if (!words || crc(header) != header_checksum) throw RunError("its header fails its checksum");

  Share share;
  std::tie(share.checkpoint, share.totals) = parse_header(header);
  const std::uint64_t offset = first_line.size() + 1 + header_size;
  if (file.size() != offset + share.totals.count * sizeof(CellRecord))
    throw RunError("it has the wrong length");
  share.first = share.totals.count * ranks::self() / ranks::count();
  const std::uint64_t last = share.totals.count * (ranks::self() + 1) / ranks::count();
  share.records = file.read(offset + share.first * sizeof(CellRecord),
                            (last - share.first) * sizeof(CellRecord));
  return share;
}

/// The checkpoint, or else what is wrong with the file. Collective.
std::pair<std::optional<Checkpoint>, std::string> try_reading(const fs::path& path) {
  Share share;
  std::string fault;
  try {
    share = read_share(path);
  } catch (const InputError&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    fault = error.what();
  }
  for (const std::string& found : ranks::all_gather(fault))
    if (!found.empty()) return {std::nullopt, found};

  bool is_sound = checksum_of_records(share.records, share.first) == share.totals.checksum;
  auto& slabs = share.checkpoint.state.slabs;
  for (const CellRecord& record : ranks::from_bytes<CellRecord>(share.records)) {
    is_sound = is_sound && record.slab < slabs.size();
    if (!is_sound) break;
    slabs[record.slab].cells.push_back(
        {record.coarse_cell, record.level, record.path, record.indicator});
  }
  if (ranks::any(!is_sound)) return {std::nullopt, "its cells fail their checksum"};
  return {std::move(share.checkpoint), ""};
}

bool is_there(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

/// A folder's name is in the folder above it, which may be just as new.
void sync_way_to(const fs::path& folder) {
  for (fs::path above = fs::canonical(folder); above.has_relative_path();) {
    above = above.parent_path();
    sync_folder(above);
  }
}

}  // namespace

void write_checkpoint(const fs::path& folder, const Checkpoint& checkpoint) {
  const std::string records = local_records(checkpoint.state);
  const std::uint64_t own_count = records.size() / sizeof(CellRecord);
  std::vector<double> counts(ranks::count());
  counts[ranks::self()] = static_cast<double>(own_count);
  ranks::sum(counts);
  CellTotals totals;
  std::uint64_t first = 0;
  for (int rank = 0; rank < ranks::count(); ++rank) {
    if (rank == ranks::self()) first = totals.count;
    totals.count += static_cast<std::uint64_t>(counts[rank]);
  }
  totals.checksum = checksum_of_records(records, first);

  const fs::path path = latest_path(folder);
  std::string head;
  if (ranks::is_first()) {
    const std::string header = format_header(checkpoint, totals);
    head = fmt::format("{} {} {} {}\n{}", signature, format_version, header.size(), crc(header),
                       header);
    make_folder(path.parent_path());
    write_part(path, OpenFile::Mode::replace, 0, head + records);
  }
  // The others also wait here until the file exists.
  const auto offset = static_cast<std::uint64_t>(ranks::max(static_cast<double>(head.size())));
  if (!ranks::is_first() && !records.empty())
    write_part(path, OpenFile::Mode::update, offset + first * sizeof(CellRecord), records);
  ranks::barrier();

  if (ranks::is_first()) {
    const bool is_first_checkpoint = !is_there(path);
    if (!is_first_checkpoint) rename_file(path, previous_path(folder));
    rename_file(temporary_path(path), path);
    sync_folder(path.parent_path());
    if (is_first_checkpoint) sync_way_to(path.parent_path());
  }
  ranks::barrier();
}

FoundCheckpoint read_checkpoint(const fs::path& folder,
                                const std::map<std::string, std::string>& identity,
                                const std::set<std::string>& automatic_keys) {
  std::string damage;
  for (const fs::path& path : {latest_path(folder), previous_path(folder)}) {
    if (!ranks::any(is_there(path))) continue;
    auto [checkpoint, fault] = try_reading(path);
    if (!checkpoint) {
      damage +=
          fmt::format("{}{} is damaged ({})", damage.empty() ? "" : ", and ", path.string(), fault);
      continue;
    }
    if (const auto change = problem::changed_key(checkpoint->identity, identity, automatic_keys)) {
      throw InputError(
          {path.string()},
          fmt::format("the problem has changed: {}. {}, or choose another folder with --output.",
                      *change, start_afresh));
    }
    if (!damage.empty()) damage += "; going on from the previous checkpoint";
    return {std::move(checkpoint), damage};
  }
  if (damage.empty()) return {};
  throw InputError({folder.string()}, fmt::format("cannot resume: {}. {}.", damage, start_afresh));
}

bool has_checkpoint(const fs::path& folder) {
  return is_there(latest_path(folder)) || is_there(previous_path(folder));
}

void mark_finished(const fs::path& folder, const std::string& what) {
  write_file(finished_path(folder), what);
}

bool is_marked_finished(const fs::path& folder, const std::string& what) {
  return is_there(finished_path(folder)) && read_file(finished_path(folder)) == what;
}

void unmark_finished(const fs::path& folder) { remove_file(finished_path(folder)); }

void remove_checkpoints(const fs::path& folder) {
  for (const fs::path& path : {finished_path(folder), previous_path(folder), latest_path(folder)}) {
    remove_file(path);
    remove_file(temporary_path(path));
  }
}

}  // namespace slabflow::output
