find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS report/*.cpp)
add_library(fission_report STATIC ${sources})
unite_by_folder(fission_report)
target_link_libraries(fission_report PUBLIC fission_io)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(fission ${sources})
unite_by_folder(fission)
target_link_libraries(fission PRIVATE fission_report CLI11::CLI11 nlohmann_json::nlohmann_json)

# Little here is hot, and these headers are slow to optimise.
target_compile_options(fission PRIVATE -O0)
set_source_files_properties(thin_job.cpp PROPERTIES COMPILE_OPTIONS -O2)
