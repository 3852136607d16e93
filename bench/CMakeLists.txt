add_executable(bench_driver driver.cpp)
target_link_libraries(bench_driver PRIVATE fission::fission)

add_executable(thin_driver thin_driver.cpp)
target_link_libraries(thin_driver PRIVATE fission::fission)

add_custom_target(fission_benchmarks DEPENDS bench_driver thin_driver)
