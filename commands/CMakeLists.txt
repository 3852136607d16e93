if(NOT TARGET Boost::headers)
  find_package(Boost 1.74 REQUIRED)
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(fission_commands STATIC ${sources})
unite_by_folder(fission_commands)
set_target_properties(fission_commands PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(fission_commands PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(fission_commands PUBLIC fission::fission PRIVATE Boost::headers)
# Little here is hot.
target_compile_options(fission_commands PRIVATE -O1)
set_source_files_properties(design.cpp PROPERTIES COMPILE_OPTIONS -O3)
