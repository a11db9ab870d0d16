# Builds the example and, with cargo, duanci itself: cmake -S . -B build && cmake --build build
cmake_minimum_required(VERSION 3.18)
project(duanci_example CXX)

include(FetchContent)
# Outside the checkout, name a GIT_REPOSITORY and a GIT_TAG instead. An installed duanci needs only find_package(duanci).
FetchContent_Declare(duanci SOURCE_DIR "${CMAKE_CURRENT_SOURCE_DIR}/../..")
FetchContent_MakeAvailable(duanci)

add_executable(tags tags.cpp)
target_compile_features(tags PRIVATE cxx_std_17)
target_compile_options(tags PRIVATE $<$<CXX_COMPILER_ID:MSVC>:/utf-8>)
target_link_libraries(tags PRIVATE duanci::static)
