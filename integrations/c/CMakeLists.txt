cmake_minimum_required(VERSION 3.21)

cmake_path(GET CMAKE_CURRENT_SOURCE_DIR PARENT_PATH bcn_root)
cmake_path(GET bcn_root PARENT_PATH bcn_root)
file(STRINGS "${bcn_root}/Cargo.toml" bcn_version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" bcn_version "${bcn_version}")
project(bcn VERSION ${bcn_version} DESCRIPTION "BC1-BC7 textures on any GPU" LANGUAGES C)

set(BCN_LANGUAGES "spirv;glsl;msl;wgsl" CACHE STRING "The languages whose kernels the libraries hold. It may be empty")
set(BCN_RUST_TARGET "" CACHE STRING "Rust's name for the target, in a cross build other than for Android, Apple's systems or Windows")
set(BCN_CARGO_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
option(BCN_SHARED "Whether there is a shared library too" ON)
option(BCN_INSTALL "Whether the libraries are installed" ${PROJECT_IS_TOP_LEVEL})

include(cmake/rust.cmake)
include(GNUInstallDirs)

if(WIN32)
    set(bcn_system_libraries ntdll synchronization)
elseif(APPLE OR ANDROID OR EMSCRIPTEN)
    set(bcn_system_libraries ${CMAKE_DL_LIBS} m)
else()
    set(bcn_system_libraries ${CMAKE_DL_LIBS} pthread m)
endif()

# Both libraries share these objects, and wait for the one target that makes their sources.
add_custom_target(bcn_generated DEPENDS ${bcn_object} ${bcn_kernel_sources})
set(bcn_kernels)
if(bcn_kernel_sources)
    add_library(bcn_objects OBJECT ${bcn_kernel_sources})
    add_dependencies(bcn_objects bcn_generated)
    target_include_directories(bcn_objects PRIVATE include)
    set_target_properties(bcn_objects PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET default)
    set(bcn_kernels $<TARGET_OBJECTS:bcn_objects>)
endif()

function(bcn_add_library kind)
    string(TOUPPER ${kind} type)
    add_library(bcn_${kind} ${type} cmake/empty.c ${bcn_object} ${bcn_kernels})
    add_library(bcn::${kind} ALIAS bcn_${kind})
    add_dependencies(bcn_${kind} bcn_generated)
    set_target_properties(bcn_${kind} PROPERTIES OUTPUT_NAME bcn EXPORT_NAME ${kind})
    target_link_libraries(bcn_${kind} PRIVATE ${bcn_system_libraries})
    target_include_directories(bcn_${kind} INTERFACE
        $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endfunction()

bcn_add_library(static)
# The Rust code is one object, of which a program needs only a part. Microsoft's linker drops the rest unasked, except
# in a debug build.
set(bcn_drop_unused)
if(APPLE)
    set(bcn_drop_unused -Wl,-dead_strip)
elseif(MINGW OR NOT WIN32)
    set(bcn_drop_unused -Wl,--gc-sections)
endif()
target_link_options(bcn_static INTERFACE ${bcn_drop_unused})

if(BCN_SHARED)
    bcn_add_library(shared)
    # A compiled program keeps working in every later release, so this number stays.
    set_target_properties(bcn_shared PROPERTIES SOVERSION 0)
    if(APPLE)
        target_link_options(bcn_shared PRIVATE "-Wl,-exported_symbol,_bcn_*")
    elseif(ANDROID)
        # A device with pages of 16 KB loads no library that is laid out for smaller ones.
        target_link_options(bcn_shared PRIVATE -Wl,-z,max-page-size=16384)
    elseif(WIN32)
        include(cmake/exports.cmake)
        target_sources(bcn_shared PRIVATE "${PROJECT_BINARY_DIR}/bcn.def")
        if(MINGW)
            # Or it would need GCC's own DLL beside it.
            target_link_options(bcn_shared PRIVATE -static-libgcc)
        else()
            # bcn.lib is the static library.
            set_target_properties(bcn_shared PROPERTIES IMPORT_SUFFIX .dll.lib)
        endif()
    endif()
endif()

if(BCN_INSTALL)
    include(cmake/install.cmake)
endif()
