# Runs cargo. This sets `bcn_object`, which is all the Rust code, and `bcn_kernel_sources`.

find_program(BCN_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH REQUIRED)
if(WIN32)
    message(FATAL_ERROR "bcn's C library is not built for Windows, whose GPUs all sample BC")
endif()

set(triple "${BCN_RUST_TARGET}")
set(architectures "${CMAKE_OSX_ARCHITECTURES}")
string(REPLACE arm64 aarch64 architectures "${architectures}")
if(triple)
elseif(ANDROID)
    set(triple_of_arm64-v8a aarch64-linux-android)
    set(triple_of_armeabi-v7a armv7-linux-androideabi)
    set(triple_of_x86_64 x86_64-linux-android)
    set(triple_of_x86 i686-linux-android)
    set(triple "${triple_of_${CMAKE_ANDROID_ARCH_ABI}}")
elseif(architectures MATCHES ";")
    message(FATAL_ERROR "bcn is built for one architecture at a time, and CMAKE_OSX_ARCHITECTURES has several")
elseif(IOS AND NOT CMAKE_OSX_SYSROOT MATCHES "[Ss]imulator")
    set(triple aarch64-apple-ios)
elseif(APPLE AND architectures AND NOT CMAKE_CROSSCOMPILING)
    set(triple ${architectures}-apple-darwin)
endif()
if(CMAKE_CROSSCOMPILING AND NOT triple)
    message(FATAL_ERROR "Set BCN_RUST_TARGET to Rust's name for this target, and add it with `rustup target add`")
endif()
if(triple)
    set(target_flags --target ${triple})
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${bcn_root}/src/*.rs" "${bcn_root}/shaders/*.wgsl" "${PROJECT_SOURCE_DIR}/src/*.rs")
list(APPEND sources "${PROJECT_SOURCE_DIR}/kernels.rs" "${bcn_root}/build.rs" "${bcn_root}/Cargo.toml" "${bcn_root}/Cargo.lock")
set(flags --locked --profile c --manifest-path "${PROJECT_SOURCE_DIR}/Cargo.toml" --target-dir "${BCN_CARGO_DIR}")

# Optimised as a whole, the library and what it uses of Rust's own are one object. It lies in cargo's folder, because
# cargo would not notice if it were removed from another.
set(whole "${BCN_CARGO_DIR}/${triple}/c/bcn.o")
set(bcn_object "${PROJECT_BINARY_DIR}/bcn.o")
# A few of Rust's symbols are still global there, and could clash with those of another library in Rust. Apple's tools
# have no objcopy to hide them with.
if(APPLE)
    set(hide "${CMAKE_COMMAND}" -E copy "${whole}" "${bcn_object}")
else()
    set(settings --cfg hides_symbols)
    set(hide "${CMAKE_OBJCOPY}" --wildcard --keep-global-symbol "bcn_*" --redefine-sym DW.ref.rust_eh_personality=bcn_personality
        --strip-debug "${whole}" "${bcn_object}")
endif()
add_custom_command(
    OUTPUT "${bcn_object}"
    COMMAND "${BCN_CARGO}" rustc ${flags} ${target_flags} --lib -- "--emit=obj=${whole}" ${settings}
    COMMAND ${hide}
    DEPENDS ${sources}
    COMMENT "Building bcn with cargo"
    VERBATIM USES_TERMINAL)
set_source_files_properties("${bcn_object}" PROPERTIES EXTERNAL_OBJECT TRUE)

foreach(language ${BCN_LANGUAGES})
    set(source "${PROJECT_BINARY_DIR}/${language}.c")
    list(APPEND bcn_kernel_sources "${source}")
    add_custom_command(
        OUTPUT "${source}"
        COMMAND "${BCN_CARGO}" run --quiet ${flags} --example c_kernels -- ${language} "${source}"
        DEPENDS "${bcn_object}"
        COMMENT "Writing bcn's kernels in ${language}"
        VERBATIM)
endforeach()
