# A project of its own, which uses the installed library.
cmake_minimum_required(VERSION 3.25)
project(uses_fission LANGUAGES CXX)

find_package(fission 0.1 REQUIRED)
add_executable(choose_clusters ../choose_clusters.cpp)
target_link_libraries(choose_clusters PRIVATE fission::fission)
