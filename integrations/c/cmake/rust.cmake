# Runs cargo. This sets `bcn_object`, which is all the Rust code, and `bcn_kernel_sources`.
#
# Two settings are private to `package`: `bcn_cargo_flags` has further arguments for cargo, and `bcn_kernels_from` is
# another build folder, which has already written the kernels as C.

find_program(BCN_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH REQUIRED)
include("${CMAKE_CURRENT_LIST_DIR}/triples.cmake")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${bcn_root}/src/*.rs" "${bcn_root}/shaders/*.wgsl" "${PROJECT_SOURCE_DIR}/src/*.rs")
list(APPEND sources "${PROJECT_SOURCE_DIR}/kernels.rs" "${bcn_root}/build.rs" "${bcn_root}/Cargo.toml" "${bcn_root}/Cargo.lock")
set(flags --locked --profile c --manifest-path "${PROJECT_SOURCE_DIR}/Cargo.toml" --target-dir "${BCN_CARGO_DIR}"
    ${bcn_cargo_flags})

# A few of Rust's symbols are global in its object, and would clash with those of another library in Rust. `hide` is
# the command that copies the object without them.
if(APPLE OR WIN32)
    cmake_path(GET BCN_CARGO PARENT_PATH beside_cargo)
    find_program(BCN_RUSTC rustc HINTS "${beside_cargo}" NO_CMAKE_FIND_ROOT_PATH REQUIRED)
    # Windows needs this ending, and no other system minds it.
    set(hide "${PROJECT_BINARY_DIR}/rename.exe")
    list(APPEND sources "${hide}")
    add_custom_command(
        OUTPUT "${hide}"
        # Xcode sets these for the target, and this program is for the machine that builds.
        COMMAND "${CMAKE_COMMAND}" -E env --unset=SDKROOT --unset=IPHONEOS_DEPLOYMENT_TARGET
            "${BCN_RUSTC}" --edition 2024 "${PROJECT_SOURCE_DIR}/rename.rs" -o "${hide}"
        DEPENDS "${PROJECT_SOURCE_DIR}/rename.rs"
        VERBATIM)
elseif(EMSCRIPTEN)
    # No tool can do that in wasm.
    set(hide "${CMAKE_COMMAND}" -E copy)
else()
    set(hide "${CMAKE_OBJCOPY}" --wildcard --keep-global-symbol "bcn_*" --redefine-sym DW.ref.rust_eh_personality=bcn_personality
        --strip-debug)
endif()

# Optimised as a whole, the library and what it uses of Rust's own are one object.
function(bcn_add_rust_object object triple)
    set(target_flags)
    if(triple)
        set(target_flags --target ${triple})
    endif()
    # The NDK assumes NEON, and Rust's target does not.
    if(triple STREQUAL "armv7-linux-androideabi" AND (CMAKE_ANDROID_ARM_NEON OR NOT DEFINED CMAKE_ANDROID_ARM_NEON))
        list(APPEND target_flags --config "target.${triple}.rustflags=['-Ctarget-feature=+neon']")
    endif()
    set(rustc_flags --cfg hides_symbols)
    if(EMSCRIPTEN)
        list(APPEND target_flags --config "target.${triple}.rustflags=['-Ctarget-feature=+simd128', '-Cpanic=abort']")
        set(rustc_flags)
    endif()
    # It lies in cargo's folder, because cargo would not notice if it were removed from another.
    set(whole "${BCN_CARGO_DIR}/${triple}/c/bcn.o")
    cmake_path(NORMAL_PATH whole)
    add_custom_command(
        OUTPUT "${object}"
        COMMAND "${BCN_CARGO}" rustc ${flags} ${target_flags} --lib -- "--emit=obj=${whole}" ${rustc_flags}
        COMMAND ${hide} "${whole}" "${object}"
        DEPENDS ${sources}
        COMMENT "Building bcn with cargo ${triple}"
        VERBATIM USES_TERMINAL)
endfunction()

set(bcn_object "${PROJECT_BINARY_DIR}/bcn${CMAKE_C_OUTPUT_EXTENSION}")
set_source_files_properties("${bcn_object}" PROPERTIES EXTERNAL_OBJECT TRUE)
if(bcn_triples MATCHES ";")
    find_program(BCN_LIPO NAMES lipo llvm-lipo NO_CMAKE_FIND_ROOT_PATH REQUIRED)
    set(slices)
    foreach(triple ${bcn_triples})
        list(APPEND slices "${PROJECT_BINARY_DIR}/${triple}.slice")
        bcn_add_rust_object("${PROJECT_BINARY_DIR}/${triple}.slice" ${triple})
    endforeach()
    add_custom_command(OUTPUT "${bcn_object}" COMMAND "${BCN_LIPO}" -create ${slices} -output "${bcn_object}" DEPENDS ${slices} VERBATIM)
else()
    bcn_add_rust_object("${bcn_object}" "${bcn_triples}")
endif()

set(bcn_kernel_sources)
foreach(language ${BCN_LANGUAGES})
    if(bcn_kernels_from)
        list(APPEND bcn_kernel_sources "${bcn_kernels_from}/${language}.c")
        continue()
    endif()
    set(source "${PROJECT_BINARY_DIR}/${language}.c")
    list(APPEND bcn_kernel_sources "${source}")
    add_custom_command(
        OUTPUT "${source}"
        COMMAND "${BCN_CARGO}" run --quiet ${flags} --example c_kernels -- ${language} "${source}"
        DEPENDS "${bcn_object}"
        COMMENT "Writing bcn's kernels in ${language}"
        VERBATIM)
endforeach()
