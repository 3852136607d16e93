find_package(Boost 1.74 REQUIRED)
find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmpxx)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(core_tests ${sources})
unite_by_folder(core_tests)
target_include_directories(core_tests PRIVATE . ${PROJECT_SOURCE_DIR}/core/src)
target_include_directories(core_tests SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
target_link_libraries(core_tests PRIVATE fission_io GTest::gtest_main rapidcheck Boost::headers
                      PkgConfig::GMP)
# The time goes to the library; optimising the tests would only slow their build.
target_compile_options(core_tests PRIVATE -O0)
gtest_discover_tests(core_tests DISCOVERY_MODE PRE_TEST)

add_executable(new_rule ${PROJECT_SOURCE_DIR}/examples/new_rule.cpp)
target_link_libraries(new_rule PRIVATE fission::fission)

add_custom_target(fission_tests DEPENDS core_tests bench_driver new_rule)

function(has_test_modules result python)
  execute_process(COMMAND ${python} -c "import astropy, numpy, pytest, scipy" RESULT_VARIABLE failed
                  ERROR_QUIET)
  if(failed)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(TEST_PYTHON python3 VALIDATOR has_test_modules REQUIRED)
find_program(RSCRIPT Rscript REQUIRED)

function(add_script_test name)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
    "FISSION=$<TARGET_FILE:fission>;FISSION_DRIVER=$<TARGET_FILE:bench_driver>")
endfunction()

file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script ${scripts})
  cmake_path(GET script STEM name)
  add_script_test(cli.${name} ${TEST_PYTHON} -B -m pytest -q -p no:cacheprovider ${script})
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS oracles/test_*.R)
foreach(script ${scripts})
  cmake_path(GET script STEM name)
  add_script_test(oracles.${name} ${RSCRIPT} ${script})
endforeach()

add_script_test(examples.new_rule $<TARGET_FILE:new_rule>)
