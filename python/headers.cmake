# Under pip, Eigen and Boost come from the packages that pyproject.toml requires.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter)

function(headers_from_pip target package folder)
  execute_process(
    COMMAND ${Python_EXECUTABLE} -c
            "import importlib.metadata as m; print(m.distribution('${package}').locate_file('${folder}'))"
    OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(IS_DIRECTORY "${path}")
    add_library(${target} INTERFACE IMPORTED)
    target_include_directories(${target} INTERFACE "${path}")
  endif()
endfunction()

headers_from_pip(Eigen3::Eigen cmeel-eigen cmeel.prefix/include/eigen3)
headers_from_pip(Boost::headers libboost-headers libboost_headers/include)
