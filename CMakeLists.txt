# Builds duanci with cargo, for add_subdirectory and FetchContent. docs/hosts/install.md lists the targets and options.
cmake_minimum_required(VERSION 3.18...3.31)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(duanci VERSION ${version} LANGUAGES C)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
option(DUANCI_COMMAND "Build the duanci command" ${is_top_level})
option(DUANCI_SQLITE "Build the SQLite extension" OFF)
set(DUANCI_PROFILE release CACHE STRING "The cargo profile, whatever the host's build type")
set(DUANCI_FEATURES "" CACHE STRING "More cargo features, such as ilp")
set(DUANCI_RUST_TARGET "" CACHE STRING "Rust's name of the target, where it is not the compiler's own")
set(DUANCI_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")

find_program(DUANCI_CARGO cargo HINTS ENV CARGO_HOME "$ENV{HOME}/.cargo" "$ENV{USERPROFILE}/.cargo" PATH_SUFFIXES bin
  NO_CMAKE_FIND_ROOT_PATH)
if(NOT DUANCI_CARGO)
  message(FATAL_ERROR "duanci is built by cargo, which was not found. Install Rust, or set DUANCI_CARGO.")
endif()
if(CMAKE_CROSSCOMPILING AND NOT DUANCI_RUST_TARGET)
  message(FATAL_ERROR "To cross-compile duanci, set DUANCI_RUST_TARGET, for example to aarch64-unknown-linux-gnu.")
endif()

include(packaging/system.cmake)

set(cargo_options --locked --profile ${DUANCI_PROFILE})
string(REGEX REPLACE "^dev$" debug profile_dir "${DUANCI_PROFILE}")
if(DUANCI_RUST_TARGET)
  list(APPEND cargo_options --target ${DUANCI_RUST_TARGET})
  string(PREPEND profile_dir "${DUANCI_RUST_TARGET}/")
  if(NOT MSVC)
    list(APPEND cargo_options --config "target.${DUANCI_RUST_TARGET}.linker='${CMAKE_C_COMPILER}'")
  endif()
endif()
string(REPLACE ";" "," features "${DUANCI_FEATURES}")
set(built "${DUANCI_TARGET_DIR}/${profile_dir}")
set(out "${PROJECT_BINARY_DIR}")

# Cargo knows what is stale, so it runs in every build. A host links again only if a copy changes.
set(copy "${CMAKE_COMMAND}" -E copy_if_different)
set(copies COMMAND ${copy} "${built}/${cargo_shared}" "${out}/${shared}" COMMAND ${copy} "${built}/${static}" "${out}/cargo-${static}")
set(products "${out}/${shared}" "${out}/cargo-${static}")
if(import_library)
  list(APPEND copies COMMAND ${copy} "${built}/${import_library}" "${out}")
  list(APPEND products "${out}/${import_library}")
endif()
add_custom_target(duanci_cargo
  COMMAND "${DUANCI_CARGO}" rustc ${cargo_options} --target-dir "${DUANCI_TARGET_DIR}" --lib --crate-type cdylib,staticlib
    --no-default-features --features "builtin,${features}" -- ${shared_link_options}
  ${copies}
  BYPRODUCTS ${products} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" USES_TERMINAL VERBATIM)

set(finish_archive "${CMAKE_COMMAND}" -E copy)
if(can_seal)
  set(finish_archive "${CMAKE_COMMAND}" -E env "AR=${CMAKE_AR}" "LD=${CMAKE_LINKER}" "NM=${CMAKE_NM}"
    "OBJCOPY=${CMAKE_OBJCOPY}" "READELF=${CMAKE_READELF}" sh "${PROJECT_SOURCE_DIR}/packaging/seal-archive.sh")
endif()
add_custom_command(OUTPUT "${out}/${static}" DEPENDS "${out}/cargo-${static}"
  COMMAND ${finish_archive} "${out}/cargo-${static}" "${out}/${static}" VERBATIM)
add_custom_target(duanci_libraries ALL DEPENDS "${out}/${static}")
add_dependencies(duanci_libraries duanci_cargo)

add_library(duanci::duanci SHARED IMPORTED GLOBAL)
set_target_properties(duanci::duanci PROPERTIES IMPORTED_LOCATION "${out}/${shared}" IMPORTED_SONAME "${soname}"
  IMPORTED_IMPLIB "${out}/${import_library}" INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include")
add_dependencies(duanci::duanci duanci_cargo)

add_library(duanci::static STATIC IMPORTED GLOBAL)
set_target_properties(duanci::static PROPERTIES IMPORTED_LOCATION "${out}/${static}"
  INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include" INTERFACE_LINK_LIBRARIES "${system_libraries}"
  INTERFACE_COMPILE_DEFINITIONS DUANCI_STATIC)
add_dependencies(duanci::static duanci_libraries)

if(DUANCI_COMMAND)
  # The command has other features than the library, so it has a target directory of its own.
  set(command "duanci${CMAKE_EXECUTABLE_SUFFIX}")
  add_custom_target(duanci_command ALL
    COMMAND "${DUANCI_CARGO}" build ${cargo_options} --target-dir "${DUANCI_TARGET_DIR}/command" --bin duanci --features "cli,${features}"
    COMMAND ${copy} "${DUANCI_TARGET_DIR}/command/${profile_dir}/${command}" "${out}"
    BYPRODUCTS "${out}/${command}" WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" USES_TERMINAL VERBATIM)
endif()

if(DUANCI_SQLITE)
  find_path(DUANCI_SQLITE_INCLUDE_DIR sqlite3ext.h REQUIRED)
  file(GLOB sources CONFIGURE_DEPENDS bindings/sqlite/*.c)
  set(pinned_model "${PROJECT_SOURCE_DIR}/models/pku-1998.duanci")
  add_library(duanci_sqlite MODULE ${sources})
  # SQLite takes the entry point's name from the file's, and on macOS looks for .dylib.
  set_target_properties(duanci_sqlite PROPERTIES PREFIX lib SUFFIX "${CMAKE_SHARED_LIBRARY_SUFFIX}" C_STANDARD 99 C_VISIBILITY_PRESET hidden)
  set_source_files_properties(${sources} PROPERTIES OBJECT_DEPENDS "${pinned_model}")
  target_compile_definitions(duanci_sqlite PRIVATE "DUANCI_PINNED_MODEL=\"${pinned_model}\"")
  target_compile_options(duanci_sqlite PRIVATE $<$<C_COMPILER_ID:MSVC>:/utf-8>)
  target_include_directories(duanci_sqlite PRIVATE "${DUANCI_SQLITE_INCLUDE_DIR}")
  target_link_libraries(duanci_sqlite PRIVATE duanci::static)
  target_link_options(duanci_sqlite PRIVATE ${extension_link_options})
endif()
