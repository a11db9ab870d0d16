# A host that builds duanci through add_subdirectory.
cmake_minimum_required(VERSION 3.18)
project(host C CXX)

set(checkout "${CMAKE_CURRENT_SOURCE_DIR}/../..")
add_subdirectory("${checkout}" duanci)

add_executable(words_shared "${checkout}/examples/c/words.c")
target_link_libraries(words_shared PRIVATE duanci::duanci)

add_executable(words_static "${checkout}/examples/c/words.c")
target_link_libraries(words_static PRIVATE duanci::static)

if(WIN32)
  # The tests of tests/c and tests/cpp that need no POSIX. On Linux they run against the installed library.
  foreach(test layout arguments features)
    add_executable(${test} ../c/${test}.c ../c/helpers.c)
    target_link_libraries(${test} PRIVATE duanci::duanci)
  endforeach()
  add_executable(cpp ../cpp/test.cpp)
  target_compile_features(cpp PRIVATE cxx_std_17)
  target_link_libraries(cpp PRIVATE duanci::static)
  target_link_options(cpp PRIVATE -static)
endif()
