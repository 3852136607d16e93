cmake_minimum_required(VERSION 3.25)

file(STRINGS core/include/fission/version.hpp version_line REGEX "version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(fission VERSION ${version} LANGUAGES CXX)

option(FISSION_PROGRAM "Build the command-line program" ${PROJECT_IS_TOP_LEVEL})
option(FISSION_TESTS "Build the tests and benchmarks, on request" OFF)
option(FISSION_PYTHON "Build the Python package's extension" OFF)
option(FISSION_WERROR "Treat warnings as errors" OFF)

set(CMAKE_CXX_EXTENSIONS OFF)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
  endif()
endif()

# A fused multiply-add rounds differently, and one seed must give the same pieces everywhere.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off
                    $<$<BOOL:${FISSION_WERROR}>:-Werror>)

# Under CMAKE_UNITY_BUILD, a folder's sources compile as one file. Most of a build's time, and nearly
# all of clang-tidy's, would otherwise go to reading the same headers again.
function(unite_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

if(SKBUILD)
  include(python/headers.cmake)
endif()
add_subdirectory(core)
if(FISSION_PYTHON OR FISSION_TESTS)
  add_subdirectory(bindings EXCLUDE_FROM_ALL)
endif()
if(FISSION_PYTHON)
  # build/python is the virtual environment.
  add_subdirectory(python python-extension)
endif()
if(FISSION_PROGRAM)
  add_subdirectory(io)
  add_subdirectory(cli)
endif()
if(FISSION_TESTS)
  enable_testing()
  add_subdirectory(tests EXCLUDE_FROM_ALL)
  add_subdirectory(bench EXCLUDE_FROM_ALL)
endif()
