# A project that takes the library from an archive, or with FetchContent.
cmake_minimum_required(VERSION 3.21)
project(port C)

if(FETCHED)
    include(FetchContent)
    FetchContent_Declare(bcn URL "${FETCHED}")
    FetchContent_MakeAvailable(bcn)
    find_package(bcn REQUIRED PATHS "${bcn_SOURCE_DIR}" NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH)
elseif(CLONED)
    include(FetchContent)
    FetchContent_Declare(bcn GIT_REPOSITORY "${CLONED}" GIT_TAG HEAD SOURCE_SUBDIR integrations/c)
    FetchContent_MakeAvailable(bcn)
else()
    find_package(bcn REQUIRED)
endif()

add_executable(every_output ../every_output.c)
target_link_libraries(every_output PRIVATE bcn::static)
