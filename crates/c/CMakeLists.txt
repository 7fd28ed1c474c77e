# Builds the library with Cargo, and defines the targets kinetempo::static and kinetempo::shared.
# Use it with add_subdirectory or FetchContent.
cmake_minimum_required(VERSION 3.20)
project(kinetempo LANGUAGES C)

set(KINETEMPO_PROFILE release CACHE STRING "Cargo's profile: release or dev")
set(KINETEMPO_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")
find_program(KINETEMPO_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
find_package(Threads REQUIRED)

string(REGEX REPLACE "^dev$" "debug" folder "${KINETEMPO_PROFILE}")
set(static "${KINETEMPO_TARGET_DIR}/${folder}/${CMAKE_STATIC_LIBRARY_PREFIX}kinetempo_c${CMAKE_STATIC_LIBRARY_SUFFIX}")
set(shared "${KINETEMPO_TARGET_DIR}/${folder}/${CMAKE_SHARED_LIBRARY_PREFIX}kinetempo_c${CMAKE_SHARED_LIBRARY_SUFFIX}")

add_custom_target(kinetempo_cargo
  COMMAND "${KINETEMPO_CARGO}" build --package kinetempo-c --profile "${KINETEMPO_PROFILE}" --target-dir "${KINETEMPO_TARGET_DIR}"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  BYPRODUCTS "${static}" "${shared}"
  USES_TERMINAL)

add_library(kinetempo::static STATIC IMPORTED GLOBAL)
add_library(kinetempo::shared SHARED IMPORTED GLOBAL)
set_target_properties(kinetempo::static PROPERTIES
  IMPORTED_LOCATION "${static}" INTERFACE_LINK_LIBRARIES "Threads::Threads;${CMAKE_DL_LIBS};m")
set_target_properties(kinetempo::shared PROPERTIES IMPORTED_LOCATION "${shared}" IMPORTED_NO_SONAME TRUE)
foreach(library kinetempo::static kinetempo::shared)
  target_include_directories(${library} INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/include")
  add_dependencies(${library} kinetempo_cargo)
endforeach()
