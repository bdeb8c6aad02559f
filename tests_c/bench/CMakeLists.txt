# The peer benchmark: the runner, `bench`, and beside it one program per engine, `bench-ENGINE`.
enable_language(CXX)
find_package(Threads REQUIRED)

set(missing_peers "")

# Defines the target peer::NAME for a shared library, or notes its Debian package as missing.
function(find_peer name package header folder library)
  find_path(BENCH_${name}_INCLUDE ${header} PATH_SUFFIXES ${folder})
  find_library(BENCH_${name}_LIBRARY lib${library}.so)
  if(NOT BENCH_${name}_INCLUDE OR NOT BENCH_${name}_LIBRARY)
    set(missing_peers "${missing_peers} ${package}" PARENT_SCOPE)
    return()
  endif()
  add_library(peer::${name} INTERFACE IMPORTED)
  target_include_directories(peer::${name} INTERFACE ${BENCH_${name}_INCLUDE})
  target_link_libraries(peer::${name} INTERFACE ${BENCH_${name}_LIBRARY})
endfunction()

find_peer(lua liblua5.4-dev lua.h lua5.4 lua5.4)
find_peer(duktape duktape-dev duktape.h duktape duktape)
find_peer(tcl tcl8.6-dev tcl.h tcl8.6 tcl8.6)
find_peer(angelscript angelscript-dev angelscript.h angelscript angelscript)

# The rest of the suite must build without the peers.
if(missing_peers)
  set(advice "The benchmark needs its peers: apt-get install${missing_peers}")
  message(STATUS "${advice}")
  add_custom_target(bench
    COMMAND ${CMAKE_COMMAND} -E echo "${advice}"
    COMMAND ${CMAKE_COMMAND} -E false
    VERBATIM)
  return()
endif()

# tenure.h has its calls skip the PLT, and -fno-plt gives the peers the same.
add_compile_options(-O2 -fno-plt -Wall -Wextra -Werror)
add_compile_definitions(_GNU_SOURCE NDEBUG)
include_directories(.)

add_library(bench_common OBJECT checksums.c fail.c figures.c inputs.c laps.c workload.c)
add_library(bench_worker OBJECT worker.c)

file(GLOB runner CONFIGURE_DEPENDS runner/*.c)
add_executable(bench ${runner})
target_link_libraries(bench PRIVATE bench_common)

# Defines the program bench-NAME, made of every file in engines/FOLDER.
function(add_engine name folder library)
  file(GLOB sources CONFIGURE_DEPENDS engines/${folder}/*.c engines/${folder}/*.cpp)
  add_executable(bench-${name} ${sources})
  target_link_libraries(bench-${name} PRIVATE bench_worker bench_common ${library} Threads::Threads)
  add_dependencies(bench bench-${name})
endfunction()

add_engine(tenure tenure tenure::tenure)
add_engine(lua lua peer::lua)
add_engine(duktape duktape peer::duktape)
add_engine(tcl tcl peer::tcl)
add_engine(angelscript angelscript peer::angelscript)

# Every section and engine at a tiny scale. Only a wrong result fails it, never a timing.
add_test(NAME bench_checksums COMMAND bench --scale 0.002 --repetitions 1)
