# Builds the tests against an installed duanci, as any other project would.
cmake_minimum_required(VERSION 3.16)
project(duanci_tests C CXX)

find_package(duanci 0.1 REQUIRED)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
# Warnings in duanci.hpp count too.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)
add_compile_options(-Wall -Wextra -Werror -pedantic -Wshadow -Wconversion)

add_executable(test_shared test.cpp)
target_link_libraries(test_shared PRIVATE duanci::duanci)

add_executable(test_no_exceptions test.cpp)
target_compile_options(test_no_exceptions PRIVATE -fno-exceptions -fno-rtti)
target_link_libraries(test_no_exceptions PRIVATE duanci::static)

add_executable(test_search search.cpp)
target_link_libraries(test_search PRIVATE duanci::duanci)

set(examples "${CMAKE_CURRENT_SOURCE_DIR}/../../examples")
add_executable(example "${examples}/cpp/tags.cpp")
target_link_libraries(example PRIVATE duanci::duanci)

find_package(PkgConfig REQUIRED)
pkg_check_modules(DUANCI REQUIRED IMPORTED_TARGET duanci-static)

add_executable(pkg_config_target "${examples}/c/words.c")
target_link_libraries(pkg_config_target PRIVATE PkgConfig::DUANCI)

add_executable(pkg_config_variables "${examples}/c/words.c")
target_include_directories(pkg_config_variables PRIVATE ${DUANCI_INCLUDE_DIRS})
target_link_directories(pkg_config_variables PRIVATE ${DUANCI_LIBRARY_DIRS})
target_link_libraries(pkg_config_variables PRIVATE ${DUANCI_LIBRARIES})
