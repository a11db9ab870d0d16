# Builds duanci with cargo, for add_subdirectory and FetchContent. docs/hosts/install.md lists the targets and options.
cmake_minimum_required(VERSION 3.18...3.31)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(duanci VERSION ${version} LANGUAGES C)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
option(DUANCI_COMMAND "Build the duanci command" ${is_top_level})
option(DUANCI_SQLITE "Build the loadable SQLite extension" OFF)
set(default_edition full)
# A host's own EDITION means something else.
if(is_top_level AND DEFINED EDITION)
  set(default_edition "${EDITION}")
endif()
set(DUANCI_EDITION "${default_edition}" CACHE STRING "full or small")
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

if(DUANCI_EDITION STREQUAL full)
  set(model_feature builtin)
  set(library_options "")
  set(pinned_model "${PROJECT_SOURCE_DIR}/models/pku-1998.duanci")
  set(sqlite_edition "DUANCI_PINNED_MODEL=\"${pinned_model}\"")
elseif(NOT DUANCI_EDITION STREQUAL small)
  message(FATAL_ERROR "DUANCI_EDITION is full or small, not \"${DUANCI_EDITION}\".")
elseif(DUANCI_FEATURES)
  message(FATAL_ERROR "The small edition is built without DUANCI_FEATURES.")
else()
  set(model_feature small-edition)
  set(library_options --config packaging/small-edition.toml)
  set(pinned_model "")
  set(sqlite_edition DUANCI_SMALL_EDITION)
endif()
# The editions' libraries have the same names, so cargo must not build both in one folder.
set(target_dir "${DUANCI_TARGET_DIR}")
if(DUANCI_EDITION STREQUAL small)
  string(APPEND target_dir /small/library)
endif()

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
set(built "${target_dir}/${profile_dir}")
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
  COMMAND "${DUANCI_CARGO}" rustc ${cargo_options} ${library_options} --target-dir "${target_dir}" --lib
    --crate-type cdylib,staticlib --no-default-features --features "${model_feature},${features}" -- ${shared_link_options}
  ${copies}
  BYPRODUCTS ${products} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" USES_TERMINAL VERBATIM)

set(finish_archive "${CMAKE_COMMAND}" -E copy)
if(can_seal)
  set(finish_archive "${CMAKE_COMMAND}" -E env "AR=${CMAKE_AR}" "LD=${CMAKE_LINKER}" "NM=${CMAKE_NM}"
    "OBJCOPY=${CMAKE_OBJCOPY}" "OBJDUMP=${CMAKE_OBJDUMP}" "READELF=${CMAKE_READELF}" sh "${PROJECT_SOURCE_DIR}/packaging/seal-archive.sh")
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
    COMMAND "${DUANCI_CARGO}" build ${cargo_options} --target-dir "${target_dir}/command" --bin duanci
      --no-default-features --features "cli,${model_feature},${features}"
    COMMAND ${copy} "${target_dir}/command/${profile_dir}/${command}" "${out}"
    BYPRODUCTS "${out}/${command}" WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" USES_TERMINAL VERBATIM)
endif()

# A host with an amalgamation sets this to its folder, before it adds this project.
find_path(DUANCI_SQLITE_INCLUDE_DIR sqlite3ext.h)
file(GLOB sqlite_sources CONFIGURE_DEPENDS bindings/sqlite/*.c)
set_source_files_properties(bindings/sqlite/pinned_model.c PROPERTIES OBJECT_DEPENDS "${pinned_model}")

function(duanci_configure_extension target)
  set_target_properties(${target} PROPERTIES C_STANDARD 99 C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON)
  target_compile_definitions(${target} PRIVATE "${sqlite_edition}")
  target_compile_options(${target} PRIVATE $<$<C_COMPILER_ID:MSVC>:/utf-8>)
  if(DUANCI_SQLITE_INCLUDE_DIR)
    target_include_directories(${target} PRIVATE "${DUANCI_SQLITE_INCLUDE_DIR}")
  endif()
endfunction()

# It is built only for a host that links it. It names no SQLite, so that the host can link the system's or its own.
add_library(duanci_sqlite_static STATIC EXCLUDE_FROM_ALL ${sqlite_sources})
add_library(duanci::sqlite_static ALIAS duanci_sqlite_static)
duanci_configure_extension(duanci_sqlite_static)
target_compile_definitions(duanci_sqlite_static PRIVATE SQLITE_CORE)
target_link_libraries(duanci_sqlite_static PUBLIC duanci::static)
target_link_options(duanci_sqlite_static INTERFACE ${drop_unused_code})

if(DUANCI_SQLITE)
  if(NOT DUANCI_SQLITE_INCLUDE_DIR)
    message(FATAL_ERROR "The SQLite extension needs sqlite3ext.h. Set DUANCI_SQLITE_INCLUDE_DIR to its folder.")
  endif()
  add_library(duanci_sqlite MODULE ${sqlite_sources})
  duanci_configure_extension(duanci_sqlite)
  # SQLite takes the entry point's name from the file's, and on macOS looks for .dylib.
  set_target_properties(duanci_sqlite PROPERTIES PREFIX lib SUFFIX "${CMAKE_SHARED_LIBRARY_SUFFIX}")
  target_link_libraries(duanci_sqlite PRIVATE duanci::static)
  target_link_options(duanci_sqlite PRIVATE ${drop_unused_code} ${extension_link_options})
endif()
