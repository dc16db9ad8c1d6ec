cmake_minimum_required(VERSION 3.21)
project(bcn_examples C)

find_package(bcn 0.1.1 REQUIRED)

add_executable(to_astc to_astc.c)
target_link_libraries(to_astc bcn::static)

find_package(Vulkan)
if(Vulkan_FOUND)
    add_executable(on_vulkan on_vulkan.c)
    target_link_libraries(on_vulkan bcn::static Vulkan::Vulkan)
endif()
