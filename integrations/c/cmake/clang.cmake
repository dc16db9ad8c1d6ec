# The toolchain of `package`, which needs no SDK: the only C is data. It makes static libraries, and links nothing.
# Set CMAKE_SYSTEM_NAME and CMAKE_C_COMPILER_TARGET, and put LLVM's tools on the PATH.

set(CMAKE_C_COMPILER clang)
set(CMAKE_C_FLAGS_INIT "-ffreestanding -nostdlibinc")
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
# The library then suits a program with any of Microsoft's C runtimes.
set(CMAKE_MSVC_RUNTIME_LIBRARY "")
set(CMAKE_RC_COMPILER llvm-rc)
if(CMAKE_SYSTEM_NAME MATCHES "Darwin|iOS")
    find_program(CMAKE_INSTALL_NAME_TOOL llvm-install-name-tool NO_CMAKE_FIND_ROOT_PATH REQUIRED)
    # Unlike Apple's ar, LLVM's does not sort universal objects by architecture.
    set(CMAKE_C_CREATE_STATIC_LIBRARY "llvm-libtool-darwin -static -no_warning_for_no_symbols -o <TARGET> <OBJECTS>")
    set(CMAKE_RANLIB true CACHE FILEPATH "")
endif()
