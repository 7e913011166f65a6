cmake_minimum_required(VERSION 3.25)
project(radio2mqtt VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Radio sensors and weather alerts to MQTT and Home Assistant")

set(SANITIZE "" CACHE STRING "Sanitizers: address (with undefined), thread or fuzzer")
option(WERROR "Treat warnings as errors" ON)
option(BUILD_TESTING "Build tests and benchmarks" ON)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
find_program(CMAKE_C_COMPILER_LAUNCHER ccache)
if(NOT CMAKE_C_COMPILER_LAUNCHER)
  set(CMAKE_C_COMPILER_LAUNCHER "")
endif()

add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64)
# Descriptions name only the members that they use, and messages are cut to fit on purpose.
add_compile_options(-Wall -Wextra -Wshadow -Wvla -Wformat-security -Wno-missing-field-initializers
                    $<$<C_COMPILER_ID:GNU>:-Wno-format-truncation> $<$<BOOL:${WERROR}>:-Werror>
                    -fno-math-errno -fno-trapping-math -fopenmp-simd)
if(SANITIZE)
  set(sanitizers_address address,undefined)
  set(sanitizers_thread thread)
  set(sanitizers_fuzzer address,undefined,fuzzer-no-link)
  add_compile_options(-O1 -g1 -fno-omit-frame-pointer -fsanitize=${sanitizers_${SANITIZE}}
                      -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${sanitizers_${SANITIZE}})
elseif(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O2 -g1 -fstack-protector-strong -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2)
endif()
add_link_options(LINKER:--as-needed)

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(libraries REQUIRED IMPORTED_TARGET
                  alsa fftw3f jansson libcrypto libcurl libgpiod libmicrohttpd librtlsdr sndfile
                  sofia-sip-ua sqlite3 yaml-0.1)
find_library(paho_library paho-mqtt3as REQUIRED)
find_library(fftw_threads_library fftw3f_threads REQUIRED)

set(generated ${CMAKE_BINARY_DIR}/generated)
file(CONFIGURE OUTPUT ${generated}/version.h CONTENT
     "#define RADIO2MQTT_VERSION \"${PROJECT_VERSION}\"\n")

# Writes ENTRY(name) for each file <prefix><name>.c, so that adding the file is all it takes.
function(generate_list output folder prefix)
  file(GLOB files CONFIGURE_DEPENDS RELATIVE ${folder} ${folder}/${prefix}*.c)
  list(REMOVE_ITEM files ${ARGN} "")
  list(TRANSFORM files REPLACE "^${prefix}(.*)\\.c$" "ENTRY(\\1)\n")
  list(JOIN files "" text)
  file(CONFIGURE OUTPUT ${generated}/${output} CONTENT "${text}")
endfunction()
generate_list(commands.inc ${CMAKE_SOURCE_DIR}/src/app command_)
generate_list(families.inc ${CMAKE_SOURCE_DIR}/src/protocols "" catalogue.c)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
list(REMOVE_ITEM sources ${CMAKE_SOURCE_DIR}/src/app/main.c)
add_library(core STATIC ${sources})
target_include_directories(core PUBLIC include ${generated})
target_link_libraries(core PUBLIC ${fftw_threads_library} PkgConfig::libraries ${paho_library}
                      Threads::Threads m)

# The loops over a burst's samples are written for the compiler to vectorise.
if(NOT SANITIZE)
  file(GLOB radio_sources src/radio/*.c)
  set_property(SOURCE ${radio_sources} APPEND PROPERTY COMPILE_OPTIONS -O3)
endif()

add_executable(radio2mqtt src/app/main.c)
target_link_libraries(radio2mqtt PRIVATE core)

if(BUILD_TESTING)
  include(cmake/tests.cmake)
endif()

file(GLOB parts CONFIGURE_DEPENDS cmake/parts/*.cmake)
foreach(part IN LISTS parts)
  include(${part})
endforeach()
