# Builds the example and, with cargo, duanci's small edition: cmake -S . -B build && cmake --build build
cmake_minimum_required(VERSION 3.18)
project(notes C)

set(AMALGAMATION "" CACHE PATH "A folder with sqlite3.c, to use in place of the system's SQLite")
if(AMALGAMATION)
  add_library(sqlite STATIC "${AMALGAMATION}/sqlite3.c")
  add_library(SQLite::SQLite3 ALIAS sqlite)
  target_compile_definitions(sqlite PRIVATE SQLITE_ENABLE_FTS5 SQLITE_OMIT_LOAD_EXTENSION)
  target_include_directories(sqlite PUBLIC "${AMALGAMATION}")
  set(DUANCI_SQLITE_INCLUDE_DIR "${AMALGAMATION}" CACHE PATH "")
else()
  find_package(SQLite3 REQUIRED)
endif()

# An installed duanci needs only find_package(duanci) instead.
set(DUANCI_EDITION small CACHE STRING "full or small")
add_subdirectory(../.. duanci)

add_executable(notes main.c notes.c)
target_link_libraries(notes PRIVATE duanci::sqlite_static SQLite::SQLite3)
