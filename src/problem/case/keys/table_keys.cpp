#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "slabflow/problem/case/draft.h"
#include "slabflow/problem/case/text.h"
#include "slabflow/problem/table/table_file.h"

namespace slabflow::problem::case_file {
namespace {

void check_name(const Section& section, const Section& top) {
  constexpr std::array operators = {"and", "or", "not", "in"};
  const std::string& name = section.settings().name();
  const auto refuse = [&](const std::string& cause) {
    throw InputError(section.settings().origin,
                     fmt::format("a table cannot be called {}: {}", excerpt(name), cause));
  };
  const bool is_ascii =
      std::all_of(name.begin(), name.end(), [](char c) { return c > ' ' && c <= '~'; });
  if (!is_ascii || identifiers(name) != std::vector{name})
    refuse("formulas call it by its name. Use letters, digits and '_', and start with a letter.");
  if (formula::is_reserved(name) || std::count(operators.begin(), operators.end(), name) > 0)
    refuse("that is a reserved word. Choose another name.");
  if (const Setting* definition = top.section("Definitions").settings().find(name)) {
    refuse(fmt::format("Definitions has that name too, at {}. Rename one of the two.",
                       definition->origin.text()));
  }
}

std::vector<std::string> read_columns(const Value& value) {
  if (value.is("all")) return {};
  value.text();  // refuses an empty one
  std::vector<std::string> names = value.items();
  for (std::string& name : names) name = std::string(unquoted(name));
  if (names.size() < 2 || names.size() > 4) {
    value.refuse(
        fmt::format("needs two to four headings, not {}: those of the arguments, then that "
                    "of the value, separated by commas.",
                    names.size()));
  }
  return names;
}

}  // namespace

void read_tables(const Section& top, const FileReader& read_file, Problem& problem) {
  for (const Section& section : top.all("Table")) {
    check_name(section, top);
    const Value path = section["File"];
    const Value columns = section["Columns"];
    path.text();  // refuses a missing one
    table::TableFile file{section.settings().name(), path.file(), read_columns(columns),
                          columns.origin()};
    file.is_step = section["Interpolation"].keyword() == 1;
    file.decimal_mark = section["Decimal mark"].choice<table::TableFile::DecimalMark>();
    const NamedTable& named =
        problem.tables.emplace_back(table::read_table(file, read_file(file.path, path.origin())));
    path.record(section.settings().used.at("File").text, table::content_hash(*named.table));
    if (file.columns.empty() && folded(named.headings.back()).rfind("time", 0) == 0) {
      path.note(
          fmt::format("has {} as its last column, which is taken as the value. If it is an "
                      "argument, give the order in Columns.",
                      excerpt(named.headings.back())));
    }
    // The content says all that these two say, so a file may be saved again in another form.
    for (const char* key : {"Columns", "Decimal mark"})
      section[key].record(section.settings().used.at(key).text, "");
    top.context().tables[named.name] = named.table;
  }
}

}  // namespace slabflow::problem::case_file
