# Programs of 0.1.0 must run on every later library. `bcn.h` here is that release's header, and never changes.
cmake_minimum_required(VERSION 3.21)
project(released C)

find_package(bcn 0.1 REQUIRED)
find_package(bcn 0.1.0 REQUIRED)

foreach(test devices images kernels)
    add_executable(${test} ../${test}.c)
    # Its guard then keeps the installed header out.
    target_compile_options(${test} PRIVATE -include "${PROJECT_SOURCE_DIR}/bcn.h")
    target_link_libraries(${test} bcn::shared)
endforeach()
