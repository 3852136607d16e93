if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 3.3 REQUIRED NO_MODULE)
endif()
if(NOT TARGET Boost::headers)
  find_package(Boost 1.74 REQUIRED)
endif()
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(fission_core STATIC ${sources})
unite_by_folder(fission_core)
add_library(fission::fission ALIAS fission_core)
set_target_properties(fission_core PROPERTIES POSITION_INDEPENDENT_CODE ON OUTPUT_NAME fission)
target_compile_features(fission_core PUBLIC cxx_std_20)
target_compile_options(fission_core PRIVATE -fno-math-errno -fno-semantic-interposition)
target_include_directories(fission_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           PRIVATE src)
target_link_libraries(fission_core PUBLIC Threads::Threads
                      PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:Boost::headers>)

# The kernels draw nothing, so they may fuse.
set_source_files_properties(src/numeric/kernels.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
