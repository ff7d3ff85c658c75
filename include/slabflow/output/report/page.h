#pragma once

#include <string_view>

/// The files of src/output/report/page, embedded by the build.
namespace slabflow::output::report {

std::string_view page_html();
std::string_view page_style();
std::string_view page_script();

}  // namespace slabflow::output::report
