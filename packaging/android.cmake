# duanci for an Android app, which adds this folder by add_subdirectory and links duanci::sqlite_static or duanci::static.
cmake_minimum_required(VERSION 3.18...3.31)

set(archive "${CMAKE_CURRENT_SOURCE_DIR}/lib/${ANDROID_ABI}/libduanci.a")
if(NOT EXISTS "${archive}")
  message(FATAL_ERROR "duanci has no archive for the ABI \"${ANDROID_ABI}\". Leave that out of the app's abiFilters.")
endif()

add_library(duanci::static STATIC IMPORTED GLOBAL)
set_target_properties(duanci::static PROPERTIES
  IMPORTED_LOCATION "${archive}"
  INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_SOURCE_DIR}/include"
  INTERFACE_LINK_LIBRARIES "dl;m"
  # Android may have pages of 16 kB. An exported function could not be dropped, so the archive's are not exported.
  INTERFACE_LINK_OPTIONS "LINKER:-z,max-page-size=16384,--gc-sections,--exclude-libs,libduanci.a")

# The NDK has no SQLite, so the app sets DUANCI_SQLITE_INCLUDE_DIR to its amalgamation's folder, and links that too.
file(GLOB sources sqlite/*.c)
add_library(duanci_sqlite_static STATIC EXCLUDE_FROM_ALL ${sources})
add_library(duanci::sqlite_static ALIAS duanci_sqlite_static)
set_target_properties(duanci_sqlite_static PROPERTIES C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON)
target_include_directories(duanci_sqlite_static PUBLIC ${DUANCI_SQLITE_INCLUDE_DIR})
target_link_libraries(duanci_sqlite_static PUBLIC duanci::static)
