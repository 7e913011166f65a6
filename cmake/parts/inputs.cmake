# libgpiod 1.6 and 2 share a header's name and nothing else.
string(REGEX MATCH "^[0-9]+" libgpiod_major "${libraries_libgpiod_VERSION}")
set_property(SOURCE src/input/gpio_line_v1.c src/input/gpio_line_v2.c APPEND PROPERTY
             COMPILE_DEFINITIONS LIBGPIOD_MAJOR=${libgpiod_major})

if(NOT BUILD_TESTING)
  return()
endif()

# Stand-ins for hardware. They are not the code under test, so they have no sanitizer.
function(add_standin kind name source)
  if(kind STREQUAL program)
    add_executable(${name} tests/standins/${source})
  else()
    add_library(${name} MODULE tests/standins/${source})
  endif()
  target_compile_options(${name} PRIVATE -fno-sanitize=all)
  target_link_options(${name} PRIVATE -fno-sanitize=all)
  target_link_libraries(${name} PRIVATE Threads::Threads m)
endfunction()

add_standin(library standin_rtlsdr rtlsdr.c)
add_standin(library standin_rtlsdr_v4 rtlsdr.c)
target_compile_definitions(standin_rtlsdr_v4 PRIVATE KNOWS_V4)
add_standin(library standin_gpio gpio_kernel.c)
add_standin(library standin_sound sound_card.c)

find_library(simavr_library simavr)
if(simavr_library)
  add_standin(program standin_uno uno.c)
  target_link_libraries(standin_uno PRIVATE ${simavr_library})
endif()
