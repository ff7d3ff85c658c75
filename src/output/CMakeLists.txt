slabflow_layer(output USES slabflow_adapt slabflow_problem slabflow_formula slabflow_support
                           nlohmann_json::nlohmann_json ZLIB::ZLIB slabflow::dealii)
set_property(SOURCE summary.cpp PROPERTY COMPILE_DEFINITIONS SLABFLOW_VERSION="${PROJECT_VERSION}")
include(report/Page.cmake)
