# Builds the streaming example as C and as C++, with each target of the installed package.
cmake_minimum_required(VERSION 3.16)
project(huffkraft_user C CXX)

find_package(huffkraft 999 QUIET)
if(huffkraft_FOUND)
  message(FATAL_ERROR "the package passes for a later version")
endif()
find_package(huffkraft 0.1 REQUIRED)
# A project and its dependencies may each ask.
find_package(huffkraft REQUIRED)

configure_file(../../examples/stream.c stream.cpp COPYONLY)
foreach(library huffkraft huffkraft_static)
  add_executable(c_${library} ../../examples/stream.c)
  add_executable(cpp_${library} "${CMAKE_CURRENT_BINARY_DIR}/stream.cpp")
  foreach(program c_${library} cpp_${library})
    target_compile_options(${program} PRIVATE -Wall -Wextra -Wpedantic -Wconversion -Werror)
    target_link_libraries(${program} PRIVATE huffkraft::${library})
  endforeach()
endforeach()
