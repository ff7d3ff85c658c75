#include "slabflow/output/report.h"

#include <algorithm>

#include "slabflow/output/files.h"
#include "slabflow/output/report/page.h"
#include "slabflow/output/report/page_data.h"
#include "slabflow/output/run_folder.h"
#include "slabflow/support/errors.h"

namespace slabflow::output {
namespace {

namespace fs = std::filesystem;

/// The earliest time there is, for a file that does not exist.
fs::file_time_type written_at(const fs::path& file) {
  std::error_code error;
  return fs::last_write_time(file, error);
}

/// A folder that has served both a run and a sweep counts as the later one's.
std::string page_data(const fs::path& folder) {
  const fs::path sweep_table = folder / sweep_file;
  const auto run_time =
      std::max(written_at(folder / summary_file), written_at(folder / convergence_file));
  if (written_at(sweep_table) > run_time) return report::sweep_data(sweep_table);
  if (run_time > fs::file_time_type::min()) return report::run_data(folder);
  throw InputError({folder.string()},
                   "found no summary.json, convergence.csv or sweep.csv here; name the output "
                   "folder of a run or a sweep");
}

}  // namespace

void write_report(const fs::path& folder) {
  const std::string data = page_data(folder);
  // In the page's order. Only the template is searched, never what was put into it.
  const std::initializer_list<std::pair<std::string_view, std::string_view>> insertions = {
      {"{{style}}", report::page_style()},
      {"{{data}}", data},
      {"{{script}}", report::page_script()}};
  std::string page;
  std::string_view rest = report::page_html();
  for (const auto& [mark, content] : insertions) {
    const std::size_t at = rest.find(mark);
    page.append(rest.substr(0, at)).append(content);
    rest.remove_prefix(at + mark.size());
  }
  write_file(folder / report_file, page.append(rest));
}

}  // namespace slabflow::output
