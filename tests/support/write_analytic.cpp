// Runs the writers for the Python tests. The arguments are any number of these commands:
//   fields|pictures FOLDER SHAPE DIM DEGREE CELLS TRANSPORT_SLABS FLOW_SLABS
//   report FOLDER

#include <string>

#include "analytic_solution.h"
#include "slabflow/output/fields.h"
#include "slabflow/output/report.h"
#include "slabflow/support/ranks.h"

int main(int argc, char** argv) {
  using namespace slabflow;
  ranks::start();
  for (char** word = argv + 1; word < argv + argc;) {
    const std::string command = *word++;
    const std::filesystem::path folder = *word++;
    if (command == "report") {
      if (ranks::is_first()) output::write_report(folder);
      continue;
    }
    test::AnalyticSolution solution;
    solution.shape = *word++;
    for (int* number : {&solution.dim, &solution.degree, &solution.cells_per_direction,
                        &solution.transport_slabs, &solution.flow_slabs})
      *number = std::stoi(*word++);
    if (command == "fields")
      output::write_fields(folder, solution.problem(), solution, 1);
    else
      output::write_pictures(folder, solution.problem(), solution);
  }
  ranks::finish();
}
