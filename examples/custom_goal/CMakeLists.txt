cmake_minimum_required(VERSION 3.21)
project(mean_square LANGUAGES C CXX)

find_package(slabflow 1.0 REQUIRED)

add_executable(mean_square main.cpp)
target_link_libraries(mean_square PRIVATE slabflow::slabflow)
