find_package(Boost 1.74 REQUIRED)
find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmpxx)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(core_tests ${sources})
set_target_properties(core_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 17)
target_include_directories(core_tests PRIVATE . ${PROJECT_SOURCE_DIR}/core/src)
target_include_directories(core_tests SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
target_link_libraries(core_tests PRIVATE fission_io GTest::gtest_main rapidcheck Boost::headers
                      PkgConfig::GMP)
# The time goes to the library; optimising or instrumenting the tests would only slow their build.
target_compile_options(core_tests PRIVATE -O0 -fno-sanitize=all)
# GoogleTest stores each file's path, which would tie ccache's entries to one checkout.
target_compile_options(core_tests PRIVATE -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS long-tests.txt)
file(STRINGS long-tests.txt long_tests REGEX "^[^#]")
list(JOIN long_tests : long_filter)
gtest_discover_tests(core_tests DISCOVERY_MODE PRE_TEST TEST_FILTER ${long_filter}
                     PROPERTIES LABELS long)
gtest_discover_tests(core_tests DISCOVERY_MODE PRE_TEST TEST_FILTER -${long_filter}
                     PROPERTIES LABELS quick)

# The threaded code by itself, for ThreadSanitizer.
add_executable(thread_tests numeric/threads_test.cpp support/data.cpp)
target_include_directories(thread_tests PRIVATE .)
target_link_libraries(thread_tests PRIVATE fission::fission GTest::gtest_main)
set_target_properties(thread_tests PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

add_custom_target(python_env COMMAND ${PROJECT_SOURCE_DIR}/tools/python-env)
add_custom_target(fission_tests DEPENDS python_env core_tests bench_driver)

set(TEST_PYTHON ${PROJECT_SOURCE_DIR}/build/python/bin/python)
find_program(RSCRIPT Rscript REQUIRED)

# Without a cache, each test file would compile NumPy and pandas again.
set(environment FISSION=$<TARGET_FILE:fission> FISSION_DRIVER=$<TARGET_FILE:bench_driver>
  FISSION_TESTS=$<TARGET_FILE:core_tests>
  PYTHONPYCACHEPREFIX=${PROJECT_SOURCE_DIR}/build/pycache PYTHONDONTWRITEBYTECODE=
  PYTEST_DISABLE_PLUGIN_AUTOLOAD=1)

function(add_script_test name)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set(label quick)
  if(name IN_LIST long_tests)
    set(label long)
  endif()
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" LABELS ${label})
endfunction()

file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script ${scripts})
  cmake_path(GET script STEM name)
  add_script_test(cli.${name} ${TEST_PYTHON} -m pytest -q -p no:cacheprovider ${script})
endforeach()

add_script_test(pinned ${TEST_PYTHON} -m pytest -q -p no:cacheprovider tests/pinned)
add_script_test(tools ${TEST_PYTHON} -m pytest -q -p no:cacheprovider tests/tools)

file(GLOB scripts CONFIGURE_DEPENDS oracles/test_*.R)
foreach(script ${scripts})
  cmake_path(GET script STEM name)
  add_script_test(oracles.${name} ${RSCRIPT} ${script})
endforeach()
# The longest start first, so that no core idles at the end.
set_tests_properties(oracles.test_lasso cli.test_thin PROPERTIES COST 100)

foreach(example new_rule choose_clusters)
  add_executable(${example} ${PROJECT_SOURCE_DIR}/examples/${example}.cpp)
  target_link_libraries(${example} PRIVATE fission::fission)
  add_dependencies(fission_tests ${example})
  add_script_test(examples.${example} $<TARGET_FILE:${example}>)
endforeach()

# The manual's C++ blocks, for cli/test_library_page.py.
find_program(PYTHON3 python3 REQUIRED)
add_custom_command(OUTPUT library_page.cpp
  COMMAND ${PYTHON3} -B ${CMAKE_CURRENT_SOURCE_DIR}/support/library_page.py library_page.cpp
  DEPENDS support/library_page.py support/manual.py ${PROJECT_SOURCE_DIR}/docs/library.md)
add_executable(library_page ${CMAKE_CURRENT_BINARY_DIR}/library_page.cpp)
target_link_libraries(library_page PRIVATE fission::fission)
target_compile_options(library_page PRIVATE -O0)
set_target_properties(library_page PROPERTIES EXPORT_COMPILE_COMMANDS OFF UNITY_BUILD OFF)
add_dependencies(fission_tests library_page)
